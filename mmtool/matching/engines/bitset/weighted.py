"""The search with weights. Uncompiled, it takes weights of any width.

A subproblem is the set of undecided vertices and those of them that are *needy*: they must be
matched. One vertex is matched in each possible way or, if it may be, exposed. Subproblems recur, so
a table remembers at what cost some have been searched.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.bitset.state import DEPTH, ENTERING, EXHAUSTED, IMPROVED, RUNNING, WORK
from mmtool.runtime.bits import lowest_bit, popcount, scrambled, widen
from mmtool.runtime.jit import as_lists, inlined, lean, sized
from mmtool.runtime.portfolio import Engine

# A word holds 2 ** SHIFT vertices, so that it is never negative.
SHIFT, MASK = 5, 31
NO_PARTNER, ALL_DECIDED = -2, -1


class Levels(NamedTuple):
    """Level d has paid `cost[d]`, branches on `vertex[d]`, and will next try its place `place[d]`.

    `graph` lists each vertex's edges lightest first, and `near` has its neighbours as a set.
    `taken[d]` is the edge that led to level d, or -1. A row of `seen` has a subproblem's sets.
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
    lightest: np.ndarray
    optional: np.ndarray
    fitting: np.ndarray
    seen: np.ndarray
    seen_cost: np.ndarray
    tally: np.ndarray


def weighted_search(component: Component, large: bool = True) -> Engine:
    """Search to the end, which proves the incumbent optimal. No vertex may be forced."""
    large = large and component.costs.dtype != object
    best, levels = component.best, _new_levels(component, large)
    status, total = RUNNING, 0.0
    while status != EXHAUSTED and not best.proven:
        levels.tally[WORK] = 0
        work = min(tuning.FIRST_SLICE + total / 2, tuning.LONGEST_SLICE if large else 0)
        steps = int(max(work, tuning.FIRST_SLICE) / tuning.BITSET_STEP)
        status = sized(_search, large)(levels, best.value - 1, steps)
        if status == IMPROVED:
            taken = np.array(levels.taken[1 : levels.tally[DEPTH] + 2])
            component.offer(taken[taken >= 0], "branch")
        elif status == EXHAUSTED:
            best.raise_bound(best.value, "branch")
        work = tuning.BITSET_CALL + tuning.BITSET_STEP * int(levels.tally[WORK])
        total += work
        yield work


def _new_levels(component: Component, large: bool) -> Levels:
    n, graph, wide = component.vertex_count, component.lightest_first, component.costs.dtype
    words = (n >> SHIFT) + 1
    near, undecided, needy = np.zeros((3, n + 1, words), dtype=np.int64)
    for u, v in (component.edges.T, component.edges.T[::-1]):
        np.add.at(near, (u, v >> SHIFT), np.int64(1) << (v & MASK))
    undecided[0] = np.bitwise_or.reduce(near)
    slots = min(2**n, (tuning.REMEMBERED if large else tuning.REMEMBERED_INTERPRETED) // words + 1)
    levels = Levels(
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
        np.zeros(words, dtype=np.int64),
        np.zeros(words, dtype=np.int64),
        np.zeros((slots, 2 * words), dtype=np.int64),
        np.zeros(slots, dtype=wide),
        np.array([0, 1, 0]),
    )
    return levels if large else as_lists(levels)


@lean
def _search(levels: Levels, allowed: int, work: int) -> int:
    """Look for a solution of at most the cost `allowed`. If there is one, it is a level down."""
    tally, graph = levels.tally, levels.graph
    while tally[DEPTH] >= 0:
        depth = tally[DEPTH]
        if tally[WORK] > work:
            return RUNNING
        if tally[ENTERING]:
            tally[ENTERING] = 0
            vertex = NO_PARTNER
            if not _was_searched(levels, depth):
                vertex, twice = _outlook(levels, depth)
                if 2 * levels.cost[depth] + twice > 2 * allowed:
                    vertex = NO_PARTNER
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
    """Whether the subproblem has been met at no more cost. If not, it takes over its slot."""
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
def _outlook(levels: Levels, depth: int) -> tuple[int, int]:
    """Return the vertex to branch on, and twice a bound on the remaining cost.

    A matched vertex costs at least half its lightest edge. A needy vertex with little choice goes
    first, then a free one with many neighbours, then any other.
    """
    graph, undecided, n = levels.graph, levels.undecided[depth], len(levels.lightest)
    total, chosen, urgency = 0, ALL_DECIDED, 0
    for word in range(len(undecided)):
        bits, levels.optional[word] = undecided[word], 0
        while bits:
            bit = lowest_bit(bits)
            bits ^= 1 << bit
            vertex, degree, is_needy = (
                (word << SHIFT) + bit,
                0,
                levels.needy[depth][word] >> bit & 1,
            )
            for other in range(len(undecided)):
                degree += popcount(levels.near[vertex][other] & undecided[other])
            levels.tally[WORK] += 4 + len(undecided)
            if not degree:
                if is_needy:
                    return NO_PARTNER, total
                continue
            place = widen(graph.first[vertex])
            while not _has(undecided, widen(graph.neighbour[place])):
                place += 1
            levels.lightest[vertex] = weight = levels.weight[place]
            total += weight
            if weight > 0 and not is_needy:
                levels.optional[word] |= 1 << bit
            score = (n - degree + 3 * n * (degree <= 2)) if is_needy else n + degree
            if score > urgency:
                chosen, urgency = vertex, score
    return chosen, total - _savings(levels)


@lean
def _savings(levels: Levels) -> int:
    """Cover the optional vertices by cliques. Each can expose one vertex, at best its dearest."""
    optional, fitting, total = levels.optional, levels.fitting, 0
    for start in range(len(optional)):
        while optional[start]:
            dearest = 0
            for word in range(start, len(optional)):
                fitting[word] = optional[word]
            for word in range(start, len(optional)):
                while fitting[word]:
                    bit = lowest_bit(fitting[word])
                    optional[word] ^= 1 << bit
                    dearest = max(dearest, levels.lightest[(word << SHIFT) + bit])
                    for later in range(word, len(optional)):
                        fitting[later] &= levels.near[(word << SHIFT) + bit][later]
            total += dearest
    return total
