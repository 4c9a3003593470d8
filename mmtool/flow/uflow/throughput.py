"""Clause learning on the relaxation: a lower bound for u-flows, and cuts that are worth trying."""

from __future__ import annotations

import math

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.learning.search import FOUND, PAUSED
from mmtool.flow.engines.learning.solver import Solver
from mmtool.flow.engines.learning.team import Team
from mmtool.flow.uflow.relaxation import Relaxation
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, Slices, tuned
from reductions.exact import Rational

# A random cut must turn up within so many slices. More finds rarer cuts, and tries fewer.
SLICES_PER_DRAW = tuned(40)


class Throughput:
    """Runs a `team` of searches on the relaxation of a network without return arcs.

    `_ceiling` limits the whole targets, and falls as cuts are found that the relaxation can
    saturate. `_side` is the source's side of the last cut that lowered it.
    """

    def __init__(self, flows: Flows, best: Incumbent, run: Run) -> None:
        self._flows, self._best = flows, best
        self._relaxation = Relaxation(flows, math.floor(best.bound), math.ceil(best.value) + 1)
        self._formula, self._split = self._relaxation.formula, self._relaxation.flows
        self._ceiling, self._side = math.ceil(best.value), self._split.is_source
        self._out_of_reach: set[Rational] = set()
        self._latest: np.ndarray | None = None
        self.team = Team(self._formula, best, run, self._on_cut, lambda: self._side, self._top)

    def _top(self) -> Rational:
        """Return the highest bound that may still be proven: a whole number, or else the value."""
        value = self._best.value
        if self._ceiling < math.floor(value):
            return self._ceiling
        is_askable = self._relaxation.denominator % value.denominator == 0
        return value if is_askable and value not in self._out_of_reach else math.floor(value)

    def random_side(
        self, near: np.ndarray, random: np.random.Generator
    ) -> Slices[np.ndarray | None]:
        """Look briefly for any cut that the relaxation allows below the best u-flow.

        Now and then it starts from the side `near`.
        """
        count, low = self._split.node_count, math.floor(self._top())
        target = (
            low + 1 + (math.ceil(self._best.value) - low) * int(999 * random.random() ** 2) // 1000
        )
        start = random.choice(
            [self._relaxation.side(near), self._side, self._split.is_source, ~self._split.is_sink]
        )
        solver = Solver(self._formula, target, random.random(count), start)
        for _ in range(SLICES_PER_DRAW):
            status = solver.advance()
            yield solver.work + 100 * CALL
            if status != PAUSED:
                break
        return solver.inside[: self._flows.node_count] if status == FOUND else None

    def take_latest(self) -> np.ndarray | None:
        """Return the side of the best cut that clause learning has found, but only once."""
        side, self._latest = self._latest, None
        return side

    def least_value(self, inside: np.ndarray) -> Slices[float]:
        """Return the least whole value at which the relaxation can saturate a cut, or infinity."""
        side = self._relaxation.side(inside)
        least = yield from self._relaxation.least_value(side, math.floor(self._best.bound))
        if least is not None and least < self._ceiling:
            self._ceiling, self._side = least, side
        return math.inf if least is None else least

    def _on_cut(self, solver: Solver) -> Slices[None]:
        """Lower the ceiling to the least whole value at which this cut can be saturated."""
        side = solver.inside.copy()
        low, high = math.floor(self._best.bound), math.ceil(solver.target)
        self._out_of_reach.add(solver.target)
        least = yield from self._relaxation.least_value(side, low)
        if least is None or least > high:  # Only rounding has let it pass; get clear of that.
            least = max(high - self._formula.error, low)
        least = min(least, high - 1)
        if least < self._ceiling:
            self._ceiling, self._side, self._latest = least, side, side[: self._flows.node_count]
