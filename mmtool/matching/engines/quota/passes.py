"""One pass along a route: all the states within the quotas, or a beam of the best."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.quota.moves import ANCESTOR_SHIFT, COST_SHIFT, MOST_STATES, new_memo
from mmtool.matching.engines.quota.route import FULL, QUOTAS, Route
from mmtool.matching.engines.quota.tables import advance, new_tables, split
from mmtool.runtime.compiler.jit import compiled, lean
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, STEP, Slices, tuned

# A part has about so many states. More needs fewer parts, and outgrows the processor's cache.
PART_SIZE = tuned(1024)
# The bits that a stage leaves alone are at least this share of those in use. More makes the parts
# more even, and the stages shorter.
FIXED_SHARE = tuned(0.45)
# A part has room for so many states.
PART_ROOM = 1 << 20


class Ending(NamedTuple):
    """The least `cost` of a solution that a pass has found, and its `exposed` vertices, or None.

    If the pass `is_complete`, no solution within the quotas is cheaper.
    """

    is_complete: bool
    cost: int | None = None
    exposed: np.ndarray | None = None


class Pass:
    """A pass takes the steps of a route in *stages*, each of a few steps.

    Its tables have `room` for so many states, which must be at most `MOST_STATES`. With a `beam`,
    only that many of the best states are kept after each stage.
    """

    def __init__(self, route: Route, quotas: int, room: int, beam: int | None = None) -> None:
        assert room <= MOST_STATES, "the number of an ancestor would run into the cost"
        self._route, self._beam, self._memo = route, beam or room, new_memo()
        self._tables = new_tables(room, min(room, PART_ROOM))
        self._states = self._tables.after[:1]
        self._states[0] = 0, 0, quotas, 0
        self._longest, self._is_complete = ANCESTOR_SHIFT, True
        # For each stage its first step, and the trails of the states that it ends with.
        self._firsts: list[int] = []
        self._trails: list[np.ndarray] = []

    def run(self) -> Slices[Ending]:
        """Take the steps stage by stage."""
        first = 0
        while first < len(self._route.bit) and len(self._states):
            last = yield from self._stage(first)
            if last is None:
                return Ending(False)
            first = last + 1
        if not len(self._states):
            return Ending(self._is_complete)
        self._trails.append(self._states["trail"])
        return Ending(self._is_complete, int(self._trails[-1][0]) >> COST_SHIFT, self._exposed())

    def _stage(self, first: int) -> Slices[int | None]:
        """Run the stage that starts at `first`. Return its last step, or None if no step fits."""
        tables, count = self._tables, len(self._states)
        parts = 1 << (count // PART_SIZE).bit_length()
        written = np.bitwise_or.accumulate(self._route.written[first : first + self._longest])
        length = len(written)
        if parts > 1:
            sample = self._states[:: 1 + count // 256]
            held = np.bitwise_or.reduce(sample["covered"] | sample["needy"])
            fixed = np.bitwise_count(held & ~written)
            length = max(1, int((fixed >= FIXED_SHARE * np.bitwise_count(held)).sum()))
        starts = np.zeros(parts + 1, dtype=np.int64)
        compiled(split)(self._states, ~written[length - 1], starts, tables.before)
        self._remember(first, tables.before["trail"][:count].copy())
        yield 3 * CALL + LOOKUP * count
        while not (yield from self._advance(starts, first, first + length - 1)):
            if length == 1:
                return None
            self._longest = length = length // 2
        self._states = tables.after[: tables.progress[0]["size"]]
        has_surged = len(self._states) > 3 * self._beam
        self._longest = max(1, length - 1) if has_surged else min(self._longest + 1, ANCESTOR_SHIFT)
        if len(self._states) > self._beam:
            yield 3 * CALL + LOOKUP * len(self._states)
            self._keep_best()
        return first + length - 1

    def _advance(self, starts: np.ndarray, first: int, last: int) -> Slices[bool]:
        progress, fits = self._tables.progress, True
        progress[0] = first, last, 0, 0, 0
        while fits and progress[0]["part"] + 1 < len(starts):
            fits = compiled(advance)(
                self._route, self._memo, self._tables, starts, int(LONGEST_SLICE / LOOKUP)
            )
            yield CALL + 4 * STEP * int(progress[0]["steps"])
        return fits

    def _keep_best(self) -> None:
        scores = np.empty(len(self._states), dtype=np.int32)
        compiled(_score)(self._states, scores)
        best = np.argpartition(scores, self._beam)[: self._beam]
        self._states, self._is_complete = self._states.take(best), False

    def _remember(self, first: int, trails: np.ndarray) -> None:
        """Store the trails of a stage, and drop the earlier trails that have no descendants.

        This goes back stage by stage, until a stage is small or keeps most of its trails.
        """
        self._firsts.append(first)
        self._trails.append(trails)
        for later in range(len(self._trails) - 1, 0, -1):
            earlier = self._trails[later - 1]
            if len(earlier) < PART_SIZE:
                return
            kept = compiled(_forget)(earlier, self._trails[later], np.zeros(len(earlier), np.int32))
            self._trails[later - 1] = earlier[:kept].copy()
            if kept > 0.8 * len(earlier):
                return

    def _exposed(self) -> np.ndarray:
        exposed, number = np.zeros(len(self._route.bit), dtype=np.bool_), 0
        end = len(exposed)
        for first, trails in zip(self._firsts[::-1], self._trails[:0:-1], strict=True):
            trail = int(trails[number])
            exposed[first:end] = trail >> np.arange(first, end) % ANCESTOR_SHIFT & 1
            end, number = first, (trail & (1 << COST_SHIFT) - 1) >> ANCESTOR_SHIFT
        return exposed


@lean
def _score(states: np.ndarray, scores: np.ndarray) -> None:
    """Score each state by the sum of the squares of its spent quotas. Lower is better."""
    for number in range(len(states)):
        scores[number] = 0
        for quota in range(QUOTAS):
            scores[number] += (FULL - (states[number]["quotas"] >> 8 * quota & FULL)) ** 2


@lean
def _forget(earlier: np.ndarray, later: np.ndarray, place: np.ndarray) -> int:
    """Move the ancestors of `later` to the front of `earlier`, and return how many there are."""
    mask, kept = (1 << COST_SHIFT) - (1 << ANCESTOR_SHIFT), 0
    for trail in later:
        place[(trail & mask) >> ANCESTOR_SHIFT] = 1
    for number in range(len(earlier)):
        is_ancestor = place[number]
        earlier[kept], place[number] = earlier[number], kept
        kept += is_ancestor
    for number in range(len(later)):
        ancestor = place[(later[number] & mask) >> ANCESTOR_SHIFT]
        later[number] = later[number] & ~mask | ancestor << ANCESTOR_SHIFT
    return kept
