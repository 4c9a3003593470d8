"""The shrinking graph, and what a rule can do to it: `force`, `remove` and `settle`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import FORCED, FREE, GONE
from mmtool.runtime.compiler.jit import inlined, lean

# Places in `Shrinking.tally`.
PAID, CHANGES, SIMPLE_PENDING, DOMINANCE_PENDING, NOTED = range(5)
# A row of the journal is (rule, u, v), and says that u LEAVES, u DOMINATES v, or u is OVERLOADED.
# Before each OVERLOADED or CROWN row, every vertex u of the pieces has a MEMBER row, in which v is
# its mate or -1.
LEAVES, DOMINATES, MEMBER, CROWN, OVERLOADED = range(5)


class Shrinking(NamedTuple):
    """`degree` counts the neighbours that are not gone, `free_degree` those that are free.

    Row i of `pending` is a stack of the vertices that rule family i must look at again, and row i
    of `is_pending` marks them. `partner` records the edges that rules have put in the matching.
    The `journal` lists the rules applied, for a proof; without one it is empty.
    """

    status: np.ndarray
    former_status: np.ndarray
    degree: np.ndarray
    free_degree: np.ndarray
    partner: np.ndarray
    pending: np.ndarray
    is_pending: np.ndarray
    tally: np.ndarray
    journal: np.ndarray


def new_state(graph: Adjacency, journal_rows: int = 0) -> Shrinking:
    """Start with every vertex free and pending, those of low degree on top."""
    degree = np.diff(graph.first)
    n = len(degree)
    order = np.argsort(-degree, kind="stable").astype(np.int32)
    return Shrinking(
        np.zeros(n, dtype=np.int8),
        np.zeros(n, dtype=np.int8),
        degree,
        degree.copy(),
        np.full(n, -1, dtype=np.int32),
        np.stack([order, order]),
        np.ones((2, n), dtype=np.bool_),
        np.array([0, 0, n, n, 0], dtype=np.int64),
        np.zeros(3 * journal_rows, dtype=np.int32),
    )


@inlined
def note(state: Shrinking, rule: int, u: int, v: int) -> None:
    """Add a row to the journal, if one is kept."""
    if len(state.journal):
        end = 3 * state.tally[NOTED]
        state.journal[end], state.journal[end + 1], state.journal[end + 2] = rule, u, v
        state.tally[NOTED] += 1


@inlined
def can_note(state: Shrinking, rows: int) -> bool:
    """Whether these rows leave room for the other rules, which need at most 3 for each vertex."""
    needed = state.tally[NOTED] + rows + 3 * len(state.status)
    return not len(state.journal) or 3 * needed <= len(state.journal)


@inlined
def revisit(state: Shrinking, family: int, vertex: int) -> None:
    """Have a family of rules (0 simple, 1 dominance) look at a vertex again."""
    if not state.is_pending[family][vertex]:
        state.is_pending[family][vertex] = True
        state.pending[family][state.tally[SIMPLE_PENDING + family]] = vertex
        state.tally[SIMPLE_PENDING + family] += 1


@lean
def force(graph: Adjacency, state: Shrinking, vertex: int) -> None:
    """Put a free vertex into the cover."""
    state.status[vertex] = FORCED
    state.tally[CHANGES] += 1
    revisit(state, 0, vertex)
    for place in range(graph.first[vertex], graph.first[vertex + 1]):
        other = graph.neighbour[place]
        state.free_degree[other] -= 1
        revisit(state, 0, other)


@lean
def remove(graph: Adjacency, state: Shrinking, vertex: int) -> None:
    """Take a vertex and its edges out of the graph."""
    was_free = state.status[vertex] == FREE
    state.status[vertex] = GONE
    state.tally[CHANGES] += 1
    for place in range(graph.first[vertex], graph.first[vertex + 1]):
        other = graph.neighbour[place]
        if state.status[other] != GONE:
            state.degree[other] -= 1
            state.free_degree[other] -= was_free
            revisit(state, 0, other)
            revisit(state, 1, other)


@lean
def settle(graph: Adjacency, state: Shrinking, vertex: int, partner: int) -> None:
    """Pay for one edge that covers `vertex`, and its `partner` unless that is -1."""
    state.tally[PAID] += 1
    state.partner[vertex] = partner
    remove(graph, state, vertex)
    if partner >= 0:
        remove(graph, state, partner)
