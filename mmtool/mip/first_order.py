"""An approximate solver for linear programs that never factors a matrix.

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

from mmtool.mip.sparse import Sparse
from mmtool.runtime.jit import compiled, inlined, lean
from mmtool.runtime.lanes import Lanes, larger, load, new_lanes, smaller, spread, store


class Side(NamedTuple):
    """The primal or the dual variables, each with its line of the matrix, objective and step size.

    `point` is the answer so far. It is one step on from `iterate`, which is drawn back to `anchor`.
    """

    lines: Sparse
    objective: np.ndarray
    step: np.ndarray
    point: np.ndarray
    iterate: np.ndarray
    anchor: np.ndarray


class Box(NamedTuple):
    """The bounds on the variables, and on the multipliers from below."""

    lower: np.ndarray
    upper: np.ndarray
    floor: np.ndarray


class FirstOrder:
    """Minimises `cost @ x` in the box, with `rows @ x >= demand`; the first rows are equations.

    Write the bounds into `box` and a start into `primal.point` and `dual.point`, then iterate. With
    several `lanes` these have a column for each program. `balance` is the ratio of the step sizes.
    """

    def __init__(
        self,
        cost: np.ndarray,
        rows: Sparse,
        columns: Sparse,
        demand: np.ndarray,
        equations: int,
        lanes: int = 1,
    ) -> None:
        self.primal, self.dual = _side(columns, cost, lanes), _side(rows, demand, lanes)
        floor = np.where(np.arange(len(demand)) < equations, -np.inf, 0).astype(np.float32)
        self.box = Box(new_lanes(len(cost), lanes), new_lanes(len(cost), lanes), floor)
        self.scratch = new_lanes(len(cost), lanes)
        self.balance = 1.0
        self.size = len(rows.value) + 3 * (len(cost) + len(demand))
        self._age = 0

    def iterate(self, count: int) -> None:
        """Take `count` steps."""
        ages = self._age, self._age + count
        compiled(_iterate)(self.primal, self.dual, self.box, self.scratch, self.balance, *ages)
        self._age += count

    def weigh(self, primal: np.ndarray, dual: np.ndarray) -> None:
        """Suit the step sizes to how far each variable and each multiplier is expected to move.

        Any positive weights keep the method convergent (Pock and Chambolle 2011).
        """
        for side, own, other in ((self.primal, primal, dual), (self.dual, dual, primal)):
            pull = side.lines.sums(np.abs(side.lines.value) * other[side.lines.column])
            side.step[:] = own / np.maximum(pull, 1e-9)

    def restart(self) -> None:
        """Go on from `point`, forgetting the anchor."""
        self._age = 0

    def rebalance(self) -> None:
        """Shift the step sizes to the side that has moved further since the last restart."""
        primal, dual = (
            float(np.sqrt(((side.point - side.anchor).T ** 2 / side.step).sum()))
            for side in (self.primal, self.dual)
        )
        if min(primal, dual) > 1e-9:
            self.balance = min(max((self.balance * dual / primal) ** 0.5, 1e-3), 1e3)


def _side(lines: Sparse, objective: np.ndarray, lanes: int) -> Side:
    """Unsigned indices spare the compiled loop a test for negative ones."""
    points = [new_lanes(len(objective), lanes) for _ in range(3)]
    real = points[0].dtype
    step = 1 / np.maximum(lines.sums(np.abs(lines.value)), 1)
    lines = Sparse(
        lines.first.view(np.uint32), lines.column.view(np.uint32), lines.value.astype(real)
    )
    return Side(lines, objective.astype(real), step.astype(real), *points)


@inlined
def shortfall(side: Side, line: int, opposite: np.ndarray) -> Lanes:
    """Return a variable's reduced cost, or by how much a row is violated."""
    lines, total = side.lines, spread(opposite, side.objective[line])
    for place in range(lines.first[line], lines.first[line + 1]):
        total -= lines.value[place] * load(opposite, lines.column[place])
    return total


@inlined
def _drop_anchor(side: Side) -> None:
    for line in range(len(side.step)):
        store(side.iterate, line, load(side.point, line))
        store(side.anchor, line, load(side.point, line))


@lean
def _iterate(
    x: Side, y: Side, box: Box, mirrored: np.ndarray, balance: float, first_age: int, last_age: int
) -> None:
    if not first_age:
        _drop_anchor(x)
        _drop_anchor(y)
    primal_scale, dual_scale = spread(mirrored, 1 / balance), spread(mirrored, balance)
    for age in range(first_age, last_age):
        pull, is_last = spread(mirrored, 1 / (age + 2)), age + 1 == last_age
        for column in range(len(x.step)):
            before = load(x.iterate, column)
            after = before - primal_scale * x.step[column] * shortfall(x, column, y.iterate)
            after = smaller(larger(after, load(box.lower, column)), load(box.upper, column))
            beyond = after + after - before
            store(mirrored, column, beyond)
            store(x.iterate, column, beyond + pull * (load(x.anchor, column) - beyond))
            if is_last:
                store(x.point, column, after)
        for row in range(len(y.step)):
            before = load(y.iterate, row)
            after = before + dual_scale * y.step[row] * shortfall(y, row, mirrored)
            after = larger(after, spread(mirrored, box.floor[row]))
            beyond = after + after - before
            store(y.iterate, row, beyond + pull * (load(y.anchor, row) - beyond))
            if is_last:
                store(y.point, row, after)
