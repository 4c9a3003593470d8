"""Counting the ways to each state of the frontier, by the number of edges taken.

A step writes each move as one integer, a *word*, with the new state in the high bits and the index
of the old state below it. Sorting the words brings the moves into one state together in a *run*,
whose counts are then added.

A table that outgrows the memory is cut in two, and the halves are finished in turn. This is valid
because counts are only ever added. So the dynamic program turns gradually into a search.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mmtool.matching.counting import Tick
from mmtool.matching.counting.frontier import NO_EDGE, Step, moves
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, inlined, is_loaded, lean, sized
from mmtool.runtime.work import tuned

# States are moved in blocks of so many. More needs fewer calls, and outgrows the processor's cache.
BLOCK = tuned(1 << 15)
# All tables together take at most so many bytes. The interpreter and numba need the rest of 4 GB.
MEMORY = 3_300_000_000
# A step of at most this many bytes is taken even if MEMORY is used up.
LEAST_MEMORY = 1_000_000

LIMB_BITS = 62
_WORD_BITS = 63
_STATE_BYTES = 16


class Table(NamedTuple):
    """Row `starts[i] + j` of `counts` has the ways to `states[i]` with `fewest[i] + j` edges.

    A row is one number, in limbs of LIMB_BITS, the lowest first. The states are sorted.
    """

    states: np.ndarray
    fewest: np.ndarray
    starts: np.ndarray
    counts: np.ndarray

    def part(self, first: int, end: int) -> Table:
        """Copy a range of the states."""
        starts = self.starts[first : end + 1]
        own = self.states[first:end].copy(), self.fewest[first:end].copy()
        return Table(*own, starts - starts[0], self.counts[starts[0] : starts[-1]].copy())


class Counting:
    """Counts one component after another. Unless `by_size`, every matching has the size 0."""

    def __init__(self, by_size: bool, tick: Tick) -> None:
        self._by_size, self._tick, self._words = by_size, tick, 0

    def count(self, steps: list[Step]) -> Counter[int]:
        """Return the number of maximal matchings of each size."""
        table = Table(
            np.zeros(1, np.int64),
            np.zeros(1, np.int32),
            np.arange(2, dtype=np.int32),
            np.ones((1, 1), np.int64),
        )
        found, waiting, done = Counter[int](), [(0, 1.0, table)], 0.0
        while waiting:
            number, share, table = waiting.pop()
            held = sum(_bytes(other) for _, _, other in waiting)
            while number < len(steps) and len(table.states):
                size = len(table.states)
                state = f"vertex {number + 1} of {len(steps)}, {size:,} states"
                tick = partial(self._tick, state + (f", {done:.1%} of the parts" * (share < 1)))
                room = max(MEMORY - held - _bytes(table), LEAST_MEMORY)
                if after := self._advanced(table, steps[number], room, tick):
                    table, number = after, number + 1
                    continue
                if size == 1:
                    raise MemoryError
                share /= 2
                waiting.append((number, share, table.part(size // 2, size)))
                table, held = table.part(0, size // 2), held + _bytes(waiting[-1][2])
            done += share
            for row, limbs in enumerate(table.counts.tolist()):
                ways = sum(limb << LIMB_BITS * place for place, limb in enumerate(limbs))
                found[int(table.fewest[0]) + row] += ways
        return +found

    def _advanced(
        self, old: Table, step: Step, room: int, tick: Callable[[], None]
    ) -> Table | None:
        """Return the table after the step, or None if that takes more than `room` bytes."""
        shift = len(old.states).bit_length() + 1
        listed = self._sorted_moves(old.states, step, shift, room, tick)
        if listed is None:
            return None
        words, names = listed
        self._words += len(words) + old.counts.size
        large = self._words > 25 * INTERPRETED_EDGES or is_loaded(_add_runs)
        size = sized(_count_runs, large)(words, shift)
        room -= words.nbytes + _STATE_BYTES * size + (0 if names is None else names.nbytes)
        if room < 0:
            return None
        heads = np.empty(size, np.int64), np.empty(size, np.int32), np.zeros(size + 1, np.int32)
        rows = sized(_lay_out, large)(words, shift, old, Table(*heads, old.counts))
        limbs = old.counts.shape[1]
        while 8 * rows * limbs <= room:
            tick()
            new = Table(*heads, np.zeros((rows, limbs), np.int64))
            if sized(_add_runs, large)(words, shift, old, new):
                return new if names is None else new._replace(states=names)
            limbs += 1
            del new
        return None

    def _sorted_moves(
        self, states: np.ndarray, step: Step, shift: int, room: int, tick: Callable[[], None]
    ) -> tuple[np.ndarray, np.ndarray | None] | None:
        """Return the sorted words of all moves and a table of states, or None for lack of `room`.

        A word has the new state, the index of the old state, and a bit for an edge taken. If the
        new state does not fit, its rank in the table stands for it. Otherwise the table is None.
        """
        is_ranked = step.bits + shift > _WORD_BITS
        most = min(len(states) * (1 + len(step.partners)), room // (64 if is_ranked else 12))
        words, end = np.empty(most, np.int64), 0
        targets = np.empty(most if is_ranked else 0, np.int64)
        for first in range(0, len(states), BLOCK):
            tick()
            for edge, sources, reached in moves(step, states[first : first + BLOCK]):
                start, end = end, end + len(sources)
                if end > most:
                    return None
                words[start:end] = 2 * sources + (2 * first + (self._by_size and edge != NO_EDGE))
                if is_ranked:
                    targets[start:end] = reached
                else:
                    words[start:end] |= reached << shift
        words, names = words[:end], None
        if is_ranked:
            names, ranks = np.unique(targets[:end], return_inverse=True)
            words |= ranks << shift
        words.sort(kind="stable")  # It merges the long sorted runs, ten times faster.
        return words, names


def _bytes(table: Table) -> int:
    return sum(array.nbytes for array in table)


@lean
def _count_runs(words: np.ndarray, shift: int) -> int:
    runs = min(len(words), 1)
    for move in range(1, len(words)):
        runs += int(words[move] >> shift != words[move - 1] >> shift)
    return runs


@inlined
def _source(word: int, shift: int) -> int:
    return (word & ((1 << shift) - 1)) >> 1


@lean
def _lay_out(words: np.ndarray, shift: int, old: Table, new: Table) -> int:
    """Fill in all of the new table but its counts, and return the number of their rows."""
    move = rows = 0
    for target in range(len(new.states)):
        state, low, high = words[move] >> shift, 1 << 31, 0
        while move < len(words) and words[move] >> shift == state:
            source = _source(words[move], shift)
            fewest = int(old.fewest[source] + (words[move] & 1))
            low = min(low, fewest)
            high = max(high, fewest + int(old.starts[source + 1] - old.starts[source]))
            move += 1
        rows += high - low
        new.states[target], new.fewest[target], new.starts[target + 1] = state, low, rows
    return rows


@lean
def _add_runs(words: np.ndarray, shift: int, old: Table, new: Table) -> bool:
    """Add each move's counts to its new state's. Return False if they need another limb."""
    target, limbs = 0, old.counts.shape[1]
    for word in words:
        target += int(word >> shift != new.states[target])
        source = _source(word, shift)
        into = new.starts[target] + old.fewest[source] + (word & 1) - new.fewest[target]
        for row in range(old.starts[source], old.starts[source + 1]):
            carry = 0
            for limb in range(limbs):
                total = new.counts[into, limb] + old.counts[row, limb] + carry
                new.counts[into, limb], carry = total & ((1 << LIMB_BITS) - 1), total >> LIMB_BITS
            if carry:
                if limbs == new.counts.shape[1]:
                    return False
                new.counts[into, limbs] += carry
            into += 1
    return True
