"""What may close or narrow a subproblem. All of it is in integers, and trusts no LP solver.

Take any multipliers u, at least 0 on the inequalities. Every solution z has

    cost @ z  >=  u @ demand + (cost - u @ matrix) @ z,

and the right side is least with each open z at the bound that its coefficient prefers. If a column
at its other bound lifts that to the incumbent, no better solution has it there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.cutting.program import OPEN, Program
from mmtool.mip.sparse import Sparse
from mmtool.runtime.bits import widen
from mmtool.runtime.jit import compiled, inlined, lean

# A typical cost is scaled to about 2 ** PRECISION.
PRECISION = 24


class Exact(NamedTuple):
    """The program with scaled costs, and room to work. No multiplier may exceed `largest`."""

    rows: Sparse
    columns: Sparse
    demand: np.ndarray
    cost: np.ndarray
    equations: int
    largest: int
    multiplier: np.ndarray
    reduced: np.ndarray
    queue: np.ndarray
    is_queued: np.ndarray


class Checker:
    """Costs are multiplied by 2 ** `shift`, and rounded down if that is negative.

    `multipliers` are the integers behind the latest bound, for the rows with the numbers `serial`.
    """

    def __init__(self, program: Program) -> None:
        matrix, demand, cost = program.rows.matrix, program.rows.demand, program.cost
        self.shift = PRECISION - int(program.unit).bit_length()
        self._scale = program.unit * 2.0**self.shift
        # The scaled costs add up to less than 2 ** 61, and so does all that the multipliers bring.
        mass = int(np.abs(matrix.value).sum() + np.abs(demand).sum())
        self._exact = Exact(
            matrix,
            program.columns,
            demand,
            cost << self.shift if self.shift >= 0 else cost >> -self.shift,
            program.equations,
            2**61 // mass,
            np.zeros_like(demand),
            np.zeros_like(cost),
            np.zeros_like(demand),
            np.zeros(len(demand), dtype=np.bool_),
        )
        self.multipliers, self.serial = self._exact.multiplier, program.serial

    def bound(self, multipliers: np.ndarray, state: np.ndarray, value: int) -> int:
        """Bound the solutions below `value` in a subproblem, and fix in `state` what they share.

        If there are none, return `value`. The multipliers are in the program's `unit`.
        """
        allowed = (value - 1) << max(self.shift, 0) >> max(-self.shift, 0)
        return min(value, self._rounded_up(multipliers, state, allowed))

    def bound_for_all(self, multipliers: np.ndarray, state: np.ndarray) -> int:
        """Bound all the solutions of a subproblem that has some, whatever the incumbent is."""
        # No total is as low as this allowance, so the loop returns before it fixes a column.
        return self._rounded_up(multipliers, state, -(1 << 63))

    def _rounded_up(self, multipliers: np.ndarray, state: np.ndarray, allowed: int) -> int:
        """Return the total that the multipliers prove, rounded up to whole units of cost."""
        total = compiled(_bound)(self._exact, multipliers, self._scale, state, allowed)
        return -(-total << max(-self.shift, 0) >> max(self.shift, 0))

    def fix(self, state: np.ndarray, column: int, value: int) -> bool:
        """Fix an open column and all that single rows then imply. Return False on a conflict."""
        return compiled(_decide)(self._exact, state, column, value)


@lean
def _bound(
    exact: Exact, multipliers: np.ndarray, scale: float, state: np.ndarray, allowed: int
) -> int:
    rows, reduced, total = exact.rows, exact.reduced, 0
    for column in range(len(state)):
        reduced[column] = exact.cost[column]
    for row in range(len(multipliers)):
        scaled = multipliers[row] * scale
        usable = abs(scaled) < exact.largest and (scaled > 0 or row < exact.equations)
        exact.multiplier[row] = multiplier = int(scaled) if usable else 0
        if multiplier:
            total += multiplier * exact.demand[row]
            for place in range(rows.first[row], rows.first[row + 1]):
                reduced[rows.column[place]] -= multiplier * rows.value[place]
    for column in range(len(state)):
        total += (
            min(reduced[column], 0) if state[column] == OPEN else reduced[column] * state[column]
        )
    if total > allowed:
        return total
    size = 0
    for column in range(len(state)):
        if state[column] == OPEN and total + abs(reduced[column]) > allowed:
            size = _assign(exact, state, column, int(reduced[column] < 0), size)
    return total if _propagate(exact, state, size) else 1 << 62


@lean
def _decide(exact: Exact, state: np.ndarray, column: int, value: int) -> bool:
    return _propagate(exact, state, _assign(exact, state, column, value, 0))


@lean
def _assign(exact: Exact, state: np.ndarray, column: int, value: int, size: int) -> int:
    """Fix a column, queue the rows that this tightens, and return the queue's new `size`."""
    state[column], columns = value, exact.columns
    for place in range(columns.first[column], columns.first[column + 1]):
        row = columns.column[place]
        tightens = (columns.value[place] < 0) == (value == 1) or row < exact.equations
        if tightens and not exact.is_queued[row]:
            exact.is_queued[row], exact.queue[size] = True, row
            size += 1
    return size


@inlined
def _room(exact: Exact, state: np.ndarray, row: int, sign: int) -> int:
    """Return by how much `sign` times the row can exceed its demand."""
    rows, room = exact.rows, -sign * exact.demand[row]
    for place in range(rows.first[row], rows.first[row + 1]):
        value, fixed = sign * rows.value[place], state[rows.column[place]]
        room += max(value, 0) if fixed == OPEN else value * fixed
    return room


@lean
def _propagate(exact: Exact, state: np.ndarray, size: int) -> bool:
    """Empty the queue, fixing each column that a row cannot do without."""
    rows, feasible = exact.rows, True
    while size:
        size -= 1
        row = exact.queue[size]
        exact.is_queued[row] = False
        for sign in range(1, -2 if row < exact.equations else 0, -2):
            room = _room(exact, state, row, sign) if feasible else -1
            feasible = room >= 0
            for place in range(rows.first[row], rows.first[row + 1] if feasible else 0):
                column, value = rows.column[place], sign * rows.value[place]
                if abs(value) > room and state[column] == OPEN:
                    size = _assign(exact, state, widen(column), int(value > 0), size)
    return feasible
