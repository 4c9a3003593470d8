"""This module finds greedy solutions of a system: a first one, and one from an LP's point.

Both functions return the mask of the chosen columns, or None if conflicts have left a row unhit.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import as_lists, inlined, lean, sized
from mmtool.vertex_sets.system import System


class _Choice(NamedTuple):
    """`hits` counts the `chosen` columns of each row, and each row has a `worth`.

    The `gain` of a column is the worth of its unhit rows. It is at most 0 once a column in conflict
    with it is chosen.
    """

    system: System
    order: np.ndarray
    worth: np.ndarray
    gain: np.ndarray
    hits: np.ndarray
    chosen: np.ndarray


def greedy_choice(system: System, large: bool) -> np.ndarray | None:
    """Take the columns that gain the most first.

    A short row is hard to hit later, so it is worth more. The inverse square of its length gives
    dominating sets that are about 5% smaller than with equal worths.
    """
    worth = 1 + 2**20 // system.rows.lengths.astype(np.int64) ** 2
    return _chosen(system, np.arange(system.columns.height), worth, 1 << 62, large)


def taken_in_order(system: System, order: np.ndarray) -> np.ndarray | None:
    """Take each column in turn if it hits a new row."""
    return _chosen(system, order, np.ones(system.rows.height, np.int64), 1, large=True)


def _chosen(
    system: System, order: np.ndarray, worth: np.ndarray, threshold: int, large: bool
) -> np.ndarray | None:
    gain, hits = system.columns.sums(worth[system.columns.column]), np.zeros(len(worth), np.int32)
    choice = _Choice(system, order, worth, gain, hits, np.zeros(len(order), np.bool_))
    choice = choice if large else as_lists(choice)
    sized(_choose, large)(choice, threshold)
    return np.asarray(choice.chosen, dtype=np.bool_) if np.all(choice.hits) else None


@lean
def _choose(choice: _Choice, threshold: int) -> None:
    """Take the columns whose gain reaches the threshold, pass by pass. Then drop the spare ones.

    After each pass the threshold falls to a sixteenth below the highest gain seen. That takes the
    place of a priority queue.
    """
    while threshold:
        highest = 0
        for column in choice.order:
            if choice.gain[column] >= threshold:
                _take(choice, column)
            highest = max(highest, choice.gain[column])
        threshold = highest - (highest >> 4)
    for place in range(len(choice.order) - 1, -1, -1):
        if choice.chosen[choice.order[place]]:
            _drop_if_spare(choice, choice.order[place])


@inlined
def _take(choice: _Choice, column: int) -> None:
    rows, columns, conflicts = choice.system
    choice.chosen[column] = True
    for place in range(columns.first[column], columns.first[column + 1]):
        row = columns.column[place]
        choice.hits[row] += 1
        if choice.hits[row] == 1:
            for entry in range(rows.first[row], rows.first[row + 1]):
                choice.gain[rows.column[entry]] -= choice.worth[row]
    for place in range(conflicts.first[column], conflicts.first[column + 1]):
        choice.gain[conflicts.column[place]] = 0


@inlined
def _drop_if_spare(choice: _Choice, column: int) -> None:
    columns = choice.system.columns
    for place in range(columns.first[column], columns.first[column + 1]):
        if choice.hits[columns.column[place]] == 1:
            return
    choice.chosen[column] = False
    for place in range(columns.first[column], columns.first[column + 1]):
        choice.hits[columns.column[place]] -= 1
