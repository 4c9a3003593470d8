"""Rules that look at one vertex and its neighbours.

1. A free vertex with only forced neighbours leaves: putting it in the cover costs 1, and enlarges
   the matching inside the cover by at most 1.
2. A forced vertex with at most one neighbour is paid for, and takes the neighbour with it. If the
   neighbour was matched elsewhere, its partner is paid for instead, at the same total.
3. If u and v are adjacent and free, and every other neighbour of v is one of u, force u. A cover
   without u holds v and all its neighbours, and u can take the place of v in cover and matching.
"""

from __future__ import annotations

from mmtool.matching.core.adjacency import Adjacency, find_place
from mmtool.matching.core.blossom import FORCED, FREE, GONE
from mmtool.matching.kernel.state import (
    CROWN,
    DOMINANCE_PENDING,
    DOMINATES,
    LEAVES,
    MEMBER,
    SIMPLE_PENDING,
    Shrinking,
    force,
    note,
    remove,
    settle,
)
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import lean


@lean
def apply_local_rules(graph: Adjacency, state: Shrinking, budget: int) -> None:
    """Apply the rules until none applies. After `budget` steps, only leaves get rule 3."""
    while state.tally[SIMPLE_PENDING] or (state.tally[DOMINANCE_PENDING] and budget > 0):
        family = 0 if state.tally[SIMPLE_PENDING] else 1
        state.tally[SIMPLE_PENDING + family] -= 1
        vertex = widen(state.pending[family][state.tally[SIMPLE_PENDING + family]])
        state.is_pending[family][vertex] = False
        if state.status[vertex] == FORCED and state.degree[vertex] <= 1:
            partner = _only_neighbour(graph, state, vertex)
            note(state, MEMBER, vertex, partner)
            note(state, CROWN, -1, -1)
            settle(graph, state, vertex, partner)
        elif state.status[vertex] == FREE and state.free_degree[vertex] == 0:
            note(state, LEAVES, vertex, -1)
            remove(graph, state, vertex)
        elif state.status[vertex] == FREE and (family == 1 or state.degree[vertex] == 1):
            budget -= force_dominators(graph, state, vertex)


@lean
def force_dominators(graph: Adjacency, state: Shrinking, v: int) -> int:
    """Apply rule 3 to every neighbour u of v, and return the steps taken."""
    low, high = graph.first[v], graph.first[v + 1]
    steps = int(high - low)
    for place in range(low, high):
        u = widen(graph.neighbour[place])
        if state.status[u] != FREE or state.degree[u] < state.degree[v]:
            continue
        dominates = True
        for other_place in range(low, high):
            w = graph.neighbour[other_place]
            steps += 1
            if w == u or state.status[w] == GONE:
                continue
            if find_place(graph.neighbour, graph.first[u], graph.first[u + 1], w) < 0:
                dominates = False
                break
        if dominates:
            note(state, DOMINATES, u, v)
            force(graph, state, u)
    return steps


@lean
def _only_neighbour(graph: Adjacency, state: Shrinking, vertex: int) -> int:
    for place in range(graph.first[vertex], graph.first[vertex + 1]):
        if state.status[graph.neighbour[place]] != GONE:
            return graph.neighbour[place]
    return -1
