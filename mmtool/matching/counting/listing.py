"""Every cheapest maximal matching of a narrow graph, without a dead end.

One pass finds the least cost of each state, and keeps the moves that attain it. Each way back along
those moves, from the last state to the first, is an optimum.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmtool.matching.counting import Tick
from mmtool.matching.counting.frontier import NO_EDGE, Step, moves

# A move takes so many bytes while its step is being sorted.
_BYTES_IN_PASSING = 60


class Layer(NamedTuple):
    """The cheapest moves into state `i` are `starts[i]` to `starts[i + 1]`."""

    starts: np.ndarray
    sources: np.ndarray
    edges: np.ndarray


def cheapest_moves(
    steps: list[Step], costs: np.ndarray, room: int, tick: Tick
) -> list[Layer] | None:
    """Return a layer for each step, or None if they need more than `room` bytes."""
    states, least, layers = np.zeros(1, np.int64), np.zeros(1, costs.dtype), []
    for number, step in enumerate(steps, 1):
        tick(f"vertex {number} of {len(steps)}, {len(states):,} states")
        if len(states) * (1 + len(step.partners)) * _BYTES_IN_PASSING > 2 * room:
            return None
        parts = [
            (
                reached,
                least[sources] + (0 if edge == NO_EDGE else costs[edge]),
                sources.astype(np.int32),
                np.full(len(sources), edge, np.int32),
            )
            for edge, sources, reached in moves(step, states)
        ]
        reached, paid, sources, edges = map(np.concatenate, zip(*parts, strict=True))
        del parts
        order = np.argsort(reached, kind="stable")
        reached, paid = reached[order], paid[order]
        firsts = np.flatnonzero(np.diff(reached, prepend=-1))
        states, least = reached[firsts], np.minimum.reduceat(paid, firsts)
        tight = np.flatnonzero(paid == np.repeat(least, np.diff(firsts, append=len(paid))))
        starts = np.searchsorted(tight, np.append(firsts, len(paid))).astype(np.int32)
        layers.append(Layer(starts, sources[order[tight]], edges[order[tight]]))
        room -= size_of(layers[-1:])
    return layers


def size_of(layers: list[Layer]) -> int:
    """Return the bytes that the layers take."""
    return sum(array.nbytes for layer in layers for array in layer)


def ways_back(layers: list[Layer]) -> Iterator[tuple[int, ...]]:
    """Yield the edges of each optimum."""
    taken, stack = [NO_EDGE] * (len(layers) + 1), [(len(layers), 0, NO_EDGE)]
    while stack:
        depth, state, taken[depth] = stack.pop()
        if not depth:
            yield tuple(edge for edge in taken if edge != NO_EDGE)
            continue
        starts, sources, edges = layers[depth - 1]
        for move in range(starts.item(state), starts.item(state + 1)):
            stack.append((depth - 1, sources.item(move), edges.item(move)))
