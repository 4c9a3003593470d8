"""This module finds ever better prices for dynamic programs, by an LP with cliques and squares."""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np

from mmtool.cutting.branching import WHOLE
from mmtool.cutting.problem import STEPS
from mmtool.cutting.program import Point
from mmtool.cutting.relaxation import Relaxation
from mmtool.matching.model.cliques import cliques_and_squares
from mmtool.matching.model.prices import feasible_prices
from mmtool.matching.model.problem import MatchingProblem
from mmtool.runtime.work import CALL, STEP, Slices, tuned

# The first round has half the steps of a node's LP, and each is longer by this factor. More
# converges in fewer rounds, and overshoots by more.
GROWTH = tuned(1.3)


class Pricing:
    """A pricing keeps the best `prices` so far. `admits` can restrict the squares that they use."""

    def __init__(
        self,
        problem: MatchingProblem,
        seed: int,
        admits: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> None:
        self._component = component = problem.component
        separator = cliques_and_squares(component, problem.required, admits)
        self.relaxation = Relaxation(problem, [separator], seed)
        self.prices = feasible_prices(component, problem.program, self.relaxation.multipliers)
        self.rounds, self.converged = 0, False

    def improve(self) -> Slices[None]:
        """Run one more round, a longer one than the last, and publish the bound."""
        relaxation, new_cuts = self.relaxation, 1
        if self.rounds:
            new_cuts = yield from self.cut_off(relaxation.point, relaxation.point.dual > 0)
        program = relaxation.program
        yield from relaxation.solve(program.bounds, int(STEPS / 2 * GROWTH**self.rounds))
        self.rounds += 1
        prices = feasible_prices(self._component, program, relaxation.multipliers)
        if prices.total >= self.prices.total:
            self.prices = prices
            self._component.best.raise_bound(prices.bound(), "lp")
        error = abs(relaxation.value - self.prices.value)
        self.converged = not new_cuts and error < WHOLE * max(1.0, 1e-3 * abs(self.prices.value))
        yield 10 * CALL + STEP * len(program.rows.matrix.value)

    def cut_off(self, point: Point, keep: np.ndarray) -> Slices[int]:
        """Add all the cuts that are found for a point, and return their number."""
        return self.relaxation.revise(point.primal, keep, sys.maxsize, sys.maxsize)
