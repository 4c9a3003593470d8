"""The search for bipartite graphs, where cliques bound nothing.

A solution of cost k covers at most k vertices on each side, so it exposes the rest of both. The
search chooses the exposed vertices of one side, the *near* one; on the far side it exposes all that
it can.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import GONE, STEPS, Forest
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
from mmtool.runtime.compiler.bits import popcount
from mmtool.runtime.compiler.jit import inlined, lean


def start_two_sided(component: Component, left: np.ndarray) -> tuple[Stack, np.ndarray]:
    """Return the stack, and the free near vertices followed by the size of the near side."""
    near = left if 2 * left.sum() <= len(left) else ~left
    options, far = (
        np.flatnonzero(near & ~component.forced),
        np.flatnonzero(~near & ~component.forced),
    )
    ends = component.edges[component.required]
    ends = np.where(near[ends[:, :1]], ends, ends[:, ::-1])
    adjacent = np.zeros((len(options), len(far)), dtype=bool)
    adjacent[np.searchsorted(options, ends[:, 0]), np.searchsorted(far, ends[:, 1])] = True
    stack = new_stack(component.vertex_count, far, adjacent, len(options))
    stack.options[0, : len(options)], stack.pending[0] = np.arange(len(options)), len(options)
    return stack, np.append(options, near.sum())


@lean
def search_two_sided(
    graph: Adjacency, stack: Stack, forest: Forest, near: np.ndarray, cost: int, work: int
) -> int:
    """Look for a solution of at most `cost`, for about `work` steps."""
    tally, n = stack.tally, len(stack.role)
    near_wanted, far_wanted = near[len(near) - 1] - cost, n - near[len(near) - 1] - cost
    while tally[DEPTH] >= 0:
        depth = tally[DEPTH]
        if tally[WORK] + forest.tally[STEPS] > work:
            return RUNNING
        if tally[ENTERING]:
            tally[ENTERING] = 0
            far = _list_options(stack, depth, far_wanted)
            if far >= max(far_wanted, 0) and depth >= near_wanted:
                assign_roles(stack, depth, GONE)
                if misses_at_most(graph, stack.role, forest, depth + far - (n - 2 * cost)):
                    return IMPROVED
        last = stack.pending[depth] - 1
        if last < 0 or depth + last + 1 < near_wanted:
            tally[DEPTH] -= 1
            continue
        option = _take_narrowest(stack, depth)
        stack.chosen[depth] = near[option]
        descend(stack, depth, option)
    return EXHAUSTED


@inlined
def _list_options(stack: Stack, depth: int, far_wanted: int) -> int:
    """Keep the parent's options that leave `far_wanted` far vertices; count the open ones."""
    above = max(depth - 1, 0)
    inherited, options, scores = stack.options[above], stack.options[depth], stack.scores[depth]
    far, count, total = stack.open_set[depth], 0, stack.pending[above]
    for place in range(total):
        option = inherited[place]
        conflicts, kept = stack.conflicts[option], 0
        for word in range(len(far)):
            kept += popcount(far[word] & ~conflicts[word])
        options[count], scores[count] = option, kept
        count += kept >= far_wanted
    stack.pending[depth] = stack.listed[depth] = count
    stack.tally[WORK] += 10 + total * len(far)
    size = 0
    for word in range(len(far)):
        size += popcount(far[word])
    return size


@inlined
def _take_narrowest(stack: Stack, depth: int) -> int:
    """Remove and return the option that leaves the fewest far vertices: it fails soonest.

    Ties go by the option's number, so that all parts of a search agree on the order at the root.
    """
    options, scores, last = stack.options[depth], stack.scores[depth], stack.pending[depth] - 1
    least = 1 << 60
    for place in range(last + 1):
        least = min(least, scores[place] << 40 | options[place] << 20 | place)
    place = least & 0xFFFFF
    option = options[place]
    options[place], scores[place], stack.pending[depth] = options[last], scores[last], last
    return option
