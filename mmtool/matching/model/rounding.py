"""This module makes a matching out of a fractional solution."""

from __future__ import annotations

import numpy as np

from mmtool.cutting.branching import WHOLE
from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.blossom import FORCED, FREE, GONE, STEPS, Forest, match, new_forest
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.jit import compiled, lean

# Searches for alternating paths take about this many steps in all, which keeps a slice short.
# Beyond that each vertex only tries its neighbours.
MOST_STEPS = 10**7


def offer_rounded(
    component: Component, primal: np.ndarray, method: str, is_thorough: bool = False
) -> None:
    """With weights, take the edges of large x first. Without, expose the vertices of small y.

    Only if it `is_thorough` are the others sure to be matched as well as they can be.
    """
    x, y = primal[: component.edge_count], primal[component.edge_count :]
    if component.weights is not None:
        likely = np.flatnonzero(x > WHOLE)
        component.offer(likely[np.argsort(-x[likely], kind="stable")], method)
        return
    role, forest = np.where(component.forced, FORCED, FREE).astype(np.int8), new_forest(len(y))
    order = np.argsort(y, kind="stable")
    steps = 2**62 if is_thorough else MOST_STEPS
    if compiled(_complete)(component.adjacency, order, role, forest, steps) < component.best.value:
        component.offer_mates(forest.mate, method)


@lean
def _complete(
    graph: Adjacency, order: np.ndarray, role: np.ndarray, forest: Forest, steps: int
) -> int:
    """Expose an independent set greedily, match the rest, and return the cost."""
    for vertex in order:
        if role[vertex] == FREE:
            role[vertex] = GONE
            for place in range(graph.first[vertex], graph.first[vertex + 1]):
                role[graph.neighbour[place]] = FORCED
    cost = 0
    for vertex in order:
        if role[vertex] == FORCED and forest.mate[vertex] < 0:
            match(graph, role, forest, vertex, max(steps - forest.tally[STEPS], 0))
            cost += 1
    return cost
