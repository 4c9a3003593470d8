"""This module states each problem as a *system*: choose the fewest columns that hit every row.

The columns are the vertices. A row is a set of them, which is *hit* if one of them is chosen. For a
cover the rows are the edges, and for domination they are the closed neighbourhoods. Independent
domination also has *conflicts*, which are pairs of columns that may not both be chosen. An
independent set is what a cover leaves.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse, sparse
from reductions.problems.graph import Graph, looped

_NO_PAIRS = np.zeros((0, 2), dtype=np.int64)


class System(NamedTuple):
    """A system lists the columns of each row, and the rows and the conflicts of each column.

    Every list ascends.
    """

    rows: Sparse
    columns: Sparse
    conflicts: Sparse

    @property
    def size(self) -> int:
        """This is the number of steps in one pass over the system."""
        return len(self.rows.column) + len(self.conflicts.column) + self.columns.height


def system_of(graph: Graph, problem: str) -> System:
    """Return the system of a graph for vertex cover, domination or independent domination.

    The rows are in the order of the edges or the vertices. For a cover, a loop adds a row with its
    one vertex. For independent domination, a vertex with a loop is left out of all rows.
    """
    n, m, edges, has_loop = graph.node_count, graph.edge_count, graph.edges, looped(graph)
    if problem == "vertex-cover":
        loops = np.flatnonzero(has_loop)
        row = np.append(np.repeat(np.arange(m), 2), m + np.arange(len(loops)))
        return _new_system(n, m + len(loops), row, np.append(edges, loops), _NO_PAIRS)
    row, column = np.append(edges, np.arange(n)), np.append(edges[:, ::-1], np.arange(n))
    if problem == "dominating-set":
        near = _lines(n, n, row, column)
        return System(near, near, _lines(n, n, *_NO_PAIRS.T))
    is_usable = ~has_loop[column]
    return _new_system(n, n, row[is_usable], column[is_usable], edges[~has_loop[edges].any(axis=1)])


def restricted(system: System, columns: np.ndarray, rows: np.ndarray) -> System:
    """Return the system of some columns and rows, which are numbered anew in the order given."""
    new_column, new_row = np.full(system.columns.height, -1), np.full(system.rows.height, -1)
    new_column[columns], new_row[rows] = np.arange(len(columns)), np.arange(len(rows))
    row, column = np.repeat(new_row, system.rows.lengths), new_column[system.rows.column]
    is_kept, pairs = (row >= 0) & (column >= 0), new_column[conflict_pairs(system)]
    pairs = pairs[(pairs[:, 0] >= 0) & (pairs[:, 1] >= 0)]
    return _new_system(len(columns), len(rows), row[is_kept], column[is_kept], pairs)


def block(system: System, columns: range, rows: range) -> System:
    """Return the system of some ranges of columns and rows that share nothing with the rest."""

    def lines_in(lines: Sparse, own: range, other: range) -> Sparse:
        first = lines.first[own.start : own.stop + 1]
        span = slice(first[0], first[-1])
        return Sparse(first - first[0], lines.column[span] - other.start, lines.value[span])

    return System(
        lines_in(system.rows, rows, columns),
        lines_in(system.columns, columns, rows),
        lines_in(system.conflicts, columns, columns),
    )


def conflict_pairs(system: System) -> np.ndarray:
    """Return each conflict once, as a row of two columns."""
    one, other = owners(system.conflicts), system.conflicts.column
    return np.column_stack([one[one < other], other[one < other]])


def owners(lines: Sparse) -> np.ndarray:
    """Return the line of each entry."""
    return np.repeat(np.arange(lines.height), lines.lengths)


def _new_system(
    width: int, height: int, row: np.ndarray, column: np.ndarray, pairs: np.ndarray
) -> System:
    conflicts = _lines(width, width, pairs.ravel(), pairs[:, ::-1].ravel())
    return System(_lines(height, width, row, column), _lines(width, height, column, row), conflicts)


def _lines(count: int, limit: int, owner: np.ndarray, member: np.ndarray) -> Sparse:
    """Sort entries into `count` lines, whose members are below `limit`."""
    bits = limit.bit_length()
    members = np.sort(owner.astype(np.int64) << bits | member) & ((1 << bits) - 1)
    return sparse(np.bincount(owner, minlength=count), members, np.ones(len(members), np.int32))
