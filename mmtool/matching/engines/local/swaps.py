"""Local search with constraint weights, after NuMVC (Cai, Su, Luo and Sattar 2013).

The search keeps one edge fewer than the best solution, and tries to make these edges dominate the
graph. Each step covers an end of a random undominated edge, and the edges that stay undominated
gain weight. To keep its size, the step gives up either a matching edge of little use, or one vertex
at the end of an alternating path.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.local.sets import IndexSet, discard, index_set, insert, pick
from mmtool.runtime.compiler.bits import random_below, widen
from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.runtime.work import CALL, LOOKUP, tuned

# A step looks at so many edges, of the matching or along alternating paths. More makes each step
# better, and slower.
SAMPLES = tuned(100)
# So many steps in a hundred use a path. The others drop a whole edge, which is a worse move but
# reaches further.
PATH_PERCENT = tuned(97)

# Places in `Swaps.tally`.
CLOCK, SIZE, BEST, STEPS, HAS_SPARE = range(5)


class Swaps(NamedTuple):
    """The state of the search. `mate[v]` is -1 if v is exposed, and v if it is covered alone.

    A *demand* is a required edge or, as the loop (v, v), a forced vertex. It is `unmet` if no end
    is covered. `score[v]` is the weight of the demands that depend on v alone: those that covering
    v would meet, or exposing it would break.

    `best_mate` is a solution of the size `tally[BEST]`. `tally[HAS_SPARE]` is set if that solution
    is known to cover a vertex alone. Such a *spare* vertex is half an edge towards the next
    improvement.
    """

    graph: Adjacency
    demands: Adjacency
    ends: np.ndarray
    weight: np.ndarray
    score: np.ndarray
    mate: np.ndarray
    best_mate: np.ndarray
    changed_at: np.ndarray
    covered: IndexSet
    unmet: IndexSet
    came_from: np.ndarray
    seen_at: np.ndarray
    queue: np.ndarray
    random: np.ndarray
    tally: np.ndarray


def set_up_work(component: Component) -> float:
    """Return the work of `new_swaps`."""
    return 10 * CALL + 15 * LOOKUP * component.edge_count


def new_swaps(component: Component, mate: np.ndarray, seed: int) -> Swaps:
    """Start from a solution."""
    n, required = component.vertex_count, component.edges[component.required]
    loops = np.repeat(np.flatnonzero(component.forced), 2).reshape(-1, 2)
    ends = np.concatenate([required, loops]).astype(np.int32)
    exposed = mate < 0
    score = component.forced + np.bincount(required[exposed[required[:, ::-1]]], minlength=n)
    size = np.count_nonzero(mate >= np.arange(n))
    demands = adjacency(n, ends)  # It lists a loop twice.
    keep = np.ones(len(demands.edge), dtype=bool)
    keep[demands.first[:-1][component.forced]] = False
    first = demands.first - np.append(0, component.forced.cumsum()).astype(np.int32)
    return Swaps(
        component.adjacency,
        Adjacency(first, demands.neighbour[keep], demands.edge[keep]),
        ends,
        np.ones(len(ends), dtype=np.int64),
        score.astype(np.int64),
        mate.astype(np.int64),
        mate.astype(np.int64),
        np.zeros(n, dtype=np.int64),
        index_set(~exposed),
        index_set(np.zeros(len(ends), dtype=bool)),
        np.zeros(n, dtype=np.int64),
        np.zeros(n, dtype=np.int64),
        np.zeros(n + 1, dtype=np.int64),
        np.array([seed], dtype=np.int64),
        np.array([1, size, size, 0, 0], dtype=np.int64),
    )


def repaired(search: Swaps) -> np.ndarray:
    """Return the current state as a solution, by paying for one end of each unmet demand."""
    mate, alone = search.mate.copy(), search.ends[search.unmet.items[: search.unmet.size[0]], 0]
    mate[alone] = alone
    return mate


@lean
def swap(search: Swaps, step_limit: int, floor: int) -> None:
    """Search for about `step_limit` steps, or until a solution of size `floor` is found."""
    tally = search.tally
    tally[STEPS] = 0
    while tally[STEPS] < step_limit and tally[BEST] > floor:
        tally[CLOCK] += 1
        if not search.unmet.size[0]:
            tally[BEST], tally[HAS_SPARE] = tally[SIZE], 0
            _remember(search)
            _drop_edge(search)
        elif search.unmet.size[0] == 1 and not tally[HAS_SPARE] and tally[SIZE] + 1 == tally[BEST]:
            _remember(search)
            alone = search.ends[search.unmet.items[0], 0]
            search.best_mate[alone], tally[HAS_SPARE] = alone, 1
        elif tally[SIZE] + 1 < tally[BEST]:
            _add_edge(search)
        elif random_below(search.random, 100) >= PATH_PERCENT or not _shift_along_path(search):
            _drop_edge(search)
            _add_edge(search)
        for place in range(search.unmet.size[0]):
            demand = search.unmet.items[place]
            u, v = search.ends[demand, 0], search.ends[demand, 1]
            search.weight[demand] += 1
            search.score[u] += 1
            search.score[v] += u != v
        tally[STEPS] += search.unmet.size[0] + 10


@lean
def _remember(search: Swaps) -> None:
    for vertex in range(len(search.mate)):
        search.best_mate[vertex] = search.mate[vertex]
    search.tally[STEPS] += len(search.mate) // 16


@inlined
def _flip(search: Swaps, vertex: int, mate: int) -> None:
    """Cover an exposed vertex with `mate`, or expose a covered one if `mate` is -1."""
    demands, sign = search.demands, 1 if mate < 0 else -1
    for place in range(demands.first[vertex], demands.first[vertex + 1]):
        other, demand = demands.neighbour[place], widen(demands.edge[place])
        if other != vertex:
            search.score[other] += sign * search.weight[demand]
        if other == vertex or search.mate[other] < 0:
            if mate < 0:
                insert(search.unmet, demand)
            else:
                discard(search.unmet, demand)
    if mate < 0:
        discard(search.covered, vertex)
    else:
        insert(search.covered, vertex)
    search.mate[vertex], search.changed_at[vertex] = mate, search.tally[CLOCK]
    search.tally[STEPS] += demands.first[vertex + 1] - demands.first[vertex]


@inlined
def _is_fresh(search: Swaps, vertex: int) -> bool:
    return search.changed_at[vertex] + 1 >= search.tally[CLOCK]


@lean
def _drop_edge(search: Swaps) -> None:
    """Remove the edge of least loss among some random ones; the oldest on a tie."""
    if not search.covered.size[0]:
        return
    chosen, least = -1, 2**62
    for _ in range(SAMPLES):
        u = pick(search.covered, search.random)
        v = search.mate[u]
        loss = search.score[u] + search.score[v] * (u != v)
        loss += (_is_fresh(search, u) or _is_fresh(search, v)) << 50
        if loss < least or (loss == least and search.changed_at[u] < search.changed_at[chosen]):
            chosen, least = u, loss
    partner = search.mate[chosen]
    _flip(search, chosen, -1)
    if partner != chosen:
        _flip(search, partner, -1)
    search.tally[SIZE] -= 1
    search.tally[STEPS] += 2 * SAMPLES


@inlined
def _needy_vertex(search: Swaps) -> int:
    """Return the better end of a random unmet demand, unless that has just been exposed."""
    demand = pick(search.unmet, search.random)
    u, v = widen(search.ends[demand, 0]), widen(search.ends[demand, 1])
    if _is_fresh(search, u) != _is_fresh(search, v):
        return v if _is_fresh(search, u) else u
    if search.score[u] == search.score[v]:
        return u if search.changed_at[u] < search.changed_at[v] else v
    return u if search.score[u] > search.score[v] else v


@lean
def _add_edge(search: Swaps) -> None:
    """Cover a needy vertex together with its most useful exposed neighbour, or else alone."""
    if not search.unmet.size[0]:
        return
    graph, u = search.graph, _needy_vertex(search)
    _flip(search, u, u)
    chosen, most = u, -1
    for place in range(graph.first[u], graph.first[u + 1]):
        v = widen(graph.neighbour[place])
        if search.mate[v] < 0:
            gain = search.score[v]
            if gain > most or (gain == most and search.changed_at[v] < search.changed_at[chosen]):
                chosen, most = v, gain
    if most > 0:
        _flip(search, chosen, u)
        search.mate[u] = chosen
    search.tally[SIZE] += 1
    search.tally[STEPS] += graph.first[u + 1] - graph.first[u]


@lean
def _shift_along_path(search: Swaps) -> bool:
    """Cover a needy vertex, and expose the least useful vertex that an alternating path reaches.

    A path to a vertex that is covered alone exposes nothing. Return False if there is no path.
    """
    graph, start, clock = search.graph, _needy_vertex(search), search.tally[CLOCK]
    search.queue[0], size, done, steps = start, 1, 0, 0
    chosen, least = -1, 2**62
    while done < size and steps < SAMPLES and least >= 0:
        u = search.queue[done]
        done += 1
        low, degree = graph.first[u], graph.first[u + 1] - graph.first[u]
        offset = random_below(search.random, degree)
        for turn in range(min(degree, SAMPLES)):
            v = graph.neighbour[low + offset + turn - degree * (offset + turn >= degree)]
            end = search.mate[v]
            if end < 0 or search.seen_at[v] == clock:
                continue
            search.seen_at[v] = search.seen_at[end] = clock
            search.came_from[end], search.queue[size] = u, end
            size += 1
            loss = -1 if end == v else search.score[end] + (_is_fresh(search, end) << 50)
            if loss < least or (
                loss == least and search.changed_at[end] < search.changed_at[chosen]
            ):
                chosen, least = end, loss
        steps += min(degree, SAMPLES)
    search.tally[STEPS] += 2 * steps
    if least >= 1 << 50:
        return False
    v, u = search.mate[chosen], search.came_from[chosen]
    if v != chosen:
        _flip(search, chosen, -1)
    while u != start:
        search.mate[v], search.mate[u], v, u = u, v, search.mate[u], search.came_from[u]
    search.mate[v] = start
    _flip(search, start, v)
    return True
