"""The relaxations of several subproblems, solved side by side."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.engines.cutting.program import Point, Program
from mmtool.matching.engines.cutting.thinning import Part, whole
from mmtool.mip.first_order import Box, FirstOrder, Side, shortfall
from mmtool.runtime.jit import compiled, lean
from mmtool.runtime.lanes import larger, load, new_lanes, smaller, spread, store


class Batch:
    """Each lane holds a subproblem. Its figures only steer the search, until they are checked.

    Only a `part` of the program is iterated on.
    """

    def __init__(self, program: Program, lanes: int, part: Part | None = None) -> None:
        self.program, self.lanes = program, lanes
        self._part = part = part or whole(program)
        cost, demand = program.cost[part.columns] / program.unit, program.rows.demand[part.rows]
        is_whole = part.matrix is program.rows.matrix
        columns = program.columns if is_whole else part.matrix.transposed(len(cost))
        self._solver = solver = FirstOrder(
            cost, part.matrix, columns, demand, program.equations, lanes
        )
        primal, dual = _expected_moves(program)
        solver.primal.move[:], solver.dual.move[:] = primal[part.columns], dual[part.rows]
        solver.damping, solver.slack = tuning.DAMPING, tuning.ANCHOR_SLACK
        solver.box.floor[part.core] = 0.5
        self._edges = part.edges
        self._repaired, self._totals = new_lanes(len(demand), lanes), new_lanes(2, lanes)
        self._lower, self._upper, self._primal, self._dual, self._multipliers = (
            array.reshape(-1, lanes).T
            for array in (*solver.box[:2], solver.primal.point, solver.dual.point, self._repaired)
        )
        self.step_work = solver.size * (tuning.LANES_ENTRY if lanes > 1 else tuning.SINGLE_ENTRY)
        entries = len(program.rows.matrix.value)
        self.revision_work, self.node_work = (
            tuning.REVISION_WORK.of(entries),
            tuning.NODE_WORK.of(entries),
        )

    def load(self, lane: int, state: np.ndarray, start: Point) -> None:
        """Put a subproblem into a lane."""
        rows, columns = self._part.rows, self._part.columns
        state = state[columns]
        self._lower[lane], self._upper[lane] = state == 1, state != 0
        self._primal[lane] = start.primal[columns]
        self._dual[lane] = self.program.carried(start.dual, start.serial)[rows]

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
        sides = solver.primal, solver.dual
        compiled(_appraise)(*sides, solver.box, self._edges, self._repaired, self._totals)
        bounds, guesses = (self._totals.reshape(2, -1).astype(float) * self.program.unit).tolist()
        return bounds, guesses

    def point(self, lane: int) -> Point:
        """Return a copy of where a lane has got to."""
        primal = np.zeros(len(self.program.cost), dtype=np.float32)
        primal[self._part.columns] = self._primal[lane]
        return Point(primal, self._on_all_rows(self._dual[lane], np.float32), self.program.serial)

    def total_multipliers(self, lanes: int) -> np.ndarray:
        """Return the sum of the multipliers of the first lanes."""
        return self._on_all_rows(np.einsum("ij->j", self._dual[:lanes]), np.float64)

    def multipliers(self, lane: int) -> np.ndarray:
        """Return the multipliers behind the latest bound."""
        return self._on_all_rows(self._multipliers[lane], np.float64)

    def _on_all_rows(self, multipliers: np.ndarray, real: type[np.floating]) -> np.ndarray:
        padded = np.zeros(len(self.program.serial), dtype=real)
        padded[self._part.rows] = multipliers
        return padded


def _expected_moves(program: Program) -> tuple[np.ndarray, np.ndarray]:
    """Among many edges each has a small x and a small multiplier, and so has a long cut.

    A cut that spans most of the columns stands in for the objective, and must move far.
    """
    component = program.component
    ones = np.ones(component.vertex_count)
    thin = tuning.EDGE_MOVE * component.degree[component.edges].prod(axis=1) ** -0.25
    lengths = np.maximum(np.diff(program.rows.matrix.first)[program.given :], 1)
    spanning = tuning.SPANNING_MOVE * (lengths / len(program.cost)) ** 2
    cuts = np.maximum(tuning.CUT_MOVE * lengths**-0.25, spanning)
    rows = tuning.VERTEX_MOVE * ones, thin[component.required], cuts
    return np.append(thin, ones), np.concatenate(rows)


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
