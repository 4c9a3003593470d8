"""These branch and bound searches keep sets as bits. They suit small or dense systems.

Each search can pause after any node, and goes on from the arrays of its `Stack`. Level d of the
stack has made d choices. The columns that it may still choose are `free`. Of those, the `pending`
ones are still to be tried as its next choice.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.bits import lowest_bit, popcount
from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.vertex_sets.system import System

# A word has this many bits in use, so that none is negative.
WORD = 62
# A search returns one of these.
PAUSED, IMPROVED, EXHAUSTED = 0, 1, 2
# Places in `Stack.tally`. A level is `NEW` until it has worked out what is pending.
DEPTH, NEW, STEPS = 0, 1, 2
# `_may_suffice` adds up fractions 1 / g as multiples of 1 / `_WHOLE`, rounded down. Every g up
# to 16 divides this number.
_WHOLE = 720_720
_NONE = -1


class Stack(NamedTuple):
    """The system in the form of bitsets, and the levels of the search.

    `hits` has the rows of each column, `members` the columns of each row, and `excludes` the
    conflicts of each column. In the search for a cover, `excludes` has the neighbours of each
    vertex instead. `path` has the choices, and `unhit` the rows that they leave on each level.
    `scratch` is one set of working space. `last_with_gain` and `earlier` are the linked lists of
    `_may_suffice`.
    """

    hits: np.ndarray
    members: np.ndarray
    excludes: np.ndarray
    free: np.ndarray
    pending: np.ndarray
    unhit: np.ndarray
    path: np.ndarray
    scratch: np.ndarray
    last_with_gain: np.ndarray
    earlier: np.ndarray
    tally: np.ndarray


def new_stack(width: int, height: int, is_cover: bool) -> Stack:
    """Return room for systems of up to so many columns and rows."""
    height = 0 if is_cover else height
    words, row_words = width // WORD + 1, height // WORD + 1
    shapes = [(width, row_words), (height, words), (width, words)]
    shapes += [(width + 2, words), (width + 2, words), (width + 2, row_words)]
    sizes = width + 1, max(words, row_words), height + 1, width, 3
    return Stack(*(np.zeros(shape, dtype=np.int64) for shape in (*shapes, *sizes)))


@inlined
def _add(bits: np.ndarray, member: int) -> None:
    bits[member // WORD] |= 1 << member % WORD


@inlined
def _remove(bits: np.ndarray, member: int) -> None:
    bits[member // WORD] &= ~(1 << member % WORD)


@inlined
def _clear(bits: np.ndarray) -> None:
    for word in range(len(bits)):
        bits[word] = 0


@inlined
def _shared(one: np.ndarray, other: np.ndarray) -> int:
    """Count the members that two sets have in common."""
    count = 0
    for word in range(len(one)):
        count += popcount(one[word] & other[word])
    return count


@lean
def load(stack: Stack, system: System, span: np.ndarray, is_cover: bool) -> None:
    """Start on a block of a system. `span` has its first column and row, and then their ends."""
    rows, conflicts, left, top = system.rows, system.conflicts, span[0], span[1]
    stack.tally[DEPTH], stack.tally[NEW] = 0, 1
    _clear(stack.free[0])
    _clear(stack.unhit[0])
    for column in range(span[2] - left):
        _clear(stack.hits[column])
        _clear(stack.excludes[column])
        _add(stack.free[0], column)
        for place in range(conflicts.first[left + column], conflicts.first[left + column + 1]):
            _add(stack.excludes[column], conflicts.column[place] - left)
    for row in range(span[3] - top):
        first, end = rows.first[top + row], rows.first[top + row + 1]
        if is_cover:
            u, v = rows.column[first] - left, rows.column[end - 1] - left
            _add(stack.excludes[u], v)
            _add(stack.excludes[v], u)
        else:
            _clear(stack.members[row])
            _add(stack.unhit[0], row)
            for place in range(first, end):
                _add(stack.members[row], rows.column[place] - left)
                _add(stack.hits[rows.column[place] - left], row)


@lean
def search(stack: Stack, is_cover: bool, record: int, steps: int) -> int:
    """Look for a `path` that beats the length `record`, for about so many steps.

    For a cover, which must have no row of one vertex, the path is the independent set that is left
    out, and must be longer. Otherwise it is the solution, and must be shorter.
    """
    tally = stack.tally
    tally[STEPS] = 0
    while tally[STEPS] < steps:
        depth = tally[DEPTH]
        if tally[NEW]:
            if is_cover and depth > record:
                return IMPROVED
            if (
                not is_cover
                and depth < record
                and not _shared(stack.unhit[depth], stack.unhit[depth])
            ):
                return IMPROVED
            if is_cover:
                _pend_beyond_cliques(stack, depth, record - depth)
            else:
                _pend_hardest_row(stack, depth, record - depth - 1)
        choice = _last_pending(stack, depth) if is_cover else _best_pending(stack, depth)
        if choice != _NONE:
            _descend(stack, depth, choice)
        elif depth:
            tally[DEPTH], tally[NEW] = depth - 1, 0
        else:
            return EXHAUSTED
    return PAUSED


@inlined
def _descend(stack: Stack, depth: int, choice: int) -> None:
    """Choose a column and go down a level.

    The levels below try every solution with this column, so it is no longer free on this level.
    """
    free, below, excluded = stack.free[depth], stack.free[depth + 1], stack.excludes[choice]
    _remove(stack.pending[depth], choice)
    _remove(free, choice)
    for word in range(len(free)):
        below[word] = free[word] & ~excluded[word]
    unhit, below, hit = stack.unhit[depth], stack.unhit[depth + 1], stack.hits[choice]
    for word in range(len(unhit)):
        below[word] = unhit[word] & ~hit[word]
    stack.path[depth], stack.tally[DEPTH], stack.tally[NEW] = choice, depth + 1, 1
    stack.tally[STEPS] += 8 + len(free) + len(unhit)


@inlined
def _pend_beyond_cliques(stack: Stack, depth: int, room: int) -> None:
    """Cover some free vertices by `room` cliques, and make the other free vertices pending.

    An independent set has at most one vertex of each clique. So it can only grow by more than
    `room` vertices if it takes a pending one.
    """
    pending, free, fitting = stack.pending[depth], stack.free[depth], stack.scratch
    words, left = len(free), _shared(free, free)
    for word in range(words):
        pending[word] = free[word]
    while room and left > room:
        for word in range(words):
            fitting[word] = pending[word]
        for word in range(words):
            while fitting[word]:
                bit = lowest_bit(fitting[word])
                pending[word] ^= 1 << bit
                near, left = stack.excludes[WORD * word + bit], left - 1
                for later in range(word, words):
                    fitting[later] &= near[later]
                stack.tally[STEPS] += 1 + words - word
        room -= 1
    if left <= room:
        _clear(pending)


@inlined
def _last_pending(stack: Stack, depth: int) -> int:
    """Return the last pending vertex. The vertices of many neighbours come last."""
    pending = stack.pending[depth]
    for word in range(len(pending) - 1, -1, -1):
        bits = pending[word]
        while bits & (bits - 1):
            bits &= bits - 1
        if bits:
            return WORD * word + lowest_bit(bits)
    return _NONE


@inlined
def _best_pending(stack: Stack, depth: int) -> int:
    """Return the pending column that hits the most unhit rows."""
    pending, best, most = stack.pending[depth], _NONE, 0
    for word in range(len(pending)):
        bits = pending[word]
        while bits:
            column, bits = WORD * word + lowest_bit(bits), bits & (bits - 1)
            gain = _shared(stack.unhit[depth], stack.hits[column])
            if gain > most:
                best, most = column, gain
    return best


@inlined
def _pend_hardest_row(stack: Stack, depth: int, room: int) -> None:
    """Find the unhit row with the fewest free columns, and make those columns pending.

    Nothing is pending if `room` more columns cannot hit all the unhit rows.
    """
    pending, free, unhit = stack.pending[depth], stack.free[depth], stack.unhit[depth]
    _clear(pending)
    if room <= 0 or not _may_suffice(stack, depth, room):
        return
    hardest, fewest = _NONE, len(stack.path)
    for word in range(len(unhit)):
        bits = unhit[word]
        while bits:
            row, bits = WORD * word + lowest_bit(bits), bits & (bits - 1)
            count = _shared(free, stack.members[row])
            stack.tally[STEPS] += len(free)
            if count < fewest:
                hardest, fewest = row, count
    for word in range(len(free)):
        pending[word] = free[word] & stack.members[hardest][word]


@inlined
def _may_suffice(stack: Stack, depth: int, room: int) -> bool:
    """Return False if `room` more free columns are sure not to hit all the unhit rows.

    The gain of a column is its number of unhit rows. An unhit row costs at least 1 / g of a column,
    where g is the greatest gain among its free columns. The columns of each gain form a list, which
    starts in `last_with_gain` and goes on in `earlier`. A link is the column plus 1, and 0 ends the
    list.
    """
    free, unhit, unpriced, highest = stack.free[depth], stack.unhit[depth], stack.scratch, 0
    for word in range(len(free)):
        bits = free[word]
        while bits:
            column, bits = WORD * word + lowest_bit(bits), bits & (bits - 1)
            gain = _shared(unhit, stack.hits[column])
            if gain:
                stack.earlier[column] = stack.last_with_gain[gain]
                stack.last_with_gain[gain], highest = column + 1, max(highest, gain)
            stack.tally[STEPS] += 2 * len(unhit)
    for word in range(len(unhit)):
        unpriced[word] = unhit[word]
    cost, left = 0, _shared(unhit, unhit)
    for gain in range(highest, 0, -1):
        link, stack.last_with_gain[gain], priced = stack.last_with_gain[gain], 0, 0
        while link and priced < left:
            hit = stack.hits[link - 1]
            for word in range(len(unhit)):
                priced += popcount(unpriced[word] & hit[word])
                unpriced[word] &= ~hit[word]
            link = stack.earlier[link - 1]
        cost, left = cost + priced * (_WHOLE // gain), left - priced
    return not left and cost <= room * _WHOLE


@lean
def mark_path(stack: Stack, is_cover: bool, chosen: np.ndarray, first: int, end: int) -> None:
    """Write the solution that the path stands for into a range of `chosen`."""
    for column in range(first, end):
        chosen[column] = is_cover
    for depth in range(stack.tally[DEPTH]):
        chosen[first + stack.path[depth]] = not is_cover
