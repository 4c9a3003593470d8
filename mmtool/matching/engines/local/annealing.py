"""Simulated annealing on maximal matchings, for graphs with weights and no forced vertex.

A move puts an edge into the matching, a light one by preference, and takes out those that it meets.
Each vertex that loses its partner takes its lightest exposed neighbour, if it has one. So the
matching is maximal after every move.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.bits import random_below, widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, STEP, Worker, tuned

# A cooling starts at this share of the mean weight in the matching. More escapes deeper basins, and
# forgets more of the incumbent.
HEAT = tuned(0.5)
# The first cooling takes so many steps per edge, and each is half as long again as the last. More
# gives a better first solution, later.
FIRST_STEPS = tuned(240)

# Places in `Walk.tally`. LOGGED counts the changes of the current move.
COST, BEST, STEPS, LOGGED = range(4)
# A move changes the partners of at most this many vertices, with repeats.
MAX_CHANGES = 8


class Walk(NamedTuple):
    """The state of the annealing. `held[v]` is the place in `graph` of v's matching edge, or -1.

    `graph` lists each vertex's edges lightest first. `opposite` is the place of the same edge at
    its other end. `log` has the entries of `held` that the current move has overwritten, to undo
    it.
    """

    graph: Adjacency
    weight: np.ndarray
    opposite: np.ndarray
    held: np.ndarray
    best_held: np.ndarray
    log: np.ndarray
    random: np.ndarray
    tally: np.ndarray


def annealing(component: Component, seed: int) -> Worker:
    """Improve the incumbent, by ever slower coolings that each start from it."""
    best, m = component.best, component.edge_count
    graph = component.lightest_first
    twins = np.argsort(graph.edge, kind="stable").reshape(-1, 2)
    opposite = np.empty(2 * m, dtype=np.int64)
    opposite[twins] = twins[:, ::-1]
    weight, random = component.costs[graph.edge], np.array([seed], dtype=np.int64)
    steps = float(FIRST_STEPS * m)
    while not best.proven:
        held, places = np.full(component.vertex_count, -1), twins[best.solution].ravel()
        held[graph.neighbour[opposite[places]]] = places
        cost, log = weight[places].sum() // 2, np.zeros((MAX_CHANGES, 2), dtype=np.int64)
        tally = np.array([cost, cost, 0, 0], dtype=np.int64)
        walk = Walk(graph, weight, opposite, held, held.copy(), log, random, tally)
        heat = HEAT * max(float(np.abs(weight[places]).mean()), 1.0)
        slices = 12 + int(steps * STEP / LONGEST_SLICE)
        for temperature in np.linspace(heat, 0, slices):
            compiled(_wander)(walk, temperature, int(steps / slices))
            if tally[BEST] < best.value:
                component.offer(np.unique(graph.edge[walk.best_held[walk.best_held >= 0]]), "local")
            yield CALL + steps / slices * STEP
        steps *= 1.5


ANNEALING = Engine[Workbench](
    "annealing",
    Gives.SOLUTIONS,
    lambda bench, run: [annealing(bench.component, run.seed)],
    fits=lambda bench: bench.is_weighted,
    set_up=lambda bench: 10 * CALL + 15 * LOOKUP * bench.component.edge_count,
)


@lean
def _wander(walk: Walk, temperature: float, steps: int) -> None:
    """Make random moves for about so many steps, and undo those that cost too much.

    A move may cost up to a random multiple of the temperature: 1 on average, and seldom 3.
    """
    graph, tally, n = walk.graph, walk.tally, len(walk.held)
    tally[STEPS] = 0
    while tally[STEPS] < steps:
        u = random_below(walk.random, n)
        degree = widen(graph.first[u + 1] - graph.first[u])
        place = graph.first[u] + random_below(walk.random, 1 + random_below(walk.random, degree))
        before, luck = tally[COST], random_below(walk.random, 1024) / 1024
        tally[LOGGED] = 0
        tally[STEPS] += 10
        if place == walk.held[u]:
            continue
        one, other = _release(walk, u), _release(walk, widen(graph.neighbour[place]))
        _take(walk, u, place)
        _rematch(walk, one)
        _rematch(walk, other)
        if tally[COST] - before > 4 * temperature * luck**3:
            tally[COST] = before
            for entry in range(tally[LOGGED] - 1, -1, -1):
                walk.held[walk.log[entry, 0]] = walk.log[entry, 1]
        elif tally[COST] < tally[BEST]:
            tally[BEST] = tally[COST]
            for vertex in range(n):
                walk.best_held[vertex] = walk.held[vertex]
            tally[STEPS] += n // 16


@inlined
def _hold(walk: Walk, vertex: int, place: int) -> None:
    entry = walk.tally[LOGGED]
    walk.log[entry, 0], walk.log[entry, 1], walk.held[vertex] = vertex, walk.held[vertex], place
    walk.tally[LOGGED] += 1


@inlined
def _release(walk: Walk, vertex: int) -> int:
    """Take the edge at a vertex out, and return its other end, or -1. `_take` must follow."""
    if walk.held[vertex] < 0:
        return -1
    walk.tally[COST] -= walk.weight[walk.held[vertex]]
    partner = widen(walk.graph.neighbour[walk.held[vertex]])
    _hold(walk, partner, -1)
    return partner


@inlined
def _take(walk: Walk, vertex: int, place: int) -> None:
    walk.tally[COST] += walk.weight[place]
    _hold(walk, vertex, place)
    _hold(walk, widen(walk.graph.neighbour[place]), walk.opposite[place])


@inlined
def _rematch(walk: Walk, vertex: int) -> None:
    if vertex >= 0 and walk.held[vertex] < 0:
        for place in range(walk.graph.first[vertex], walk.graph.first[vertex + 1]):
            walk.tally[STEPS] += 1
            if walk.held[walk.graph.neighbour[place]] < 0:
                _take(walk, vertex, widen(place))
                return
