"""This module is simulated annealing on maximal b-matchings.

A move adds an edge, and prefers a light one. At each end of that edge that was full, the move drops
a chosen edge. Each vertex that gains room in this way takes its lightest edge that fits, if it has
one. So the b-matching is maximal after every move.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.b_matching.part import Part
from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.engines.local.annealing import FIRST_STEPS, HEAT
from mmtool.runtime.compiler.bits import random_below, widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.runtime.work import CALL, LONGEST_SLICE, STEP, Worker

# Places in `Walk.tally`. LOGGED counts the edges that the current move has flipped.
COST, BEST, STEPS, LOGGED = range(4)
# A move takes one edge, drops two and takes two more.
MOST_FLIPS = 5


class Walk(NamedTuple):
    """The arrays of one annealer.

    `graph` lists the edges of each vertex, lightest first. `room[v]` is how many more edges v can
    take. `is_chosen` marks the current b-matching, and `best` the best one since the last restart.
    `log` lists the edges that the current move has flipped, so that the move can be undone.
    """

    graph: Adjacency
    ends: np.ndarray
    cost: np.ndarray
    room: np.ndarray
    is_chosen: np.ndarray
    best: np.ndarray
    log: np.ndarray
    random: np.ndarray
    tally: np.ndarray


class Annealer:
    """An annealer searches with costs rounded to 64 bits, and offers solutions at true cost."""

    def __init__(self, part: Part, seed: int) -> None:
        self._part, m = part, part.graph.edge_count
        self._grain = int(np.abs(part.costs).sum()) // 2**60 + 1
        self._walk = Walk(
            part.adjacency,
            np.ascontiguousarray(part.graph.edges, dtype=np.int64),
            (part.costs // self._grain).astype(np.int64),
            part.capacity.copy(),
            np.zeros(m, dtype=np.bool_),
            np.zeros(m, dtype=np.bool_),
            np.zeros(MOST_FLIPS, dtype=np.int64),
            np.array([seed], dtype=np.int64),
            np.zeros(4, dtype=np.int64),
        )

    def descend(self, order: np.ndarray, method: str) -> float:
        """Choose edges greedily in this order, make a few moves, and return the work.

        The moves run at temperature 0, so none of them raises the cost.
        """
        self._restart(order)
        return self._advance(0.0, 10 * len(order), method) + 2 * STEP * len(order)

    def coolings(self) -> Worker:
        """Improve the incumbent by ever slower coolings. Each starts from the incumbent."""
        best, steps = self._part.best, float(FIRST_STEPS * self._part.graph.edge_count)
        while not best.proven:
            self._restart(chosen := best.solution)
            heat = HEAT * max(float(np.abs(self._walk.cost[chosen]).mean()), 1.0)
            slices = 12 + int(steps * STEP / LONGEST_SLICE)
            for temperature in np.linspace(heat, 0, slices):
                yield self._advance(temperature, int(steps / slices), "local")
            steps *= 1.5

    def _restart(self, order: np.ndarray) -> None:
        """Choose edges greedily in `order`, which must hold a maximal b-matching or all edges."""
        walk = self._walk
        walk.room[:], walk.is_chosen[:], walk.tally[:] = self._part.capacity, False, 0
        compiled(_take_in_turn)(walk, order.astype(np.int64))
        walk.best[:], walk.tally[BEST] = walk.is_chosen, walk.tally[COST]

    def _advance(self, temperature: float, steps: int, method: str) -> float:
        compiled(_wander)(self._walk, temperature, steps)
        if int(self._walk.tally[BEST]) * self._grain < self._part.best.value:
            self._part.offer(np.flatnonzero(self._walk.best), method)
        return 2 * CALL + steps * STEP


@lean
def _take_in_turn(walk: Walk, order: np.ndarray) -> None:
    for edge in order:
        if walk.room[walk.ends[edge, 0]] and walk.room[walk.ends[edge, 1]]:
            _flip(walk, edge)


@lean
def _wander(walk: Walk, temperature: float, steps: int) -> None:
    """Make random moves for about this many steps.

    A move is undone if it raises the cost by more than a random multiple of the temperature. That
    multiple is 1 on average, and seldom above 3.
    """
    graph, tally = walk.graph, walk.tally
    tally[STEPS] = 0
    while tally[STEPS] < steps:
        u = random_below(walk.random, len(walk.room))
        degree = widen(graph.first[u + 1] - graph.first[u])
        place = graph.first[u] + random_below(walk.random, 1 + random_below(walk.random, degree))
        edge, before = widen(graph.edge[place]), tally[COST]
        tally[LOGGED] = 0
        tally[STEPS] += 10
        if walk.is_chosen[edge]:
            continue
        one, other = _make_room(walk, u), _make_room(walk, widen(graph.neighbour[place]))
        _log_flip(walk, edge)
        # Two full ends may drop edges to one vertex, which then has room twice.
        _refill(walk, one)
        _refill(walk, other)
        if tally[COST] - before > 4 * temperature * (random_below(walk.random, 1024) / 1024) ** 3:
            for entry in range(tally[LOGGED]):
                _flip(walk, walk.log[entry])
        elif tally[COST] < tally[BEST]:
            tally[BEST] = tally[COST]
            for each in range(len(walk.best)):
                walk.best[each] = walk.is_chosen[each]
            tally[STEPS] += len(walk.best) // 16


@inlined
def _flip(walk: Walk, edge: int) -> None:
    sign = -1 if walk.is_chosen[edge] else 1
    walk.is_chosen[edge] = not walk.is_chosen[edge]
    walk.tally[COST] += sign * walk.cost[edge]
    walk.room[walk.ends[edge, 0]] -= sign
    walk.room[walk.ends[edge, 1]] -= sign


@inlined
def _log_flip(walk: Walk, edge: int) -> None:
    walk.log[walk.tally[LOGGED]] = edge
    walk.tally[LOGGED] += 1
    _flip(walk, edge)


@inlined
def _make_room(walk: Walk, vertex: int) -> int:
    """If a vertex is full, drop one of its edges and return the other end. Else return -1."""
    if walk.room[vertex]:
        return -1
    first, end = widen(walk.graph.first[vertex]), widen(walk.graph.first[vertex + 1])
    place = first + random_below(walk.random, end - first)
    while not walk.is_chosen[walk.graph.edge[place]]:
        place = place + 1 if place + 1 < end else first
        walk.tally[STEPS] += 1
    _log_flip(walk, widen(walk.graph.edge[place]))
    return widen(walk.graph.neighbour[place])


@inlined
def _refill(walk: Walk, vertex: int) -> None:
    """Take the lightest edge that fits at a vertex which has just gained room for one."""
    if vertex >= 0 and walk.room[vertex]:
        for place in range(walk.graph.first[vertex], walk.graph.first[vertex + 1]):
            walk.tally[STEPS] += 1
            edge = widen(walk.graph.edge[place])
            if walk.room[walk.graph.neighbour[place]] and not walk.is_chosen[edge]:
                _log_flip(walk, edge)
                return
