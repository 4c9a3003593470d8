"""The states of the frontier, and how deciding a vertex changes them.

A state has two bits for each vertex of the frontier, the next to be decided lowest: 0 if it is
free, NEEDY if it must be matched because a neighbour is exposed, and TAKEN if it is matched. Each
maximal matching is exactly one sequence of moves from the empty state back to it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmtool.matching.counting import Tick, ticking

NEEDY, TAKEN = 1, 3
MAX_WIDTH = 30
NO_EDGE = -1


class Step(NamedTuple):
    """A step decides one vertex. A *place* is a bit position in the state after the step.

    `joining` has the places of the vertices that enter the frontier, in rising order. `partners`
    has the place of each undecided neighbour, with the edge to it. The new state has `bits` bits.
    """

    is_on_frontier: bool
    joining: list[int]
    partners: list[tuple[int, int]]
    bits: int


def steps_along(near: list[dict[int, int]], order: list[int], tick: Tick) -> list[Step]:
    """Return the steps that decide the vertices in this order."""
    rank = {vertex: number for number, vertex in enumerate(order)}
    steps, before = [], set[int]()
    for number, vertex in enumerate(ticking(order, tick, "planning the steps")):
        later = {rank[u]: edge for u, edge in near[vertex].items() if rank[u] > number}
        after = (before - {number}) | later.keys()
        place = {u: 2 * digit for digit, u in enumerate(sorted(after))}
        joining = sorted(place[u] for u in after - before)
        partners = [(place[u], edge) for u, edge in later.items()]
        steps.append(Step(number in before, joining, partners, 2 * len(after)))
        before = after
    return steps


def moves(step: Step, states: np.ndarray) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Yield each edge that the step may take, the indices of the states that can, and the results.

    NO_EDGE stands for a vertex that is already taken, or is left exposed.
    """
    own = states & 3 if step.is_on_frontier else np.zeros_like(states)
    rest = states >> 2 if step.is_on_frontier else states
    for place in step.joining:
        rest = rest + 3 * (rest >> place << place)
    sources = np.flatnonzero(own != NEEDY)
    alarm = sum(NEEDY << place for place, _ in step.partners)
    yield NO_EDGE, sources, (rest | (own == 0) * alarm)[sources]
    for place, edge in step.partners:
        sources = np.flatnonzero((own | rest >> place) & 2 == 0)
        yield edge, sources, rest[sources] | TAKEN << place
