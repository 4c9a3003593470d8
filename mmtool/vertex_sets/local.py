"""This local search weights the rows that stay unhit (Cai and others 2013; Gao and others 2015).

The *walk* of `advance` keeps one column fewer than its best solution has. A move adds the best
column of a random unhit row, and drops a chosen column that is cheap to lose. Each row that is then
unhit gains weight, so that the search cannot avoid the hard rows for long.

On a large system that walk seldom gets back to a solution. The moves of `swap` always keep every
row hit. Most leave the size as it is, but they open the way for a move that makes it smaller.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.local.sets import IndexSet, discard, index_set, insert, pick
from mmtool.runtime.compiler.bits import random_below, widen
from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.runtime.work import tuned
from mmtool.vertex_sets.system import System, owners

# The column to drop is the cheapest of so many. More makes better moves, and fewer of them.
SAMPLE = tuned(64)

# Places in `Walk.tally`. `RELIEVED` is the cheapest chosen column that the last move made cheaper.
# `PRICE` is the score of the latest column that was dropped to make room.
BEST, CLOCK, RELIEVED, PRICE, STEPS = range(5)
_NOBODY = -1


class Walk(NamedTuple):
    """A walk has `chosen` columns without a conflict, which may leave rows `unhit`.

    - `hits` counts the chosen columns of each row. `owner` is the exclusive or of their numbers, so
      it names the column of a row that is hit once.
    - The `score` of a column is the weight of the rows that flipping it would hit, or leave unhit.
    - `flipped` is the time of a column's last flip.
    - A dropped column `is_awake` once one of its rows has become hit or unhit.
    - `differ` has the columns where `best`, the best solution, disagrees with `is_chosen`.
    """

    system: System
    is_chosen: np.ndarray
    chosen: IndexSet
    unhit: IndexSet
    hits: np.ndarray
    owner: np.ndarray
    weight: np.ndarray
    score: np.ndarray
    flipped: np.ndarray
    is_awake: np.ndarray
    evicted_by: np.ndarray
    best: np.ndarray
    differ: IndexSet
    random: np.ndarray
    tally: np.ndarray


def new_walk(system: System, start: np.ndarray, seed: int) -> Walk:
    """Start from a mask of columns without a conflict. No row may be empty."""
    rows, columns, width = system.rows, system.columns, len(start)
    is_hit = start[rows.column]
    hits = rows.sums(is_hit).astype(np.int32)
    owner = np.bitwise_xor.reduceat(rows.column * is_hit, rows.first[:-1])
    return Walk(
        system,
        start.copy(),
        index_set(start),
        index_set(hits == 0),
        hits,
        owner,
        np.ones(rows.height, np.int64),
        columns.sums(hits[columns.column] == start[owners(columns)]),
        np.zeros(width, np.int64),
        np.ones(width, np.bool_),
        np.full(width, _NOBODY),
        start.copy(),
        index_set(np.zeros(width, np.bool_)),
        np.random.default_rng(seed).integers(2**62, size=1),
        np.array([start.sum() if hits.all() else width + 1, 0, _NOBODY, 1, 0]),
    )


@lean
def advance(walk: Walk, steps: int, floor: int) -> None:
    """Take about so many steps, unless a solution of the size `floor` is found."""
    tally = walk.tally
    tally[STEPS] = 0
    while tally[STEPS] < steps:
        if not walk.unhit.size[0] and walk.chosen.size[0] < tally[BEST]:
            _keep(walk)
        if tally[BEST] <= floor:
            return
        tally[CLOCK] += 1
        added = _NOBODY
        if walk.unhit.size[0]:
            added = _best_to_add(walk, pick(walk.unhit, walk.random))
            _add(walk, added)
        if walk.chosen.size[0] >= tally[BEST]:
            dropped = _cheapest(walk, added)
            tally[PRICE] = walk.score[dropped]
            _flip(walk, dropped)
        _weigh_unhit_rows(walk)


@lean
def swap(walk: Walk, first: int, end: int) -> None:
    """Add each column of a range to the solution, and drop the columns that it makes needless.

    If it makes none needless, it is dropped again. The system must have no conflicts.
    """
    columns = walk.system.columns
    for column in range(first, end):
        if walk.is_chosen[column]:
            continue
        _flip(walk, column)
        for place in range(columns.first[column], columns.first[column + 1]):
            other = widen(walk.owner[columns.column[place]]) ^ column
            if walk.hits[columns.column[place]] == 2 and not walk.score[other]:
                _flip(walk, other)
        if not walk.score[column]:
            _flip(walk, column)
    _keep(walk)


@inlined
def _keep(walk: Walk) -> None:
    for place in range(walk.differ.size[0]):
        column = walk.differ.items[place]
        walk.best[column] = walk.is_chosen[column]
    walk.differ.size[0], walk.tally[BEST] = 0, walk.chosen.size[0]


@inlined
def _best_to_add(walk: Walk, row: int) -> int:
    """Return a column of the row: one that is awake, then of most gain, and then the oldest.

    One time in 256 it is a random one, since the walk could otherwise go round in a circle.
    """
    rows, best, most = walk.system.rows, _NOBODY, 0
    if not random_below(walk.random, 256):
        length = rows.first[row + 1] - rows.first[row]
        return widen(rows.column[rows.first[row] + random_below(walk.random, length)])
    for place in range(rows.first[row], rows.first[row + 1]):
        column = widen(rows.column[place])
        gain = walk.score[column] + (walk.is_awake[column] << 60)
        gain += _gain_by_evictions(walk, column)
        walk.tally[STEPS] += 2
        is_older = best != _NOBODY and walk.flipped[column] < walk.flipped[best]
        if best == _NOBODY or gain > most or (gain == most and is_older):
            best, most = column, gain
    return best


@inlined
def _gain_by_evictions(walk: Walk, column: int) -> int:
    """Return what adding a column gains by forcing out the chosen columns in conflict with it.

    Each one that goes saves the `PRICE` of dropping another. It also loses the rows that it alone
    hits, unless the new column hits them too.
    """
    _, columns, conflicts = walk.system
    gain, evicts = 0, False
    for place in range(conflicts.first[column], conflicts.first[column + 1]):
        other = conflicts.column[place]
        if walk.is_chosen[other]:
            gain += walk.tally[PRICE] - walk.score[other]
            walk.evicted_by[other], evicts = column, True
    end = columns.first[column + 1] if evicts else columns.first[column]
    for place in range(columns.first[column], end):
        row = columns.column[place]
        if walk.hits[row] == 1 and walk.evicted_by[walk.owner[row]] == column:
            gain += walk.weight[row]
    walk.tally[STEPS] += 2 * (conflicts.first[column + 1] - conflicts.first[column])
    return gain


@inlined
def _add(walk: Walk, column: int) -> None:
    """Choose a column, and drop those in conflict with it."""
    conflicts = walk.system.conflicts
    _flip(walk, column)
    for place in range(conflicts.first[column], conflicts.first[column + 1]):
        if walk.is_chosen[conflicts.column[place]]:
            _flip(walk, widen(conflicts.column[place]))


@inlined
def _is_cheaper(walk: Walk, column: int, other: int) -> bool:
    if other == _NOBODY or walk.score[column] < walk.score[other]:
        return True
    return walk.score[column] == walk.score[other] and walk.flipped[column] < walk.flipped[other]


@inlined
def _cheapest(walk: Walk, added: int) -> int:
    """Return a chosen column of little score, and not the one just `added` if there is another."""
    best, walk.tally[RELIEVED] = walk.tally[RELIEVED], _NOBODY
    if best != _NOBODY and (best == added or not walk.is_chosen[best]):
        best = _NOBODY
    for _ in range(min(SAMPLE, 2 * walk.chosen.size[0])):
        column = pick(walk.chosen, walk.random)
        if column != added and _is_cheaper(walk, column, best):
            best = column
    walk.tally[STEPS] += 2 * SAMPLE
    return added if best == _NOBODY else best


@lean
def _flip(walk: Walk, column: int) -> None:
    """Choose a column or drop it. Its own score stays, as a gain turns into a loss."""
    columns, change = walk.system.columns, -1 if walk.is_chosen[column] else 1
    walk.is_chosen[column], walk.flipped[column] = change > 0, walk.tally[CLOCK]
    _enter(walk.chosen, column, change > 0)
    _enter(walk.differ, column, walk.best[column] != walk.is_chosen[column])
    for place in range(columns.first[column], columns.first[column + 1]):
        row = widen(columns.column[place])
        others = walk.hits[row] - (change < 0)
        if others == 0:
            _enter(walk.unhit, row, change < 0)
            _spread(walk, row, -change * walk.weight[row])
            walk.score[column] += change * walk.weight[row]
        elif others == 1:
            owner = widen(walk.owner[row]) ^ (column if change < 0 else 0)
            walk.score[owner] -= change * walk.weight[row]
            if change > 0 and _is_cheaper(walk, owner, walk.tally[RELIEVED]):
                walk.tally[RELIEVED] = owner
        walk.hits[row] += change
        walk.owner[row] ^= column
    walk.is_awake[column] = False
    walk.tally[STEPS] += 3 * (columns.first[column + 1] - columns.first[column])


@inlined
def _enter(members: IndexSet, item: int, is_member: bool) -> None:
    if is_member:
        insert(members, item)
    else:
        discard(members, item)


@inlined
def _spread(walk: Walk, row: int, change: int) -> None:
    """Change the score of each column of a row, and wake them."""
    rows = walk.system.rows
    for place in range(rows.first[row], rows.first[row + 1]):
        walk.score[rows.column[place]] += change
        walk.is_awake[rows.column[place]] = True
    walk.tally[STEPS] += rows.first[row + 1] - rows.first[row]


@inlined
def _weigh_unhit_rows(walk: Walk) -> None:
    rows = walk.system.rows
    for number in range(walk.unhit.size[0]):
        row = walk.unhit.items[number]
        walk.weight[row] += 1
        for place in range(rows.first[row], rows.first[row + 1]):
            walk.score[rows.column[place]] += 1
        walk.tally[STEPS] += 1 + rows.first[row + 1] - rows.first[row]
