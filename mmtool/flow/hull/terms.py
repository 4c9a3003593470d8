"""This module numbers the columns of the hull, and writes linear terms in them.

Node v has the column p_v, which is 1 on the source's side. An arc uv has z, which is 1 if it is
cut, and an amount for each of its other states. Each state has a *share*, which is 1 if the arc is
in that state and otherwise 0:

    cut: z      inside: p_u - z      back: p_v - p_u + z      outside: 1 - p_v - z

An arc that is never cut has no z, and one that is never a back arc has p_u - p_v in its place.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse, sparse
from mmtool.flow.hull.states import BACK, CUT, INSIDE, OUTSIDE, STATES, States

# In place of a column that is left out, and so is 0.
NO_COLUMN = -1
# The factors of 1, p_u, p_v and z in the share of each state.
SHARES = np.zeros((4, 4), dtype=np.int64)
SHARES[[OUTSIDE, BACK, CUT, INSIDE]] = [[1, 0, -1, -1], [0, -1, 1, 1], [0, 0, 0, 1], [0, 1, 0, -1]]


class Terms(NamedTuple):
    """Term i adds `value[i]` times the column `column[i]` to the row `row[i]`."""

    row: np.ndarray
    column: np.ndarray
    value: np.ndarray


class Columns:
    """The numbering of the columns. The p of the `nodes` come first, and then those of the arcs.

    `own[a, state]` is the column of arc a's z for `CUT`. For another state it is the column of the
    amount, if the state `is_used`. In `Terms`, the column number `count` stands for the constant 1,
    and so for the side of the source. The source's own column is therefore in no row, and only
    keeps a program from being empty.

    The methods name the state of an arc by the *place* 4a + state, and side j of a node by 2v + j.
    """

    def __init__(self, states: States, is_used: np.ndarray) -> None:
        flows, self._occurs = states.flows, states.occurs
        has_column = is_used.copy()
        has_column[:, CUT] = states.occurs[:, CUT] & states.occurs[:, BACK]
        self.nodes = np.flatnonzero(~flows.is_sink)
        self.count = len(self.nodes) + int(has_column.sum())
        self.own = np.full(has_column.shape, NO_COLUMN)
        self.own.T[has_column.T] = np.arange(len(self.nodes), self.count)
        self.amount = np.where(STATES == CUT, NO_COLUMN, self.own).ravel()
        self._side = np.full(flows.node_count, NO_COLUMN)
        self._side[self.nodes] = np.arange(len(self.nodes))
        self._side[flows.source] = self.count
        ones, ends = np.full(flows.arc_count, self.count), self._side[flows.network.arcs]
        self._in_shares = np.column_stack([ones, ends, self.own[:, CUT]])

    def amounts(self, rows: np.ndarray, places: np.ndarray, factors: np.ndarray) -> Terms:
        """Add to each of the rows an amount times a factor. That of a cut arc adds nothing."""
        return Terms(rows, self.amount[places], factors)

    def shares(self, rows: np.ndarray, places: np.ndarray, factors: np.ndarray) -> Terms:
        """Add to each of the rows a share times a factor.

        For an arc that is neither ever cut nor a back arc, the shares of those two states are
        p_u - p_v and its opposite. Both are 0.
        """
        arcs, states = np.divmod(places, 4)
        values, occurs = SHARES[states] * factors[:, None], self._occurs[arcs]
        is_difference = ~occurs[:, BACK] & (occurs[:, CUT] | (states == CUT))
        values[is_difference] += values[is_difference, 3:] * [0, 1, -1, -1]
        return Terms(np.repeat(rows, 4), self._in_shares[arcs].ravel(), values.ravel())

    def sides(self, rows: np.ndarray, sides: np.ndarray, factors: np.ndarray) -> Terms:
        """Add to each of the rows a factor if a node is on that side."""
        nodes, is_inside = np.divmod(sides, 2)
        columns = np.append(self._side[nodes], np.full(len(rows), self.count))
        values = np.append((2 * is_inside - 1) * factors, (1 - is_inside) * factors)
        return Terms(np.tile(rows, 2), columns, values)

    def each(
        self, terms: Callable[[np.ndarray, np.ndarray, np.ndarray], Terms], subjects: np.ndarray
    ) -> tuple[Sparse, np.ndarray]:
        """Return a row for each subject, which says that its share or its side is at least 0."""
        numbers = np.arange(len(subjects))
        return self.rows([terms(numbers, subjects, np.ones_like(numbers))], len(subjects))

    def rows(self, parts: list[Terms], height: int) -> tuple[Sparse, np.ndarray]:
        """Return the matrix and the demands that say that each row's terms add up to at least 0."""
        terms, width = Terms(*map(np.concatenate, zip(*parts, strict=True))), self.count + 1
        row, column, value = (part[terms.column != NO_COLUMN] for part in terms)
        keys, places = np.unique(row * width + column, return_inverse=True)
        totals, demand = np.zeros(len(keys), dtype=np.int64), np.zeros(height, dtype=np.int64)
        np.add.at(totals, places, value)
        row, column = np.divmod(keys, width)
        demand[row[column == self.count]] = -totals[column == self.count]
        is_entry = (column < self.count) & (totals != 0)
        lengths = np.bincount(row[is_entry], minlength=height)
        return sparse(lengths, column[is_entry], totals[is_entry]), demand
