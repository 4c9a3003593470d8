"""This module solves linear programs approximately, and never factors a matrix.

It is the primal-dual hybrid gradient method (Chambolle and Pock 2011) with diagonal step sizes,
Halpern's anchoring and restarts. An iteration is two passes over the matrix, so it reaches sizes at
which simplex does not finish. Its multipliers prove nothing until they are checked.

HiGHS and OR-Tools have the same method as PDLP. Ours exists because a search needs what they do not
offer: to pause after any step, to resume from any point at no cost for set-up, and to solve `LANES`
programs that differ only in their bounds for little more than the price of one.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.runtime.compiler.lanes import Lanes, larger, load, new_lanes, smaller, spread, store

# This is added to the divisor of a step size, to keep it positive.
_TINY = 1e-3


class Side(NamedTuple):
    """A side holds either the primal or the dual variables.

    Each variable has an entry of `objective` and a *line* of the matrix: a column for a primal
    variable, and a row for a dual one. `iterate` is the running point of the method, and each step
    pulls it back towards `anchor`, the point of the last restart. `point` is the answer so far,
    which is the result of the last plain step. `move` says how far each variable is expected to
    move, relative to the others. The step sizes in `step` are derived from it.
    """

    lines: Sparse
    objective: np.ndarray
    move: np.ndarray
    step: np.ndarray
    point: np.ndarray
    iterate: np.ndarray
    anchor: np.ndarray


class Box(NamedTuple):
    """A box holds the bounds on the variables, and the lower bounds on the multipliers.

    If the box `is_binary`, every bound is 0 or 1, and a step need not read them.
    """

    lower: np.ndarray
    upper: np.ndarray
    floor: np.ndarray
    is_binary: bool


class FirstOrder:
    """The solver minimises `cost @ x` in the box, with `rows @ x >= demand`.

    The first `equations` rows hold with equality. Write the bounds into `box` and a start into
    `primal.point` and `dual.point`, then iterate. With several `lanes`, these arrays have a column
    for each program.

    `balance` scales the dual steps up and the primal steps down. With `damping`, a variable that is
    pressed against a bound takes smaller steps, so the others can take larger ones. The anchor's
    pull starts at 1 / `slack`.
    """

    def __init__(
        self,
        cost: np.ndarray,
        rows: Sparse,
        columns: Sparse,
        demand: np.ndarray,
        equations: int,
        lanes: int = 1,
        is_binary: bool = True,
    ) -> None:
        self.primal, self.dual = _side(columns, cost, lanes), _side(rows, demand, lanes)
        floor = np.where(np.arange(len(demand)) < equations, -np.inf, 0).astype(np.float32)
        lower, upper = new_lanes(len(cost), lanes), new_lanes(len(cost), lanes)
        self.box = Box(lower, upper, floor, is_binary)
        self.scratch = new_lanes(len(cost), lanes)
        self.balance, self.damping, self.slack = 1.0, 0.0, 2
        self.size = len(rows.value) + 3 * (len(cost) + len(demand))
        self._age = 0

    def iterate(self, count: int) -> None:
        """Take `count` steps."""
        arrays, first = (self.primal, self.dual, self.box), self.slack + self._age
        if not self._age:
            compiled(_begin)(*arrays, self.damping)
        compiled(_iterate)(*arrays, self.scratch, self.balance, first, first + count)
        self._age += count

    def restart(self) -> None:
        """Go on from `point`, forgetting the anchor."""
        self._age = 0


def _side(lines: Sparse, objective: np.ndarray, lanes: int) -> Side:
    """Return a side whose indices are unsigned, which spares the loops a test for negatives."""
    points = [new_lanes(len(objective), lanes) for _ in range(4)]
    real = points[0].dtype
    lines = Sparse(
        lines.first.view(np.uint32), lines.column.view(np.uint32), lines.value.astype(real)
    )
    return Side(lines, objective.astype(real), np.ones(len(objective), real), *points)


@inlined
def shortfall(side: Side, line: int, opposite: np.ndarray) -> Lanes:
    """Return a variable's reduced cost, or by how much a row is violated."""
    lines, total = side.lines, spread(opposite, side.objective[line])
    for place in range(lines.first[line], lines.first[line + 1]):
        total -= lines.value[place] * load(opposite, lines.column[place])
    return total


@inlined
def _weigh(side: Side, line: int, start: Lanes, is_open: Lanes, pressure: Lanes) -> None:
    """Set a variable's point and anchor to `start`, and store its weight in `iterate`."""
    store(side.point, line, start)
    store(side.anchor, line, start)
    store(side.iterate, line, side.move[line] * is_open / (1 + pressure))


@lean
def _size_steps(side: Side, opposite: Side) -> None:
    """Compute the step sizes from the weights that `_weigh` has left in `iterate`.

    These sizes keep the method convergent for any weights (Pock and Chambolle 2011).
    """
    lines = side.lines
    for line in range(len(side.move)):
        total = spread(side.step, _TINY)
        for place in range(lines.first[line], lines.first[line + 1]):
            total += abs(lines.value[place]) * load(opposite.iterate, lines.column[place])
        store(side.step, line, load(side.iterate, line) / total)


@lean
def _begin(x: Side, y: Side, box: Box, damping: float) -> None:
    """Restart from `point`: move it into the box, anchor there, and choose the step sizes.

    A fixed variable gets the step size 0, which keeps it at its bound. The rows are weighed before
    the point moves into the box, because any slack that this move creates will not last.
    """
    zero = spread(x.step, 0.0)
    for row in range(len(y.move)):
        start = load(y.point, row)
        excess = larger(box.floor[row] - start - shortfall(y, row, x.point), zero)
        _weigh(y, row, start, zero + 1, damping * excess)
    for column in range(len(x.move)):
        lower, upper = load(box.lower, column), load(box.upper, column)
        start = smaller(larger(load(x.point, column), lower), upper)
        wish = start - shortfall(x, column, y.point)
        excess = larger(larger(lower - wish, wish - upper), zero)
        _weigh(x, column, start, upper - lower, damping * excess)
    _size_steps(x, y)
    _size_steps(y, x)
    for side in (x, y):
        for line in range(len(side.move)):
            store(side.iterate, line, load(side.point, line))


@lean
def _iterate(
    x: Side, y: Side, box: Box, mirrored: np.ndarray, balance: float, first_age: int, last_age: int
) -> None:
    primal_scale, dual_scale = spread(mirrored, 1 / balance), spread(mirrored, balance)
    zero, one = spread(mirrored, 0.0), spread(mirrored, 1.0)
    for age in range(first_age, last_age):
        pull, is_last = spread(mirrored, 1 / age), age + 1 == last_age
        for column in range(len(x.step)):
            before = load(x.iterate, column)
            after = before - primal_scale * load(x.step, column) * shortfall(x, column, y.iterate)
            if box.is_binary:
                after = smaller(larger(after, zero), one)
            else:
                after = smaller(larger(after, load(box.lower, column)), load(box.upper, column))
            beyond = after + after - before
            store(mirrored, column, beyond)
            store(x.iterate, column, beyond + pull * (load(x.anchor, column) - beyond))
            if is_last:
                store(x.point, column, after)
        for row in range(len(y.step)):
            before = load(y.iterate, row)
            after = before + dual_scale * load(y.step, row) * shortfall(y, row, mirrored)
            after = larger(after, spread(mirrored, box.floor[row]))
            beyond = after + after - before
            store(y.iterate, row, beyond + pull * (load(y.anchor, row) - beyond))
            if is_last:
                store(y.point, row, after)
