"""This module solves the relaxations of several subproblems side by side."""

from __future__ import annotations

import numpy as np

from mmtool.cutting.first_order import Box, FirstOrder, Side, shortfall
from mmtool.cutting.problem import Problem
from mmtool.cutting.program import Point, Program
from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.jit import compiled, lean
from mmtool.runtime.compiler.lanes import load, new_lanes, smaller, spread, store
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, STEP, Slices, tuned

# This is the ratio of the dual to the primal step. More lets the multipliers travel further, and
# leaves them further from feasible.
BALANCE = tuned(0.2)
# More damping gives more of the step to what is not pressed against a bound, and is slower to
# release what should leave one.
DAMPING = tuned(40.0)
# The anchor pulls with 1 over this at first. More trusts the start less, and oscillates for longer.
ANCHOR_SLACK = tuned(10)
# The multiplier of a cut over all columns moves this far. More suits a cut that stands in for the
# objective, and takes steps from the other rows.
SPANNING_MOVE = tuned(4.0)


class Batch:
    """A batch solves one subproblem in each *lane*, which is one slot of a vector operation.

    Its results are in floating point, so they only steer the search until a `Checker` has confirmed
    them. A caller may change `demand` to obtain different multipliers. `set_up` is the work of
    revising the program and making a batch for it. `step_work` is the work of one iteration.
    """

    def __init__(self, problem: Problem, program: Program, lanes: int = 1) -> None:
        self.program, rows = program, program.rows
        split = program.bounds[:, : problem.splittable]
        is_binary = bool(program.bounds.min() >= 0 and split.max() <= 1)
        self._reach, self._row_units = program.reach.astype(np.float32), program.row_units
        cost, demand = program.cost * program.reach / program.unit, rows.demand / self._row_units
        by_rows = _scaled(rows.matrix, 1 / self._row_units, program.reach)
        by_columns = _scaled(program.columns, program.reach, 1 / self._row_units)
        sides = cost, by_rows, by_columns, demand
        self._solver = solver = FirstOrder(*sides, program.equations, lanes, is_binary)
        solver.primal.move[:] = problem.column_moves
        solver.dual.move[:] = np.append(problem.row_moves, _moves_of_cuts(program))
        solver.balance, solver.damping, solver.slack = BALANCE, DAMPING, ANCHOR_SLACK
        self.demand = solver.dual.objective
        self._totals = new_lanes(2, lanes)
        self._lower, self._upper, self._primal, self._dual = (
            array.reshape(-1, lanes).T
            for array in (*solver.box[:2], solver.primal.point, solver.dual.point)
        )
        self.step_work = solver.size * STEP / (2 if lanes > 1 else 3)
        self.set_up = 30 * CALL + 4 * LOOKUP * len(rows.matrix.value)

    def load(self, lane: int, bounds: np.ndarray, start: Point) -> None:
        """Put a subproblem into a lane."""
        self._lower[lane], self._upper[lane] = bounds / self._reach
        self._primal[lane] = start.primal / self._reach
        self._dual[lane] = self.program.carried(start.dual, start.serial)

    def solve(self, steps: int) -> Slices[tuple[list[float], list[float]]]:
        """Iterate. Return for each lane a lower bound, and a guess at its relaxation's optimum."""
        solver, most = self._solver, 1 + int(LONGEST_SLICE / self.step_work)
        for _ in range(2):  # A restart half way makes the method converge faster.
            solver.restart()
            for left in range(steps // 2, 0, -most):
                solver.iterate(min(left, most))
                yield min(left, most) * self.step_work
        compiled(_appraise)(solver.primal, solver.dual, solver.box, self._totals)
        bounds, guesses = (self._totals.reshape(2, -1).astype(float) * self.program.unit).tolist()
        return bounds, guesses

    def point(self, lane: int) -> Point:
        """Return a copy of the current point of a lane."""
        primal, dual = self._primal[lane] * self._reach, self._dual[lane].astype(np.float32)
        return Point(primal.astype(np.float32, copy=False), dual, self.program.serial)

    def total_multipliers(self, lanes: int) -> np.ndarray:
        """Return the sum of the multipliers of the first lanes."""
        return np.einsum("ij->j", self._dual[:lanes])

    def multipliers(self, lane: int) -> np.ndarray:
        """Return the multipliers behind the latest bound."""
        return self._dual[lane] / self._row_units


def _scaled(lines: Sparse, own: np.ndarray, other: np.ndarray) -> Sparse:
    """Multiply each entry by a factor for its line and a factor for its place in the line."""
    if own.min() == own.max() == other.min() == other.max() == 1:
        return lines
    return lines._replace(value=lines.value * np.repeat(own, lines.lengths) * other[lines.column])


def _moves_of_cuts(program: Program) -> np.ndarray:
    """Estimate how far each cut's multiplier moves.

    A long cut has a small multiplier, unless it spans most of the columns.
    """
    lengths = np.maximum(program.rows.matrix.lengths[program.given :], 1)
    return np.maximum(0.8 * lengths**-0.25, SPANNING_MOVE * (lengths / len(program.cost)) ** 2)


@lean
def _appraise(x: Side, y: Side, box: Box, totals: np.ndarray) -> None:
    """Store the bound that the multipliers prove, and the value of the Lagrangian."""
    bound = guess = spread(totals, 0.0)
    for row in range(len(y.step)):
        bound += y.objective[row] * load(y.point, row)
        guess += load(y.point, row) * shortfall(y, row, x.point)
    for column in range(len(x.step)):
        reduced = shortfall(x, column, y.point)
        bound += smaller(reduced * load(box.lower, column), reduced * load(box.upper, column))
        guess += x.objective[column] * load(x.point, column)
    store(totals, 0, bound)
    store(totals, 1, guess)
