"""Applying all the rules until none applies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import FORCED, GONE, new_forest
from mmtool.matching.kernel.barrier_rules import force_overloaded, remove_crowns
from mmtool.matching.kernel.local_rules import apply_local_rules
from mmtool.matching.kernel.state import CHANGES, PAID, new_state
from mmtool.runtime.jit import as_lists, sized


@dataclass(frozen=True)
class Kernel:
    """The optimum is `paid` plus that of the `alive` vertices, with the `forced` ones covered.

    `pairs` are the matching edges among the removed vertices. Extending them and a matching of the
    rest greedily covers what else was paid for.
    """

    alive: np.ndarray
    forced: np.ndarray
    paid: int
    pairs: np.ndarray


def shrink(graph: Adjacency, large: bool, halt: np.ndarray) -> Kernel:
    """Return the kernel. If `halt[0]` gets set it is valid still, but less small."""
    state, forest = new_state(graph), new_forest(len(graph.first) - 1)
    budget = tuning.KERNEL_STEPS_PER_EDGE * len(graph.neighbour) // 2
    if not large:
        graph, state, forest = as_lists(graph), as_lists(state), as_lists(forest)
    local_rules = sized(apply_local_rules, large)
    local_rules(graph, state, 2 * budget)
    for done in range(tuning.KERNEL_ROUNDS):
        changes = state.tally[CHANGES]
        for rule in (remove_crowns, force_overloaded):
            if not halt[0]:
                sized(rule, large)(graph, state, forest, budget)
                local_rules(graph, state, budget)
        # Crowns without a spare piece are found only once the forced vertices are matched.
        if done and state.tally[CHANGES] - changes <= len(state.status) // tuning.KERNEL_STALL:
            break
    status, partner = np.asarray(state.status), np.asarray(state.partner)
    owners = np.flatnonzero(partner >= 0)
    pairs = np.column_stack([owners, partner[owners]]).astype(np.int64)
    return Kernel(status != GONE, status == FORCED, int(state.tally[PAID]), pairs)
