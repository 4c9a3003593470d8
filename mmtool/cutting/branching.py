"""This module chooses the column to branch on, by its earlier gains in bound (pseudo-costs)."""

from __future__ import annotations

import numpy as np

from mmtool.cutting.problem import Problem
from mmtool.cutting.program import LOWER, UPPER, Decision
from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.jit import compiled, lean
from mmtool.runtime.work import tuned

# A value this close to an integer counts as whole. More ignores the LP's error, and with it some
# columns that are worth branching on.
WHOLE = tuned(0.02)


class History:
    """The history holds how much the bound has risen per unit that a column was moved.

    It keeps the two directions of each branching column apart. Threads share it without a lock,
    because a lost update only changes which column is chosen.
    """

    def __init__(self, problem: Problem) -> None:
        self._followers, self._columns = problem.followers, problem.branching
        self._gain, self._count = np.zeros((2, 2, len(self._columns)))
        self._weights = problem.weights
        self._rate = np.ones((2, len(self._columns)))

    def learn(self, decision: Decision, gain: float) -> None:
        """Note what a decision gained."""
        column, side, _ = decision
        if column in self._columns:
            place = column - self._columns.start
            self._gain[side, place] += max(gain, 0.0)
            self._count[side, place] += 1

    def refresh(self) -> None:
        """Recompute the expected gains. A column that was never tried gets the average."""
        mean = (self._gain.sum(axis=1) + 1e-3) / (self._count.sum(axis=1) + 1e-3)
        self._rate = (self._gain + mean[:, None] / 2) / (self._count + 1 / 2)

    def is_reliable(self, place: int) -> bool:
        """Say whether both sides of the branching column at this place have been tried."""
        return bool(self._count[LOWER, place] and self._count[UPPER, place])

    def scores(self, bounds: np.ndarray, primal: np.ndarray) -> np.ndarray:
        """Score each branching column. Only one that is open and fractional scores above 0."""
        scores = np.empty(len(self._columns))
        compiled(_score)(self._followers, self._rate, bounds, primal, self._columns.start, scores)
        return scores * self._weights


@lean
def _score(
    followers: Sparse,
    rate: np.ndarray,
    bounds: np.ndarray,
    primal: np.ndarray,
    start: int,
    scores: np.ndarray,
) -> None:
    """Fill `scores` with a product of three factors for each fractional column.

    Two factors are the expected gains of branching down and up. The third is how far lowering the
    column can push up its followers (see `Problem`).
    """
    for place in range(len(scores)):
        column, scores[place] = start + place, 0.0
        fraction = primal[column] - np.floor(primal[column])
        is_open = bounds[LOWER, column] < primal[column] < bounds[UPPER, column]
        if is_open and WHOLE < fraction < 1 - WHOLE:
            pushed = WHOLE
            for entry in range(followers.first[place], followers.first[place + 1]):
                follower = followers.column[entry]
                pushed += max(bounds[UPPER, follower] - primal[follower], 0.0)
            down, up = rate[UPPER, place] * fraction, rate[LOWER, place] * (1 - fraction)
            scores[place] = (down + 1e-6) * (up + 1e-6) * pushed
