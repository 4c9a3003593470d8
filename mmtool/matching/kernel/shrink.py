"""Applying all the rules until none applies."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import FORCED, GONE, new_forest
from mmtool.matching.kernel.barrier_rules import force_overloaded, remove_crowns
from mmtool.matching.kernel.local_rules import apply_local_rules
from mmtool.matching.kernel.state import CHANGES, NOTED, PAID, new_state
from mmtool.runtime.compiler.jit import as_lists, sized
from mmtool.runtime.work import tuned

# Each costly rule gets so many steps per edge in a round. More shrinks a dense graph further, and
# delays the engines.
STEPS_PER_EDGE = tuned(60)
# The rounds end once one changes fewer than one vertex in so many. More gets the last few vertices,
# at the price of a pass over the graph for each.
STALL = tuned(2000)
# This limit on the rounds keeps the time linear.
MOST_ROUNDS = 12
# The journal has so many rows for each vertex. Those beyond 3 serve the overload rule.
JOURNAL_ROWS = 12


@dataclass(frozen=True)
class Kernel:
    """What the rules leave of a graph: the `alive` vertices, of which some are `forced`.

    The optimum of the graph is `paid` plus the optimum of this rest. `pairs` are the matching edges
    among the removed vertices. Join them with a matching of the rest and extend that greedily: the
    result also covers the other vertices that were paid for. The `journal` lists the rules applied,
    if `shrink` was asked to keep it.
    """

    alive: np.ndarray
    forced: np.ndarray
    paid: int
    pairs: np.ndarray
    journal: np.ndarray = field(default_factory=lambda: np.zeros((0, 3), dtype=np.int32))


def shrink(graph: Adjacency, large: bool, halt: np.ndarray, keeps_journal: bool = False) -> Kernel:
    """Return the kernel. If `halt[0]` gets set it is valid still, but less small."""
    n = len(graph.first) - 1
    state, forest = new_state(graph, keeps_journal * JOURNAL_ROWS * n), new_forest(n)
    budget = STEPS_PER_EDGE * len(graph.neighbour) // 2
    if not large:
        graph, state, forest = as_lists(graph), as_lists(state), as_lists(forest)
    local_rules = sized(apply_local_rules, large)
    local_rules(graph, state, 2 * budget)
    for done in range(MOST_ROUNDS):
        changes = state.tally[CHANGES]
        for rule in (remove_crowns, force_overloaded):
            if not halt[0]:
                sized(rule, large)(graph, state, forest, budget)
                local_rules(graph, state, budget)
        # Crowns without a spare piece are found only once the forced vertices are matched.
        if done and state.tally[CHANGES] - changes <= len(state.status) // STALL:
            break
    status, partner = np.asarray(state.status), np.asarray(state.partner)
    owners = np.flatnonzero(partner >= 0)
    pairs = np.column_stack([owners, partner[owners]]).astype(np.int64)
    journal = np.reshape(state.journal[: 3 * state.tally[NOTED]], (-1, 3))
    return Kernel(status != GONE, status == FORCED, int(state.tally[PAID]), pairs, journal)
