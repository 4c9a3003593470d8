"""Selectors for the hull of a graph, for the changes to its edges and vertices.

A *selector* is a column that is 1 if its change is made; see `together.py`. The *hull* is the
program in `mmtool.b_matching.model`. Its x choose edges, and its y mark the full vertices.
"""

from __future__ import annotations

import numpy as np

from mmtool.b_matching.model import EDGE, FULL, NO_COLUMN, ROOM, Hull
from mmtool.planning.changes.together import Terms


def taking(hull: Hull, edges: np.ndarray) -> Terms:
    """Return selectors that each choose one of these edges."""
    own = np.arange(len(edges))
    links = np.column_stack([own, hull.x[edges], np.ones_like(own)])
    return Terms(hull.program, 0 * own, links[:0], links)


def removing(hull: Hull, edges: np.ndarray, must_be_new: np.ndarray) -> Terms:
    """Return selectors that each forbid one of these edges, and satisfy that edge's row.

    If the removed edge has a full end, the solution is also one of the unchanged graph. A selector
    marked in `must_be_new` excludes such solutions. That is valid if the selector's target is not
    above the bound of the unchanged graph.
    """
    own, ends = np.arange(len(edges)), hull.y[hull.part.graph.edges[edges]]
    entries = np.column_stack([np.flatnonzero(hull.kind == EDGE)[edges], own, np.ones_like(own)])
    is_barred = must_be_new[:, None] & (ends != NO_COLUMN)
    selectors = np.append(own, is_barred.nonzero()[0])
    links = np.column_stack([selectors, np.append(hull.x[edges], ends[is_barred]), 0 * selectors])
    return Terms(hull.program, 0 * own, entries, links)


def raising(hull: Hull, columns: np.ndarray) -> Terms:
    """Return two selectors for each vertex to raise. `columns` are the y of those vertices.

    With a selector of the first half, the vertex is full and has one more edge than before. With
    one of the second half, it is not full and may have one more edge than before. The hull must
    have been made with an `extra` of 1.
    """
    own, is_full = np.arange(2 * len(columns)), np.repeat([1, 0], len(columns))
    rows = np.concatenate([np.flatnonzero(hull.kind == kind)[columns] for kind in (FULL, ROOM)])
    entries = np.column_stack([rows, own, 1 - 2 * is_full])
    return Terms(
        hull.program, 0 * own, entries, np.column_stack([own, np.tile(columns, 2), is_full])
    )
