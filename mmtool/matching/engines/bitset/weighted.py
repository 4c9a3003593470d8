"""The bitset search for graphs with weights. Uncompiled, it takes integers of any size.

A subproblem is the set of undecided vertices and those of them that are *needy*: they must be
matched. One vertex is matched in each possible way or, if it may be, exposed. Subproblems recur, so
a table remembers at what cost some have been searched.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.core.interpreter import interpreter
from mmtool.matching.engines.bitset.state import DEPTH, ENTERING, EXHAUSTED, IMPROVED, RUNNING, WORK
from mmtool.runtime.compiler.bits import lowest_bit, popcount, scrambled, widen
from mmtool.runtime.compiler.jit import as_lists, compiled, inlined, lean
from mmtool.runtime.work import CALL, STEP, Worker, next_slice

# The table of subproblems has room for so many words of their sets.
REMEMBERED = 2**18

# A word holds 2 ** SHIFT vertices, so that it is never negative.
SHIFT, MASK = 5, 31
HOPELESS, ALL_DECIDED = -2, -1


class Levels(NamedTuple):
    """The state of a depth-first search, which can pause and go on.

    Level d has paid `cost[d]`, and branches on `vertex[d]`. It will next try the edge at
    `place[d]`. The place before the vertex's first stands for exposing it. `taken[d]` is the edge
    that led to level d, or -1.

    `graph` lists each vertex's edges lightest first, and `near` has its neighbours as a set. A row
    of `seen` has the two sets of a subproblem, and `seen_cost` the cost at which it was met.
    """

    graph: Adjacency
    weight: np.ndarray
    near: np.ndarray
    undecided: np.ndarray
    needy: np.ndarray
    cost: np.ndarray
    vertex: np.ndarray
    place: np.ndarray
    taken: np.ndarray
    price: np.ndarray
    listed: np.ndarray
    seen: np.ndarray
    seen_cost: np.ndarray
    tally: np.ndarray


def weighted_search(component: Component, large: bool = True, is_brief: bool = False) -> Worker:
    """Search to the end, which proves the incumbent optimal.

    With `is_brief`, a compiled search uses the small table and short slices of an interpreted one.
    """
    large = large and component.costs.dtype != object
    is_brief = is_brief or not large
    best, levels = component.best, _new_levels(component, is_brief)
    levels = levels if large else as_lists(levels)
    status, total = RUNNING, 0.0
    while status != EXHAUSTED and not best.proven:
        levels.tally[WORK] = 0
        steps = int(next_slice(0 if is_brief else total) / STEP)
        status = (compiled(_search) if large else _search)(levels, best.value - 1, steps)
        if status == IMPROVED:
            taken = np.array(levels.taken[1 : levels.tally[DEPTH] + 2])
            component.offer(taken[taken >= 0], "branch")
        elif status == EXHAUSTED:
            best.rule_out_better("branch")
        interpreter.charge(0 if large else int(levels.tally[WORK]))
        work = CALL + STEP * int(levels.tally[WORK])
        total += work
        yield work


def _new_levels(component: Component, is_brief: bool) -> Levels:
    n, graph, wide = component.vertex_count, component.lightest_first, component.costs.dtype
    words = (n >> SHIFT) + 1
    near, undecided, needy = np.zeros((3, n + 1, words), dtype=np.int64)
    for u, v in (component.edges.T, component.edges.T[::-1]):
        np.add.at(near, (u, v >> SHIFT), np.int64(1) << (v & MASK))
    undecided[0] = np.bitwise_or.reduce(near)
    most = min(REMEMBERED, n**3) if is_brief else REMEMBERED
    slots = min(2**n, most // words + 1)
    return Levels(
        graph,
        component.costs[graph.edge],
        near,
        undecided,
        needy,
        np.zeros(n + 1, dtype=wide),
        np.zeros(n + 1, dtype=np.int64),
        np.zeros(n + 1, dtype=np.int64),
        np.zeros(n + 1, dtype=np.int64),
        np.zeros(n, dtype=wide),
        np.zeros(n, dtype=np.int64),
        np.zeros((slots, 2 * words), dtype=np.int64),
        np.zeros(slots, dtype=wide),
        np.array([0, 1, 0]),
    )


@lean
def _search(levels: Levels, allowed: int, work: int) -> int:
    """Look for a solution of at most the cost `allowed`, for about `work` steps.

    After IMPROVED, `taken` has the edges of the solution, on the levels 1 to DEPTH + 1.
    """
    tally, graph = levels.tally, levels.graph
    while tally[DEPTH] >= 0:
        depth = tally[DEPTH]
        if tally[WORK] > work:
            return RUNNING
        if tally[ENTERING]:
            tally[ENTERING] = 0
            vertex = HOPELESS
            if not _was_searched(levels, depth):
                vertex = _outlook(levels, depth, 2 * (allowed - levels.cost[depth]))
            if vertex < 0:
                tally[DEPTH] -= 1
                if vertex == ALL_DECIDED:
                    return IMPROVED
                continue
            levels.vertex[depth], levels.place[depth] = vertex, graph.first[vertex] - 1
        vertex, place = levels.vertex[depth], levels.place[depth]
        levels.place[depth] += 1
        if place == graph.first[vertex + 1]:
            tally[DEPTH] -= 1
        elif place < graph.first[vertex]:
            if not _has(levels.needy[depth], vertex):
                _descend(levels, depth, vertex, -1)
        elif _has(levels.undecided[depth], widen(graph.neighbour[place])):
            _descend(levels, depth, vertex, place)
    return EXHAUSTED


@inlined
def _has(members: np.ndarray, vertex: int) -> int:
    return members[vertex >> SHIFT] >> (vertex & MASK) & 1


@lean
def _descend(levels: Levels, depth: int, vertex: int, place: int) -> None:
    """Match a vertex by the edge at a place, or expose it if that is -1."""
    undecided, needy = levels.undecided[depth + 1], levels.needy[depth + 1]
    for word in range(len(undecided)):
        undecided[word] = levels.undecided[depth][word]
        needy[word] = levels.needy[depth][word] | (levels.near[vertex][word] if place < 0 else 0)
    undecided[vertex >> SHIFT] ^= 1 << (vertex & MASK)
    levels.cost[depth + 1], levels.taken[depth + 1] = levels.cost[depth], -1
    if place >= 0:
        partner = widen(levels.graph.neighbour[place])
        undecided[partner >> SHIFT] ^= 1 << (partner & MASK)
        levels.cost[depth + 1] += levels.weight[place]
        levels.taken[depth + 1] = levels.graph.edge[place]
    for word in range(len(undecided)):
        needy[word] &= undecided[word]
    levels.tally[DEPTH], levels.tally[ENTERING] = depth + 1, 1


@lean
def _was_searched(levels: Levels, depth: int) -> bool:
    """Say whether the subproblem has been met before at no more cost. If not, record it."""
    undecided, needy, key, left = levels.undecided[depth], levels.needy[depth], 0, 0
    words = len(undecided)
    for word in range(words):
        key = scrambled(scrambled(key << 32 | undecided[word]) << 32 | needy[word])
        left |= undecided[word]
    slot = key % len(levels.seen)
    seen, is_same = levels.seen[slot], left != 0  # An unused slot holds the empty sets.
    for word in range(words):
        is_same = is_same and seen[word] == undecided[word] and seen[words + word] == needy[word]
        seen[word], seen[words + word] = undecided[word], needy[word]
    levels.tally[WORK] += 20 + 4 * words
    if is_same and levels.seen_cost[slot] <= levels.cost[depth]:
        return True
    levels.seen_cost[slot] = levels.cost[depth]
    return False


@lean
def _outlook(levels: Levels, depth: int, budget: int) -> int:
    """Return the vertex to branch on, or ALL_DECIDED, or HOPELESS.

    HOPELESS means that no completion exists, or that twice its cost must exceed the `budget`. A
    needy vertex with at most two partners left is preferred. Next comes a vertex that is not needy
    and has many neighbours, and then any other needy one.
    """
    undecided, n = levels.undecided[depth], len(levels.price)
    count, chosen, urgency = 0, ALL_DECIDED, 0
    for word in range(len(undecided)):
        bits = undecided[word]
        while bits:
            bit = lowest_bit(bits)
            bits ^= 1 << bit
            vertex, is_needy = (word << SHIFT) + bit, levels.needy[depth][word] >> bit & 1
            degree = 0
            for other in range(len(undecided)):
                degree += popcount(levels.near[vertex][other] & undecided[other])
            if not degree:
                if is_needy:
                    return HOPELESS
                continue
            levels.listed[count] = vertex
            count += 1
            score = (n - degree + 3 * n * (degree <= 2)) if is_needy else n + degree
            if score > urgency:
                chosen, urgency = vertex, score
    return chosen if _is_affordable(levels, depth, count, budget) else HOPELESS


@lean
def _is_affordable(levels: Levels, depth: int, count: int, budget: int) -> bool:
    """Say whether a lower bound on twice the remaining cost is within the `budget`.

    The first `count` vertices of `listed` get prices, such that the two ends of an edge cost at
    most twice its weight. A needy vertex will be matched, so its whole price counts. Of two
    adjacent vertices that are not needy, at least one will be matched. So both prices may rise by
    the same amount, which counts once.
    """
    graph, undecided, needy = levels.graph, levels.undecided[depth], levels.needy[depth]
    for index in range(count):
        vertex = levels.listed[index]
        place = widen(graph.first[vertex])
        while not _has(undecided, widen(graph.neighbour[place])):
            place += 1
        weight = levels.weight[place]
        levels.price[vertex] = weight if _has(needy, vertex) else min(weight, 0)
        budget -= levels.price[vertex]
    levels.tally[WORK] += 8 * count
    for turn in range(2 * count):
        vertex = levels.listed[turn % count]
        if budget < 0 or _has(needy, vertex) != (turn < count):
            continue
        room = _room(levels, undecided, vertex)
        if turn < count:
            levels.price[vertex] += room
            budget -= room
            continue
        for place in range(graph.first[vertex + 1] - 1, graph.first[vertex] - 1, -1):
            other = widen(graph.neighbour[place])
            if room and other > vertex and _has(undecided, other) and not _has(needy, other):
                rise = min(room, _room(levels, undecided, other))
                levels.price[vertex] += rise
                levels.price[other] += rise
                room, budget = room - rise, budget - rise
    return budget >= 0


@inlined
def _room(levels: Levels, undecided: np.ndarray, vertex: int) -> int:
    """Return how far a vertex's price may rise."""
    graph, least, is_first = levels.graph, 0, True
    for place in range(graph.first[vertex], graph.first[vertex + 1]):
        other = graph.neighbour[place]
        if undecided[other >> SHIFT] >> (other & MASK) & 1:
            left = 2 * levels.weight[place] - levels.price[other]
            if is_first or left < least:
                least, is_first = left, False
    levels.tally[WORK] += graph.first[vertex + 1] - graph.first[vertex]
    return max(least - levels.price[vertex], 0)
