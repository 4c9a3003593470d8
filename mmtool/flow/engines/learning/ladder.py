"""The rising targets by which the lower bound grows. Each target is a *rung* of a ladder.

What is learnt at one target holds only at lower ones, so each rung starts afresh. The work to
refute a target grows exponentially with the target. The rungs are spaced so that each takes a few
times the work of the last. Their total work is then a small multiple of the last one's.
"""

from __future__ import annotations

import math
from fractions import Fraction

from mmtool.flow.engines.learning.solver import SLICE
from mmtool.runtime.run import Run
from mmtool.runtime.work import tuned
from reductions.exact import Rational

# The gap is first divided into this many rungs. More gives a first bound sooner, and a lower one.
FIRST_RUNGS = tuned(16)
# A rung should take this many times the work of the last. More wastes less in all, and more at a
# time limit.
RUNG_RATIO = tuned(3.0)
# A rung is expected to take at most this share of the time left. More aims higher, and more often
# ends with nothing.
DEADLINE_SHARE = tuned(0.7)


class Ladder:
    """Chooses the targets. `rung` is the bound to be proven next. It is not thread-safe."""

    def __init__(self, bound: int, top: Rational, run: Run) -> None:
        self._run, self._proven = run, bound
        self._spacing = max(Fraction(1), Fraction(top - bound) / FIRST_RUNGS)
        self._last_work, self._work, self._began = SLICE, 0.0, run.elapsed()
        self.rung = min(bound + int(self._spacing), top)

    def rungs_below(self, top: Rational) -> float:
        """Return how many usual rungs lie between what is proven and `top`."""
        return float((top - self._proven) / self._spacing)

    def charge(self, work: float) -> None:
        """Count work on the rung. Each time it is far overdue, halve its height above the bound."""
        self._work += work
        if self.rung <= self._proven + 1:
            return
        expected = self._last_work * RUNG_RATIO ** self.rungs_below(self.rung)
        if self._work > (RUNG_RATIO + 1) * expected:
            self.rung = self._proven + (self.rung - self._proven + 1) // 2
            self._spacing /= 4

    def advance(self, bound: int, top: Rational) -> None:
        """Choose the next rung, at most `top`, after `bound` has been proven."""
        work = max(self._work, SLICE)
        growth = math.log(max(work / self._last_work, 1.1)) / math.log(RUNG_RATIO)
        if work > SLICE:  # Go half way to the spacing that was measured.
            self._spacing *= Fraction(math.sqrt(min(self.rungs_below(bound) / growth, 3)))
        self._proven, self._last_work, self._work = bound, work, 0.0
        wanted = self.rungs_below(top) if self.rungs_below(top) <= 2 else 1.0
        step = round(self._spacing * Fraction(min(wanted, self._rungs_in_time())))
        self.rung, self._began = min(bound + max(1, step), top), self._run.elapsed()

    def _rungs_in_time(self) -> float:
        """Return how many rungs the next refutation can climb in the time that is left.

        A run on one thread must repeat from its seed, so it ignores the clock.
        """
        if self._run.threads == 1:
            return math.inf
        spent = max(self._run.elapsed() - self._began, 1e-3)
        affordable = max(DEADLINE_SHARE * self._run.seconds_left() / spent, 1)
        return math.log(affordable) / math.log(RUNG_RATIO)
