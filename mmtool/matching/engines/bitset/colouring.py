"""The search for any graph, bounded by a greedy cover of the open vertices with cliques.

A vertex is *open* if it may still be exposed. An independent set has at most one vertex of each
clique. This is the colouring bound of clique solvers (Tomita and Seki 2003), on the complement
graph. If k more vertices must be exposed, one of them lies outside the first k - 1 cliques. So the
search branches only on those vertices, its *options*.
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
from mmtool.matching.orders.by_degree import busiest_last
from mmtool.runtime.compiler.bits import lowest_bit
from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.runtime.work import tuned

# A test asks whether the vertices that must be covered so far can be matched. It pays only on
# sparse graphs. Each depth earns one test for so many subproblems. Fewer prune sooner, and waste
# more time on tests that do not prune.
TEST_PRICE = tuned(64)
# A test that prunes earns eight more.
TEST_REWARD = 8 * TEST_PRICE


def start_colouring(component: Component) -> tuple[Stack, np.ndarray]:
    """Return the stack, and each depth's credit for tests."""
    vertices, adjacent = busiest_last(component)
    stack = new_stack(component.vertex_count, vertices, adjacent, len(vertices))
    return stack, np.full(len(vertices) + 1, TEST_REWARD)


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
                    credit[depth] += TEST_REWARD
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
    """Say whether an earlier branch makes this subproblem needless.

    That is so if a passed vertex has no open neighbour. The vertex can then be added to every
    exposed set from here on, and its own branch has already searched those larger sets.
    """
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
    stack.pending[depth] = stack.listed[depth] = count
    stack.tally[WORK] += 11
    return cliques
