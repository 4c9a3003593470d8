"""The relaxations of several subproblems, solved side by side."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.engines.cutting.program import Point, Program
from mmtool.mip.first_order import Box, FirstOrder, Side, shortfall
from mmtool.runtime.jit import compiled, lean
from mmtool.runtime.lanes import larger, load, new_lanes, smaller, spread, store


class Batch:
    """Each lane holds a subproblem. Its figures only steer the search, until they are checked.

    `typical` is a point at which the step sizes are to suit.
    """

    def __init__(self, program: Program, lanes: int, typical: Point) -> None:
        self.program, self.lanes = program, lanes
        matrix, demand = program.rows.matrix, program.rows.demand
        self._solver = solver = FirstOrder(
            program.cost / program.unit, matrix, program.columns, demand, program.equations, lanes
        )
        solver.weigh(*_expected_moves(program, typical))
        self._repaired, self._totals = new_lanes(len(demand), lanes), new_lanes(2, lanes)
        self._lower, self._upper, self._primal, self._dual, self._multipliers = (
            array.reshape(-1, lanes).T
            for array in (*solver.box[:2], solver.primal.point, solver.dual.point, self._repaired)
        )
        self.step_work = solver.size * (tuning.LANES_ENTRY if lanes > 1 else tuning.SINGLE_ENTRY)
        self.revision_work = tuning.REVISION_CALL + tuning.REVISION_STEPS * self.step_work

    def load(self, lane: int, state: np.ndarray, start: Point) -> None:
        """Put a subproblem into a lane."""
        self._lower[lane], self._upper[lane] = state == 1, state != 0
        self._primal[lane] = start.primal
        self._dual[lane] = self.program.carried(start.dual, start.serial)

    def solve(self, steps: int) -> Generator[float, None, tuple[list[float], list[float]]]:
        """Iterate. Return for each lane a lower bound, and a guess at its relaxation's optimum.

        The multipliers take ever shorter steps, so that they end nearly feasible.
        """
        solver, most = self._solver, 1 + int(tuning.LONGEST_SLICE / self.step_work)
        for solver.balance in tuning.BALANCES:
            solver.restart()
            for left in range(steps // len(tuning.BALANCES), 0, -most):
                solver.iterate(min(left, most))
                yield min(left, most) * self.step_work
        sides, edges = (solver.primal, solver.dual), self.program.component.edges
        compiled(_appraise)(*sides, solver.box, edges, self._repaired, self._totals)
        bounds, guesses = (self._totals.reshape(2, -1).astype(float) * self.program.unit).tolist()
        return bounds, guesses

    def point(self, lane: int) -> Point:
        """Return a copy of where a lane has got to."""
        primal, dual = self._primal[lane], self._dual[lane]
        return Point(primal.astype(np.float32), dual.astype(np.float32), self.program.serial)

    def total_multipliers(self, lanes: int) -> np.ndarray:
        """Return the sum of the multipliers of the first lanes."""
        return np.einsum("ij->j", self._dual[:lanes])

    def multipliers(self, lane: int) -> np.ndarray:
        """Return the multipliers behind the latest bound."""
        return self._multipliers[lane].astype(np.float64)


def _expected_moves(program: Program, typical: Point) -> tuple[np.ndarray, np.ndarray]:
    """Among many edges each has a small x and a small multiplier, and so has a long cut."""
    component = program.component
    n, m = component.vertex_count, component.edge_count
    thin = component.degree[component.edges].prod(axis=1) ** -0.25
    lengths = np.maximum(np.diff(program.rows.matrix.first)[program.given :], 1)
    rows = np.append(thin[component.required], tuning.CUT_MOVE * lengths**-0.3)
    rows *= 1 + tuning.SIZE_MOVE * program.carried(typical.dual, typical.serial)[n:]
    edges = thin * (1 + tuning.SIZE_MOVE * typical.primal[:m])
    return np.append(edges, np.where(component.forced, 1e-3, 1)), np.append(np.ones(n), rows)


@lean
def _appraise(
    x: Side, y: Side, box: Box, edges: np.ndarray, repaired: np.ndarray, totals: np.ndarray
) -> None:
    """An open edge of negative reduced cost would lower the bound by as much.

    Raising the multipliers of its ends instead costs no more, and serves their other edges too.
    """
    bound = guess = zero = spread(totals, 0.0)
    for row in range(len(y.step)):
        store(repaired, row, load(y.point, row))
        bound += y.objective[row] * load(y.point, row)
    for edge in range(len(edges)):
        is_open = load(box.upper, edge) - load(box.lower, edge)
        lift = larger(zero - shortfall(x, edge, repaired), zero) * is_open * 0.5
        for end in range(2):
            store(repaired, edges[edge, end], load(repaired, edges[edge, end]) + lift)
    for column in range(len(x.step)):
        reduced = shortfall(x, column, repaired)
        bound += smaller(reduced * load(box.lower, column), reduced * load(box.upper, column))
        guess += x.objective[column] * load(x.point, column)
    for row in range(len(y.step)):
        guess += load(y.point, row) * shortfall(y, row, x.point)
    store(totals, 0, bound)
    store(totals, 1, guess)
