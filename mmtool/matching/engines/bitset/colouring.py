"""The search for any graph, bounded by a greedy cover of the open vertices with cliques.

An independent set takes one vertex from each clique at most; this is the colouring bound of clique
solvers (Tomita and Seki 2003), on the complement graph. Options are the vertices outside the
cliques that the bound can afford.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import FREE, STEPS, Forest
from mmtool.matching.core.component import Component
from mmtool.matching.engines.bitset.state import (
    DEPTH,
    ENTERING,
    EXHAUSTED,
    IMPROVED,
    RUNNING,
    WORK,
    Stack,
    assign_roles,
    descend,
    misses_at_most,
    new_stack,
)
from mmtool.matching.tuning import TEST_PRICE, TEST_REWARD
from mmtool.runtime.bits import lowest_bit
from mmtool.runtime.jit import inlined, lean


def start_colouring(component: Component) -> tuple[Stack, np.ndarray]:
    """Number the free vertices so that those of high degree are branched on first."""
    free = np.flatnonzero(~component.forced)
    ends = np.searchsorted(free, component.edges[component.required])
    adjacent = np.zeros((len(free), len(free)), dtype=bool)
    adjacent[ends[:, 0], ends[:, 1]] = adjacent[ends[:, 1], ends[:, 0]] = True
    degree, order = adjacent.sum(axis=1), np.empty(len(free), dtype=np.int64)
    for place in range(len(free) - 1, -1, -1):
        order[place] = vertex = degree.argmax()
        degree -= adjacent[vertex]
        degree[vertex] = -len(free)
    stack = new_stack(component.vertex_count, free[order], adjacent[order][:, order], len(free))
    return stack, np.full(len(free) + 1, TEST_REWARD * TEST_PRICE)


@lean
def search_colouring(
    graph: Adjacency, stack: Stack, forest: Forest, credit: np.ndarray, cost: int, work: int
) -> int:
    """Look for a solution of at most `cost`, for about `work` steps."""
    tally, wanted = stack.tally, len(stack.role) - 2 * cost
    while tally[DEPTH] >= 0:
        depth = tally[DEPTH]
        if tally[WORK] + forest.tally[STEPS] > work:
            return RUNNING
        if tally[ENTERING]:
            tally[ENTERING] = 0
            cliques = _cover_with_cliques(stack, depth, wanted - depth)
            spare = depth + cliques - wanted
            if spare < 0 or _has_been_searched(stack, depth):
                stack.pending[depth] = 0
            elif not cliques or _test_is_due(credit, depth):
                assign_roles(stack, depth, FREE)
                if not misses_at_most(graph, stack.role, forest, spare):
                    credit[depth] += TEST_REWARD * TEST_PRICE
                    stack.pending[depth] = 0
                elif not cliques:
                    return IMPROVED
        last = stack.pending[depth] - 1
        if last < 0 or depth + stack.scores[depth][last] < wanted:
            tally[DEPTH] -= 1
            continue
        bit = stack.options[depth][last]
        stack.pending[depth], stack.chosen[depth] = last, stack.vertex_of[bit]
        stack.open_set[depth][bit >> 6] ^= 1 << (bit & 63)
        descend(stack, depth, bit)
        stack.passed[depth][bit >> 6] |= 1 << (bit & 63)
    return EXHAUSTED


@inlined
def _test_is_due(credit: np.ndarray, depth: int) -> bool:
    credit[depth] += 1
    if credit[depth] < 0:
        return False
    credit[depth] -= TEST_PRICE
    return True


@inlined
def _has_been_searched(stack: Stack, depth: int) -> bool:
    """Whether a passed vertex fits every set from here on. Its own branch holds them, enlarged."""
    open_set = stack.open_set[depth]
    for word in range(len(open_set)):
        bits = stack.passed[depth][word]
        while bits:
            bit = lowest_bit(bits)
            bits ^= 1 << bit
            conflicts, blocked = stack.conflicts[64 * word + bit], 0
            for other in range(len(open_set)):
                blocked |= conflicts[other] & open_set[other]
            if not blocked:
                return True
    return False


@inlined
def _cover_with_cliques(stack: Stack, depth: int, needed: int) -> int:
    """List as options the vertices from clique number `needed` on; return the number of cliques."""
    left, fitting = stack.open_set[depth + 1], stack.open_set[depth + 2]
    words, cliques, count, start = len(left), 0, 0, 0
    for word in range(words):
        left[word] = stack.open_set[depth][word]
    while start < words:
        if not left[start]:
            start += 1
            continue
        cliques += 1
        for word in range(start, words):
            fitting[word] = left[word]
        for word in range(start, words):
            while fitting[word]:
                bit = lowest_bit(fitting[word])
                left[word] ^= 1 << bit
                conflicts = stack.conflicts[64 * word + bit]
                for later in range(word, words):
                    fitting[later] &= conflicts[later]
                stack.options[depth][count], stack.scores[depth][count] = 64 * word + bit, cliques
                count += cliques >= needed
                stack.tally[WORK] += 3 + words
    stack.pending[depth] = count
    stack.tally[WORK] += 11
    return cliques
