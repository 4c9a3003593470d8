"""Good sets in a few passes over the graph: a greedy choice, and then swaps of single vertices.

A swap never makes the set worse. Most leave its size as it is, and so open the way for one that
gains. A vertex cover is handled as its complement, which is an independent set.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.jit import inlined, lean, sized


class Choice(NamedTuple):
    """A set of vertices, with what it dominates. Only `allowed` vertices may be `chosen`.

    `dominators[v]` counts the chosen vertices in the closed neighbourhood of v, and `owner[v]` is
    their exclusive or. So if there is one, the owner is that vertex, and v is said to be
    *private* to it. `private` counts those for each chosen vertex. `tally` is 0 between steps.
    """

    near: Sparse
    allowed: np.ndarray
    chosen: np.ndarray
    dominators: np.ndarray
    owner: np.ndarray
    private: np.ndarray
    tally: np.ndarray


def empty_choice(near: Sparse, allowed: np.ndarray) -> Choice:
    """Return the empty set."""
    numbers = np.zeros((4, near.height), dtype=np.int32)
    return Choice(near, allowed, np.zeros(near.height, dtype=np.bool_), *numbers)


def choose_by_degree(choice: Choice, most_first: bool, large: bool) -> None:
    """Extend the empty set to an independent one that no allowed vertex can join."""
    sizes = np.diff(choice.near.first)
    order = np.argsort(-sizes if most_first else sizes, kind="stable")
    sized(_take_undominated, large)(choice, order)


def dominate_greedily(choice: Choice, independent: bool, large: bool) -> None:
    """Extend the empty set by the vertices that dominate most, as long as any is of use.

    A vertex with few neighbours is hard to dominate later, so it is worth more. The inverse square
    of its neighbourhood's size gives sets that are about 5% smaller than with equal worths.
    """
    near = choice.near
    worth = 1 + 2**20 // np.diff(near.first).astype(np.int64) ** 2
    sized(_take_greatest_gains, large)(choice, worth, near.sums(worth[near.column]), independent)


@inlined
def _flip(choice: Choice, vertex: int) -> None:
    """Put a vertex into the set, or take it out."""
    near, change = choice.near, -1 if choice.chosen[vertex] else 1
    choice.chosen[vertex] = change > 0
    for place in range(near.first[vertex], near.first[vertex + 1]):
        other = near.column[place]
        if choice.dominators[other] == 1:
            choice.private[choice.owner[other]] -= 1
        choice.dominators[other] += change
        choice.owner[other] ^= vertex
        if choice.dominators[other] == 1:
            choice.private[choice.owner[other]] += 1


@lean
def _take_undominated(choice: Choice, order: np.ndarray) -> None:
    for vertex in order:
        if choice.allowed[vertex] and not choice.dominators[vertex]:
            _flip(choice, vertex)


@lean
def _take_greatest_gains(
    choice: Choice, worth: np.ndarray, gain: np.ndarray, independent: bool
) -> None:
    """Invariant: a vertex's gain is the worth of the undominated vertices that it would dominate.

    A threshold that falls by a sixteenth in each pass takes the place of a priority queue.
    """
    threshold = 1 << 62
    while threshold:
        highest = 0
        for vertex in range(len(gain)):
            if choice.allowed[vertex] and not (independent and choice.dominators[vertex]):
                if gain[vertex] >= threshold:
                    _lower_gains(choice, vertex, worth, gain)
                    _flip(choice, vertex)
                highest = max(highest, gain[vertex])
        threshold = highest - (highest >> 4)
    for vertex in range(len(gain)):
        if choice.chosen[vertex] and not choice.private[vertex]:
            _flip(choice, vertex)


@inlined
def _lower_gains(choice: Choice, vertex: int, worth: np.ndarray, gain: np.ndarray) -> None:
    """Take the vertices that `vertex` is about to dominate out of the gains of their neighbours."""
    near = choice.near
    for place in range(near.first[vertex], near.first[vertex + 1]):
        other = near.column[place]
        if not choice.dominators[other]:
            for beyond in range(near.first[other], near.first[other + 1]):
                gain[near.column[beyond]] -= worth[other]


@lean
def swap_independent(choice: Choice) -> None:
    """Let each vertex join an independent set if at most one chosen vertex has to leave for it."""
    for vertex in range(len(choice.chosen)):
        if not choice.chosen[vertex] and choice.dominators[vertex] == 1:
            _flip(choice, choice.owner[vertex])
            _flip(choice, vertex)
    for vertex in range(len(choice.chosen)):
        if not choice.dominators[vertex]:
            _flip(choice, vertex)


@lean
def swap_dominating(choice: Choice) -> None:
    """Let each vertex join a dominating set if that leaves a chosen one nothing to dominate."""
    near = choice.near
    for vertex in range(len(choice.chosen)):
        spare = -1 if choice.chosen[vertex] else _made_spare(choice, vertex)
        if spare < 0:
            continue
        _flip(choice, vertex)
        _flip(choice, spare)
        # Any further spare vertex shares the domination of some vertex with the newcomer alone.
        for place in range(near.first[vertex], near.first[vertex + 1]):
            other = near.column[place]
            if choice.dominators[other] == 2 and not choice.private[choice.owner[other] ^ vertex]:
                _flip(choice, choice.owner[other] ^ vertex)


@inlined
def _made_spare(choice: Choice, vertex: int) -> int:
    """Return a chosen vertex whose private vertices `vertex` dominates too, or else -1."""
    near, spare = choice.near, -1
    for place in range(near.first[vertex], near.first[vertex + 1]):
        if choice.dominators[near.column[place]] == 1:
            owner = choice.owner[near.column[place]]
            choice.tally[owner] += 1
            if choice.tally[owner] == choice.private[owner]:
                spare = owner
    for place in range(near.first[vertex], near.first[vertex + 1]):
        if choice.dominators[near.column[place]] == 1:
            choice.tally[choice.owner[near.column[place]]] = 0
    return spare
