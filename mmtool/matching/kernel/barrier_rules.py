"""The crown rule and the overload rule, which both rest on a barrier.

A *barrier* is a set X of vertices whose removal leaves many *pieces*. A piece is a component of
forced vertices that is factor-critical: without any one vertex it has a perfect matching. So its
size is odd.

Crown. Suppose that X can be matched into distinct pieces. A piece Q takes (|Q| + 1) / 2 edges in
any solution, no edge serves two pieces, and that many edges cover all of X as well. So pay for them
and remove X and the pieces.

Overload. Suppose that u is free, and that with u removed and its neighbours forced there is a
barrier with more pieces than X has vertices, grown from a neighbour v. Then in every cover without
u some maximum matching misses v. Adding u and matching it to v costs nothing, so force u. This
includes twins: k free vertices with the same k neighbours force those neighbours.
"""

from __future__ import annotations

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import (
    FORCED,
    FREE,
    GONE,
    IMPOSSIBLE,
    SIZE,
    STEPS,
    Forest,
    match,
    unmatch,
    unmatch_gone,
)
from mmtool.matching.kernel.state import (
    CROWN,
    MEMBER,
    OVERLOADED,
    Shrinking,
    can_note,
    force,
    note,
    settle,
)
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import lean
from mmtool.runtime.work import tuned

# A search on behalf of one vertex gives up after this many steps. More finds larger barriers, which
# are rare, and leaves the steps for fewer vertices.
SHORT_SEARCH = tuned(300)


@lean
def remove_crowns(graph: Adjacency, state: Shrinking, forest: Forest, budget: int) -> None:
    """Match the forced vertices, and remove the crowns that turn up, in about `budget` steps.

    A forced vertex that cannot be matched is in a crown with a spare piece. One that cannot be
    matched once its partner is taken away is in a crown without.
    """
    unmatch_gone(state.status, forest)
    limit = forest.tally[STEPS] + budget
    for vertex in range(len(state.status)):
        if state.status[vertex] != FORCED:
            continue
        partner, allowance = forest.mate[vertex], limit - forest.tally[STEPS]
        if partner < 0:
            outcome = match(graph, state.status, forest, vertex, allowance)
        else:
            unmatch(forest, vertex)
            role, state.status[partner] = state.status[partner], GONE
            outcome = match(graph, state.status, forest, vertex, min(allowance, SHORT_SEARCH))
            state.status[partner] = role
            if forest.mate[vertex] < 0:
                forest.mate[vertex], forest.mate[partner] = partner, vertex
            elif role == FORCED:
                match(graph, state.status, forest, partner, 2 * SHORT_SEARCH)
        if outcome != IMPOSSIBLE:
            continue
        _note_barrier(state, forest, CROWN, -1)
        for place in range(forest.tally[SIZE]):
            member = forest.even[place]
            if state.status[member] != GONE:
                settle(graph, state, member, forest.mate[member])
                unmatch(forest, member)


@lean
def force_overloaded(graph: Adjacency, state: Shrinking, forest: Forest, budget: int) -> None:
    """Try the overload rule on every free vertex, in about `budget` steps."""
    unmatch_gone(state.status, forest)
    limit = forest.tally[STEPS] + budget
    for u in range(len(state.status)):
        if state.status[u] != FREE or forest.tally[STEPS] > limit:
            continue
        displaced = forest.mate[u]
        unmatch(forest, u)
        state.status[u] = GONE
        for place in range(graph.first[u], graph.first[u + 1]):
            v = graph.neighbour[place]
            state.former_status[v] = state.status[v]
            state.status[v] = max(state.status[v], FORCED)
        overloaded = False
        for place in range(graph.first[u], graph.first[u + 1]):
            v = widen(graph.neighbour[place])
            if not overloaded and state.status[v] == FORCED and forest.mate[v] < 0:
                overloaded = match(graph, state.status, forest, v, SHORT_SEARCH) == IMPOSSIBLE
        for place in range(graph.first[u], graph.first[u + 1]):
            state.status[graph.neighbour[place]] = state.former_status[graph.neighbour[place]]
        state.status[u] = FREE
        if displaced >= 0 and forest.mate[displaced] < 0:
            forest.mate[displaced], forest.mate[u] = u, displaced
        if overloaded and can_note(state, forest.tally[SIZE] + 1):
            _note_barrier(state, forest, OVERLOADED, u)
            force(graph, state, u)


@lean
def _note_barrier(state: Shrinking, forest: Forest, rule: int, u: int) -> None:
    """Write the vertices of the pieces with their mates to the journal, and then the rule.

    In an overload, a vertex whose mate is u is written as unmatched. The search ran without u,
    which has got its mate back only since.
    """
    for place in range(forest.tally[SIZE] if len(state.journal) else 0):
        member = forest.even[place]
        note(state, MEMBER, member, -1 if forest.mate[member] == u else forest.mate[member])
    note(state, rule, u, -1)
