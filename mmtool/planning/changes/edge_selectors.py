"""This module gives the hull of a graph selectors for the changes to its edges and vertices."""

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
    """Return selectors that each bar one of these edges, and satisfy its row.

    A solution in which the edge has a full end is one of the graph as it is. A selector leaves
    those out if its solution `must_be_new`, because its target is not above the graph's bound.
    """
    own, ends = np.arange(len(edges)), hull.y[hull.part.graph.edges[edges]]
    entries = np.column_stack([np.flatnonzero(hull.kind == EDGE)[edges], own, np.ones_like(own)])
    is_barred = must_be_new[:, None] & (ends != NO_COLUMN)
    selectors = np.append(own, is_barred.nonzero()[0])
    links = np.column_stack([selectors, np.append(hull.x[edges], ends[is_barred]), 0 * selectors])
    return Terms(hull.program, 0 * own, entries, links)


def raising(hull: Hull, columns: np.ndarray) -> Terms:
    """Return two selectors for each of the vertices whose y are these columns.

    In the first half the vertex is full, with one more edge. In the second it is not, and has room
    for one more. The hull must have been made with an `extra` of 1.
    """
    own, is_full = np.arange(2 * len(columns)), np.repeat([1, 0], len(columns))
    rows = np.concatenate([np.flatnonzero(hull.kind == kind)[columns] for kind in (FULL, ROOM)])
    entries = np.column_stack([rows, own, 1 - 2 * is_full])
    return Terms(
        hull.program, 0 * own, entries, np.column_stack([own, np.tile(columns, 2), is_full])
    )
