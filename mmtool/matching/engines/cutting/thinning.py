"""The part of a large program that is worth iterating on.

In the dense core of a graph any cover can be matched, and each vertex has the multiplier 1/2. Held
at 1/2 or above, the multipliers pay for every edge of the core, so those columns can be left out.
So can the rows of edges that are covered with much to spare. Either way the multipliers remain
valid for the whole program, which is what they are checked against.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.engines.cutting.program import Point, Program
from mmtool.mip.sparse import Sparse, sparse


class Part(NamedTuple):
    """`matrix` has these `rows` and `columns` of a program, among them all those of the vertices.

    `edges` has the ends of its x, and `core` the vertices whose multipliers stay at 1/2 or above.
    """

    matrix: Sparse
    rows: np.ndarray | slice
    columns: np.ndarray | slice
    edges: np.ndarray
    core: np.ndarray


def whole(program: Program) -> Part:
    """Leave nothing out."""
    edges, nobody = program.component.edges, np.zeros(0, dtype=np.int64)
    return Part(program.rows.matrix, slice(None), slice(None), edges, nobody)


def thinned(program: Program, points: list[Point], seeks_core: bool) -> Part:
    """Leave out what none of these solutions of the relaxation has a use for."""
    component = program.component
    n, m, edges = component.vertex_count, component.edge_count, component.edges
    # In a bipartite graph the two sides' multipliers may drift apart.
    has_core = seeks_core and component.weights is None and component.left is None
    is_core = has_core & (component.degree >= tuning.CORE_DEGREE)
    is_idle = np.zeros(len(program.serial), dtype=np.bool_)
    is_idle[n : program.given] = True
    for point in points:
        is_core &= point.dual[:n] > 0.5 - tuning.WHOLE
        is_idle &= program.rows.matrix.times(point.primal) > 1 + tuning.IDLE_SLACK
    is_kept = np.append(~is_core[edges].all(axis=1), np.ones(n, dtype=np.bool_))
    rows = np.flatnonzero(~is_idle)
    matrix = program.rows.matrix.take(rows)
    stays, renumbered = is_kept[matrix.column], is_kept.cumsum() - 1
    matrix = sparse(matrix.sums(stays), renumbered[matrix.column[stays]], matrix.value[stays])
    core = np.flatnonzero(np.bincount(edges[~is_kept[:m]].ravel()))
    return Part(matrix, rows, np.flatnonzero(is_kept), edges[is_kept[:m]], core)
