"""This module alone closes or narrows subproblems. It works in integers, and trusts no LP solver.

Take any multipliers u, at least 0 on the inequalities. Every solution z has

    cost @ z  >=  u @ demand + (cost - u @ matrix) @ z,

and the right side is least with each z at the bound that its coefficient prefers. A better solution
than the incumbent can move a column from there only if the gap between the two pays for that.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.program import LOWER, UPPER, Decision, Program
from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean

# A typical cost is scaled to about 2 ** PRECISION, if the sums have room for that. Wide columns get
# more, because they multiply the error of each multiplier.
PRECISION = 24
# The sums have room for multipliers this many times the size that `Checker` calls large.
HEADROOM = 4
# The scaled costs add up to at most 2 ** this, and so does all that the multipliers bring.
_ROOM_BITS = 60
# This exceeds every real total. It is the total of a subproblem without solutions.
_CONFLICT = 2**62


class Exact(NamedTuple):
    """The program with scaled costs, and the working arrays of the compiled loops.

    A multiplier that reaches the `largest` for its row counts as 0, so that no sum overflows.
    `queue` is a stack of the rows that propagation has yet to visit, and `is_queued` marks them.
    """

    rows: Sparse
    columns: Sparse
    demand: np.ndarray
    cost: np.ndarray
    equations: int
    largest: np.ndarray
    multiplier: np.ndarray
    reduced: np.ndarray
    queue: np.ndarray
    is_queued: np.ndarray


class Checker:
    """A checker turns the multipliers of an LP into exact bounds.

    Costs are multiplied by 2 ** `shift`, and rounded down if `shift` is negative. `scale` is the
    program's `unit` after that scaling. `multipliers` holds the integer multipliers behind the
    latest bound, and `serial` holds the serial numbers of their rows.
    """

    def __init__(self, program: Program) -> None:
        demand, cost = program.rows.demand, program.cost
        # A large multiplier makes the terms of its row as large as the greatest cost, or is 1.
        costs = np.abs(cost) * program.reach
        large = HEADROOM * np.maximum(costs.max() / program.row_units, 1)
        brought = float((large * (program.magnitudes + 1)).sum())
        room = _ROOM_BITS - int(max(costs.sum(), brought)).bit_length()
        widest = int(program.reach.max()).bit_length() - 1
        self.shift = min(PRECISION + 2 * widest - int(program.unit).bit_length(), room)
        self._up, self._down = max(self.shift, 0), max(-self.shift, 0)
        self.scale = program.unit * 2.0**self.shift
        # A cost that is rounded down becomes too large, by this much, where its column is negative.
        lost = cost - (cost >> self._down << self._down)
        self._offset = int(lost @ np.minimum(program.bounds[LOWER], 0)) if self._down else 0
        self._exact = Exact(
            program.rows.matrix,
            program.columns,
            demand,
            cost << self._up >> self._down,
            program.equations,
            large * (2**_ROOM_BITS / brought),
            np.zeros_like(demand),
            np.zeros_like(cost),
            np.zeros_like(demand),
            np.zeros(len(demand), dtype=np.bool_),
        )
        self.multipliers, self.serial = self._exact.multiplier, program.serial

    def bound(self, multipliers: np.ndarray, bounds: np.ndarray, value: int) -> int:
        """Return a lower bound on the solutions of a subproblem that cost less than `value`.

        Also narrow `bounds` in place, without losing any such solution. Return `value` if the
        multipliers show that there is none. They are given in the program's `unit`.
        """
        allowed = (value - 1 - self._offset) << self._up >> self._down
        allowed = max(min(allowed, _CONFLICT - 1), -_CONFLICT)
        return min(value, self._rounded_up(multipliers, bounds, allowed))

    def bound_for_all(self, multipliers: np.ndarray, bounds: np.ndarray) -> int:
        """Bound all the solutions of a feasible subproblem, whatever the incumbent is."""
        # No total is as low as this allowance, so the loop returns before it narrows a column.
        return self._rounded_up(multipliers, bounds, -_CONFLICT)

    def _rounded_up(self, multipliers: np.ndarray, bounds: np.ndarray, allowed: int) -> int:
        """Return the total that the multipliers prove, rounded up to whole units of cost."""
        total = compiled(_bound)(self._exact, multipliers, self.scale, bounds, allowed)
        if total == _CONFLICT:
            return _CONFLICT**2
        return self.in_whole_costs(total)

    def reduced_costs(self, multipliers: np.ndarray) -> tuple[int, np.ndarray]:
        """Round the multipliers to u. Return `u @ demand` and `cost - u @ matrix`, both scaled."""
        total = compiled(_reduce_costs)(self._exact, multipliers, self.scale)
        return total, self._exact.reduced.copy()

    def in_whole_costs(self, total: int) -> int:
        """Turn a lower bound on the scaled cost into one on the cost."""
        return -(-total << self._down >> self._up) + self._offset

    def decide(self, bounds: np.ndarray, decision: Decision) -> bool:
        """Apply a decision and what single rows then imply. Return False on a conflict."""
        return compiled(_decide)(self._exact, bounds, *decision)


@lean
def _bound(
    exact: Exact, multipliers: np.ndarray, scale: float, bounds: np.ndarray, allowed: int
) -> int:
    """Return the least value that the right side of the module's inequality takes in `bounds`.

    Unless that total exceeds `allowed`, fix each column that cannot move without exceeding it, and
    propagate. Return `_CONFLICT` if a row then cannot be met.
    """
    reduced, total = exact.reduced, _reduce_costs(exact, multipliers, scale)
    for column in range(len(reduced)):
        total += reduced[column] * bounds[LOWER if reduced[column] > 0 else UPPER, column]
    if total > allowed:
        return total
    size = 0
    for column in range(len(reduced)):
        size = _limit(exact, bounds, column, -reduced[column], allowed - total, size)
    return total if _propagate(exact, bounds, size) else _CONFLICT


@inlined
def _reduce_costs(exact: Exact, multipliers: np.ndarray, scale: float) -> int:
    """Round the multipliers, set the reduced costs, and return `u @ demand`."""
    rows, reduced, total = exact.rows, exact.reduced, 0
    for column in range(len(reduced)):
        reduced[column] = exact.cost[column]
    for row in range(len(multipliers)):
        scaled = multipliers[row] * scale
        usable = abs(scaled) < exact.largest[row] and (scaled > 0 or row < exact.equations)
        exact.multiplier[row] = multiplier = int(np.floor(scaled + 0.5)) if usable else 0
        if multiplier:
            total += multiplier * exact.demand[row]
            for place in range(rows.first[row], rows.first[row + 1]):
                reduced[rows.column[place]] -= multiplier * rows.value[place]
    return total


@lean
def _decide(exact: Exact, bounds: np.ndarray, column: int, side: int, value: int) -> bool:
    sign = 1 if side == LOWER else -1
    if sign * value <= sign * bounds[side, column]:
        return True
    if sign * value > sign * bounds[1 - side, column]:
        return False
    return _propagate(exact, bounds, _tighten(exact, bounds, column, side, value, 0))


@inlined
def _limit(exact: Exact, bounds: np.ndarray, column: int, gain: int, room: int, size: int) -> int:
    """Fix a column at the bound that maximises `gain * z`, if one step away exceeds `room`.

    `size` is the size of the queue, and the new size is returned. A column is never narrowed in
    part. That would gain little, and a proof could not follow it by unit propagation on the
    column's bits.
    """
    lower, upper = widen(bounds[LOWER, column]), widen(bounds[UPPER, column])
    if abs(gain) <= room or lower == upper:
        return size
    if gain > 0:
        return _tighten(exact, bounds, column, LOWER, upper, size)
    return _tighten(exact, bounds, column, UPPER, lower, size)


@lean
def _tighten(
    exact: Exact, bounds: np.ndarray, column: int, side: int, value: int, size: int
) -> int:
    """Move a bound, queue the rows that lose room by the move, and return the queue's size."""
    bounds[side, column], columns = value, exact.columns
    for place in range(columns.first[column], columns.first[column + 1]):
        row = columns.column[place]
        tightens = (columns.value[place] < 0) == (side == LOWER) or row < exact.equations
        if tightens and not exact.is_queued[row]:
            exact.is_queued[row], exact.queue[size] = True, row
            size += 1
    return size


@inlined
def _room(exact: Exact, bounds: np.ndarray, row: int, sign: int) -> int:
    """Return by how much `sign` times the row can exceed its demand."""
    rows, room = exact.rows, -sign * exact.demand[row]
    for place in range(rows.first[row], rows.first[row + 1]):
        value = sign * rows.value[place]
        room += value * bounds[UPPER if value > 0 else LOWER, rows.column[place]]
    return room


@lean
def _propagate(exact: Exact, bounds: np.ndarray, size: int) -> bool:
    """Fix the columns that the queued rows force, and return False if a row cannot be met.

    The queue is empty afterwards, even after a conflict.
    """
    rows, feasible = exact.rows, True
    while size:
        size -= 1
        row = exact.queue[size]
        exact.is_queued[row] = False
        for sign in range(1, -2 if row < exact.equations else 0, -2):
            if feasible:
                room = _room(exact, bounds, row, sign)
                feasible = room >= 0
                for place in range(rows.first[row], rows.first[row + 1] if feasible else 0):
                    column, gain = widen(rows.column[place]), sign * rows.value[place]
                    size = _limit(exact, bounds, column, gain, room, size)
    return feasible
