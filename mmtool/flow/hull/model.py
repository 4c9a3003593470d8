"""This module writes the rows of the hull, in the columns of `terms.py`.

An amount is at most its room times its share, and each side of each node conserves flow, where a
cut arc carries its capacity. The cost is the capacity of the cut less the amounts on the back arcs.

A state is used only if its flow can be part of a path over a back arc. Leaving out the others turns
some equations into inequalities, and about halves the program of a shallow network. On the network
of a bipartite graph, what remains is the program of the matching solver.
"""

from __future__ import annotations

import numpy as np

from mmtool.cutting.program import Program, new_program
from mmtool.flow.hull.states import BACK, CUT, STATES, States
from mmtool.flow.hull.terms import NO_COLUMN, Columns, Terms

# The kinds of row: a side of a node gets all that it sends, or sends all that it gets, and an
# amount stays within its room.
GETS, SENDS, ROOM = range(3)
# What meets at one node adds up to at most this many grains, so that coefficients fit 32 bits.
MOST_GRAINS = 2**28


class Hull:
    """The program of a network, with the meaning of each row.

    A normal solution (see `states.py`) of the value `offset + grain * v` gives a point of the
    program that costs at most v. Row r is of the kind `kind[r]`. Its `subject[r]` is the side of a
    node or, for `ROOM`, the place of a state. The network needs an open arc that is no loop.

    The program counts in units of `grain`, which is 1 unless the capacities are very large. `up`
    and `down` have the rooms in that unit, rounded up and down. Each row uses the rounding that
    loosens it. For fixed sides the rows are those of a flow problem, so they still have a best
    solution in whole numbers. A hull that `is_complete` uses every state, so that its amounts add
    up to those of the flow.
    """

    def __init__(self, states: States, is_logged: bool = False, is_complete: bool = False) -> None:
        flows, self._is_logged = states.flows, is_logged
        self.states, self.grain = states, grain_of(states)
        is_direct = flows.is_terminal[flows.network.arcs].all(axis=1)
        room = np.where(is_direct[:, None], 0, states.room)
        self.up = (-(-room // self.grain)).astype(np.int64).ravel()
        self.down = (room // self.grain).astype(np.int64).ravel()

        is_inner = np.repeat(~flows.is_terminal, 2)
        before, after = (is_inner, is_inner) if is_complete else states.linked_to_back_arcs()
        self.is_used = (room > 0) & (before[states.ends] | after[states.starts] | (STATES == BACK))
        self.columns = Columns(states, self.is_used)
        cost, constant = self._cost()
        direct = states.room[is_direct].sum(axis=0)
        self.offset = int(direct[CUT] - direct[BACK]) + self.grain * constant

        is_equation = before & after & (self.grain == 1)
        masks = is_equation, before & ~is_equation, after & ~is_equation, self._has_room_row()
        self.kind = np.repeat([GETS, GETS, SENDS, ROOM], [mask.sum() for mask in masks])
        self.subject = np.concatenate([np.flatnonzero(mask) for mask in masks])
        self.program = self._program(cost, int(is_equation.sum()))

    def balance(self, kind: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """List the terms of the rows of a kind other than `ROOM`: the row, the place and the room.

        The room is negative where the amount is subtracted.
        """
        states, rows = self.states, np.flatnonzero(self.kind == kind)
        row_of = np.full(2 * states.flows.node_count, -1)
        row_of[self.subject[rows]] = rows
        places = np.flatnonzero(self.is_used)
        more, less = (states.ends, states.starts)[:: 1 if kind == GETS else -1]
        row = row_of[np.append(more.ravel()[places], less.ravel()[places])]
        taken = np.where(places % 4 == CUT, self.down[places], self.up[places])
        room = np.append(self.up[places], -taken)
        return row[row >= 0], np.tile(places, 2)[row >= 0], room[row >= 0]

    def _has_room_row(self) -> np.ndarray:
        """Mark the states of each arc that get a `ROOM` row.

        For a state without an amount, the row says that its share is not negative. Such a row is
        left out where it would only hold down a z that no row pushes up.
        """
        occurs, is_used = self.states.occurs, self.is_used
        has_row = occurs & (is_used | (is_used[:, CUT] & occurs[:, BACK])[:, None])
        is_real = occurs.any(axis=1)
        has_row[:, BACK] = occurs[:, BACK] | (is_real & ~occurs[:, CUT])
        has_row[:, CUT] = is_real & ~occurs[:, BACK]
        return has_row

    def _terms(self) -> list[Terms]:
        columns, rows = self.columns, np.flatnonzero(self.kind == ROOM)
        places = self.subject[rows]
        room = np.where(columns.amount[places] == NO_COLUMN, 1, self.up[places])
        terms = [columns.shares(rows, places, room), columns.amounts(rows, places, -np.sign(room))]
        for rows, places, room in map(self.balance, (GETS, SENDS)):
            is_cut = places % 4 == CUT
            terms.append(columns.shares(rows[is_cut], places[is_cut], room[is_cut]))
            terms.append(columns.amounts(rows, places, np.sign(room)))
        return terms

    def _program(self, cost: np.ndarray, equations: int) -> Program:
        """Build the program, without the inequalities that the bounds imply.

        The first row always stays, because a program needs one.
        """
        columns, height = self.columns, len(self.kind)
        matrix, demand = columns.rows(self._terms(), height)
        upper, has_amount = np.ones(columns.count, dtype=np.int64), columns.amount != NO_COLUMN
        room = self.up[has_amount]
        # In a proof an amount is a number in binary, and only its row keeps it within its room.
        most = 2 ** np.frexp(room)[1].astype(np.int64) - 1 if self._is_logged else room
        upper[columns.amount[has_amount]] = most
        least = matrix.sums(np.minimum(matrix.value, 0) * upper[matrix.column])
        kept = np.flatnonzero((least < demand) | (np.arange(height) < max(equations, 1)))
        self.kind, self.subject = self.kind[kept], self.subject[kept]
        bounds = np.stack([0 * upper, upper])
        bounds[0, np.searchsorted(columns.nodes, self.states.flows.source)] = 1
        return new_program(cost, bounds, matrix.take(kept), demand[kept], equations)

    def _cost(self) -> tuple[np.ndarray, int]:
        """Return the cost of each column, and the constant that goes with them."""
        columns, places = self.columns, 4 * np.flatnonzero(self.states.occurs[:, CUT]) + CUT
        terms = columns.shares(places, places, self.down[places])
        cost = np.zeros(columns.count + 2, dtype=np.int64)  # The last place takes `NO_COLUMN`.
        np.add.at(cost, terms.column, terms.value)
        cost[columns.own[:, BACK]] = -1
        return cost[: columns.count], int(cost[columns.count])


def grain_of(states: States) -> int:
    """Return the least unit in which the coefficients are small enough."""
    flows, most = states.flows, states.room.max(axis=1)
    at_nodes = flows.total_at(flows.tails, most) + flows.total_at(flows.heads, most)
    return int(at_nodes[~flows.is_terminal].max(initial=0)) // MOST_GRAINS + 1
