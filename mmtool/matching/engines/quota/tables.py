"""Taking a table of states through a *stage* of several steps.

Two states can only become the same if they agree in the bits that the stage does not write. So the
table is split into *parts* by a hash of those bits, and each part goes through all the steps by
itself, in the processor's cache.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.quota.moves import (
    ANCESTOR_SHIFT,
    COST_SHIFT,
    MOST_MOVES,
    ROWS_READ,
    STATE,
    Memo,
    find_pattern,
    learn_pattern,
    mixed,
)
from mmtool.matching.engines.quota.route import Route
from mmtool.runtime.compiler.bits import unsigned
from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.runtime.work import tuned

# States with the same covered and needy bits are merged after so many steps. More saves looking for
# them, and carries them for longer.
MERGE_EVERY = tuned(4)
# A part is too big if working out its moves reads more rows than this, which keeps a slice short.
MOST_ROWS_READ = 2 * 10**7

# The top bit of each byte.
OVERDRAWN = -0x7F7F7F7F7F7F7F80
# The stage has the steps `first` to `last`. The parts before `part` have become `size` states.
PROGRESS = np.dtype([(name, np.int64) for name in ("first", "last", "part", "size", "steps")])
# The moves `move` to `end` of a state that are still to be made. A queue takes BATCH states.
ENTRY = np.dtype([(name, np.uint32) for name in ("state", "move", "end")])
BATCH = 256


class Tables(NamedTuple):
    """Part p of a stage reads `before[starts[p]:starts[p + 1]]`, and appends its result to `after`.

    `progress` says how far the stage has come. The other arrays are working space.
    """

    progress: np.ndarray
    before: np.ndarray
    after: np.ndarray
    scratch: np.ndarray
    cells: np.ndarray
    queue: np.ndarray


def new_tables(room: int, part_room: int) -> Tables:
    """Reserve room for so many states. Pages that a pass does not reach are never touched."""
    before, after = np.empty((2, room), dtype=STATE)
    queue = np.empty(BATCH * MOST_MOVES + 1, dtype=ENTRY)
    scratch = np.empty((2, part_room + len(queue)), dtype=STATE)
    cells = np.empty(8 << scratch.shape[1].bit_length(), dtype=np.uint32)
    return Tables(np.zeros(1, dtype=PROGRESS), before, after, scratch, cells, queue)


@lean
def split(states: np.ndarray, fixed: int, starts: np.ndarray, target: np.ndarray) -> None:
    """Sort states into parts by their `fixed` bits. `starts` has 2 ** k + 1 zeros."""
    parts = len(starts) - 1
    for state in states:
        starts[mixed(state["covered"] & fixed, state["needy"] & fixed) >> 44 & parts - 1] += 1
    for part in range(parts):
        starts[part + 1] += starts[part]
    for state in states:
        part = mixed(state["covered"] & fixed, state["needy"] & fixed) >> 44 & parts - 1
        starts[part] -= 1
        target[starts[part]] = state


@lean
def advance(route: Route, memo: Memo, tables: Tables, starts: np.ndarray, step_limit: int) -> bool:
    """Go on with a stage for about `step_limit` elementary steps. Return False if it is too big."""
    progress, scratch = tables.progress[0], tables.scratch
    progress["steps"] = 0
    while progress["part"] + 1 < len(starts) and progress["steps"] < step_limit:
        memo.tally[ROWS_READ] = 0
        start, side = starts[progress["part"]], 0
        count = starts[progress["part"] + 1] - start
        if count > scratch.shape[1]:
            return False
        for number in range(count):
            scratch[0, number] = tables.before[start + number]
            cost = scratch[0, number]["trail"] >> COST_SHIFT << COST_SHIFT
            scratch[0, number]["trail"] = cost | start + number << ANCESTOR_SHIFT
        for step in range(progress["first"], progress["last"] + 1):
            progress["steps"] += count + 4
            count, side = _move(route, memo, tables, step, side, count), 1 - side
            if count < 0:
                return False
            if (progress["last"] - step) % MERGE_EVERY == 0:
                count = _merge(scratch[side], count, tables.cells)
        if progress["size"] + count > len(tables.after):
            return False
        for number in range(count):
            tables.after[progress["size"] + number] = scratch[side, number]
        progress["size"] += count
        progress["part"] += 1
        progress["steps"] += memo.tally[ROWS_READ]
    return True


@inlined
def _move(route: Route, memo: Memo, tables: Tables, step: int, side: int, count: int) -> int:
    """Make every move that the quotas allow. Return their number, or -1 if the part is too big.

    The moves go through a queue, because a loop over those of each state would be mispredicted.
    """
    states, target, read = tables.scratch[side], tables.scratch[1 - side], route.read[step]
    queue, done, top = tables.queue, 0, 0
    while done < count:
        size = 0
        for number in range(unsigned(done), unsigned(min(done + BATCH, count))):
            covered, needy = states[number]["covered"] & read, states[number]["needy"] & read
            pattern = memo.cells[find_pattern(memo, step, covered, needy)]
            if pattern["step"] < 0:
                if size:  # Learning may empty the memo, to which the queue refers.
                    break
                pattern = memo.cells[learn_pattern(route, memo, step, covered, needy)]
            entry = queue[unsigned(size)]
            entry["state"], entry["move"], entry["end"] = number, pattern["start"], pattern["end"]
            size, done = size + (pattern["start"] < pattern["end"]), done + 1
        if top + len(queue) > len(target) or memo.tally[ROWS_READ] > MOST_ROWS_READ:
            return -1
        top = _drain(queue, size, states, memo.moves, ~route.bit[step], target, top)
    return top


@inlined
def _drain(
    queue: np.ndarray,
    size: int,
    states: np.ndarray,
    moves: np.ndarray,
    kept: int,
    target: np.ndarray,
    top: int,
) -> int:
    """Make the move of each entry, and queue the same state's next one. Return the new `top`."""
    place = 0
    while place < size:
        entry, child = queue[unsigned(place)], target[unsigned(top)]
        number, turn, end = entry["state"], entry["move"], entry["end"]
        state, move = states[number], moves[turn]
        left = state["quotas"] - move["quotas"]
        child["covered"] = state["covered"] & kept | move["covered"]
        child["needy"] = state["needy"] & kept & ~move["covered"] | move["needy"]
        child["quotas"], child["trail"] = left, state["trail"] + move["trail"]
        following = queue[unsigned(size)]
        following["state"], following["move"], following["end"] = number, turn + 1, end
        place, size, top = place + 1, size + (turn + 1 < end), top + (left & OVERDRAWN == 0)
    return top


@inlined
def _merge(states: np.ndarray, count: int, cells: np.ndarray) -> int:
    """Keep the cheapest state of each kind, and return how many there are.

    A cell holds 1 more than the number of a state that is kept, or 0.
    """
    bits, top = 2, 0
    while 1 << bits < 4 * count:
        bits += 1
    for cell in range(1 << bits):
        cells[cell] = 0
    for number in range(count):
        covered, needy = states[number]["covered"], states[number]["needy"]
        cell = mixed(covered, needy) >> 64 - bits & (1 << bits) - 1
        while cells[cell]:
            twin = states[cells[cell] - 1]
            if twin["covered"] == covered and twin["needy"] == needy:
                break
            cell = cell + 1 & (1 << bits) - 1
        if not cells[cell]:
            states[top], cells[cell] = states[number], top + 1
            top += 1
        elif states[number]["trail"] < states[cells[cell] - 1]["trail"]:
            states[cells[cell] - 1] = states[number]
    return top
