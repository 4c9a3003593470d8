"""The rising targets by which the lower bound grows.

What is learnt at one target holds only at lower ones, so each rung starts afresh. The work to
refute a target grows exponentially with it. The rungs are spaced so that each takes a few times the
work of the last, which keeps their sum within a small multiple of the highest.
"""

from __future__ import annotations

import math
from fractions import Fraction

from mmtool.flow import tuning
from mmtool.runtime.run import Run
from reductions.exact import Rational


class Ladder:
    """`rung` is the bound to be proven next. Not thread-safe."""

    def __init__(self, bound: int, top: Rational, run: Run) -> None:
        self._run, self._proven = run, bound
        self._spacing = max(Fraction(1), Fraction(top - bound) / tuning.FIRST_RUNGS)
        self._last_work, self._work, self._began = tuning.TRIVIAL_WORK, 0.0, run.elapsed()
        self.rung = min(bound + int(self._spacing), top)

    def rungs_below(self, top: Rational) -> float:
        """Return how many usual rungs lie between what is proven and `top`."""
        return float((top - self._proven) / self._spacing)

    def charge(self, work: float) -> None:
        """Count work on the rung, and halve the step to it each time that it is far overdue."""
        self._work += work
        if self.rung <= self._proven + 1:
            return
        expected = self._last_work * tuning.RUNG_RATIO ** self.rungs_below(self.rung)
        if self._work > tuning.OVERDUE * expected:
            self.rung = self._proven + (self.rung - self._proven + 1) // 2
            self._spacing /= 4

    def advance(self, bound: int, top: Rational) -> None:
        """Choose the next rung, now that `bound` is proven. It need not be higher than `top`."""
        work = max(self._work, tuning.TRIVIAL_WORK)
        growth = math.log(max(work / self._last_work, 1.1)) / math.log(tuning.RUNG_RATIO)
        if work > tuning.TRIVIAL_WORK:  # Go half way to the spacing that was measured.
            self._spacing *= Fraction(math.sqrt(min(self.rungs_below(bound) / growth, 3)))
        self._proven, self._last_work, self._work = bound, work, 0.0
        wanted = self.rungs_below(top) if self.rungs_below(top) <= tuning.LAST_LEAP else 1.0
        step = round(self._spacing * Fraction(min(wanted, self._rungs_in_time())))
        self.rung, self._began = min(bound + max(1, step), top), self._run.elapsed()

    def _rungs_in_time(self) -> float:
        """Say how far up one more refutation may get. One thread never looks at the clock."""
        if self._run.threads == 1:
            return math.inf
        spent = max(self._run.elapsed() - self._began, 1e-3)
        affordable = max(tuning.DEADLINE_SHARE * self._run.seconds_left() / spent, 1)
        return math.log(affordable) / math.log(tuning.RUNG_RATIO)
