"""This module runs the separators on a fractional point, and chooses among their cuts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mmtool.cutting.program import LARGEST_ROW, Program, Rows
from mmtool.runtime.work import CALL, LOOKUP, STEP, Slices, tuned

# A cut must be violated by this much. Less finds more cuts, which make each LP slower.
LEAST_VIOLATION = tuned(0.04)
# A separator gets this many steps for each entry of the program. More finds more cuts in a round,
# and leaves time for fewer rounds.
STEPS_PER_ENTRY = tuned(40)
# No separator takes more steps than this, so that a slice stays short.
_MOST_STEPS = 10**7


class Request(NamedTuple):
    """A request asks a separator to cut off `point`, with about `most` cuts and `steps` steps."""

    program: Program
    point: np.ndarray
    random: np.random.Generator
    most: int
    steps: int


class Separator(NamedTuple):
    """A separator is one way of finding cuts.

    `find` returns the cuts and the steps that it took. A separator that `is_cheap` runs in every
    round. If a separator `is_long`, its cuts have many entries. They are ranked separately, because
    the short cuts would crowd them out.
    """

    find: Callable[[Request], tuple[Rows, int]]
    is_cheap: bool = False
    is_long: bool = False


class Finder:
    """A finder runs the separators of a problem, each time with other random choices."""

    def __init__(self, separators: Sequence[Separator], width: int, seed: int) -> None:
        self._separators, self._random = separators, np.random.default_rng(seed)
        # Sums of such whole numbers are exact, whatever the order of a row's entries.
        self._keys = self._random.integers(2**42, size=width).astype(np.float64)

    def cuts(
        self, program: Program, point: np.ndarray, most: int, room: int, is_thorough: bool
    ) -> Slices[Rows]:
        """Return new cuts that the point violates.

        The short and the long cuts are each limited to `most` cuts with `room` entries in all.
        Separators that are not cheap run only if the round `is_thorough`.
        """
        entries, point = len(program.rows.matrix.value), point.astype(np.float64)
        request = Request(
            program, point, self._random, most, min(STEPS_PER_ENTRY * entries, _MOST_STEPS)
        )
        cuts, is_long = program.rows.take(np.zeros(0, np.int64)), np.zeros(0, np.bool_)
        for separator in self._separators:
            if separator.is_cheap or is_thorough:
                found, steps = separator.find(request)
                cuts = cuts.above(found)
                is_long = np.append(is_long, np.full(len(found.demand), separator.is_long))
                yield 10 * CALL + LOOKUP * entries / 2 + 1.5 * STEP * steps
        violation = (cuts.demand - cuts.matrix.times(point)) / cuts.units(program.reach)
        is_usable = self._is_new(program, cuts) & (violation > LEAST_VIOLATION / 2)
        is_usable &= cuts.magnitudes(program.reach) <= LARGEST_ROW
        groups = np.flatnonzero(is_usable & ~is_long), np.flatnonzero(is_usable & is_long)
        return cuts.take(
            np.concatenate([_best(cuts, violation, one, most, room) for one in groups])
        )

    def _is_new(self, program: Program, cuts: Rows) -> np.ndarray:
        """Mark the cuts that repeat neither a row of the program nor an earlier cut."""
        keys = [rows.matrix.times(self._keys) + rows.demand for rows in (program.rows, cuts)]
        is_first = np.zeros(sum(map(len, keys)), dtype=np.bool_)
        is_first[np.unique(np.concatenate(keys), return_index=True)[1]] = True
        return is_first[len(program.serial) :]


def _best(cuts: Rows, violation: np.ndarray, among: np.ndarray, most: int, room: int) -> np.ndarray:
    """Return up to `most` of the cuts `among`, by violation per entry, within `room` entries.

    The result is sorted by length, which makes the LP's loops predictable for the processor.
    """
    lengths = np.maximum(cuts.matrix.lengths, 1)
    best = among[np.argsort(-violation[among] / lengths[among], kind="stable")[:most]]
    best = best[lengths[best].cumsum() <= room]
    return best[np.argsort(lengths[best], kind="stable")]
