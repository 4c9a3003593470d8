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
    """Offer the solution that `rounded` gives."""
    component.offer_if_cheaper(rounded(component, primal, is_thorough), method)


def rounded(component: Component, primal: np.ndarray, is_thorough: bool = False) -> np.ndarray:
    """Return a solution that follows a fractional x and y, in the form of `Component.mates`.

    With weights, the edges of large x are taken first. Without weights, the vertices of small y are
    exposed first, and the others are matched. Only `is_thorough` makes sure that as many of those
    are matched as possible.
    """
    x, y = primal[: component.edge_count], primal[component.edge_count :]
    if component.weights is not None:
        likely = np.flatnonzero(x > WHOLE)
        return component.mates(component.completed(likely[np.argsort(-x[likely], kind="stable")]))
    role, forest = np.where(component.forced, FORCED, FREE).astype(np.int8), new_forest(len(y))
    order = np.argsort(y, kind="stable")
    steps = 2**62 if is_thorough else MOST_STEPS
    compiled(_complete)(component.adjacency, order, role, forest, steps)
    return np.where((forest.mate < 0) & (role == FORCED), np.arange(len(y)), forest.mate)


@lean
def _complete(
    graph: Adjacency, order: np.ndarray, role: np.ndarray, forest: Forest, steps: int
) -> None:
    """Expose an independent set greedily, and match the rest."""
    for vertex in order:
        if role[vertex] == FREE:
            role[vertex] = GONE
            for place in range(graph.first[vertex], graph.first[vertex + 1]):
                role[graph.neighbour[place]] = FORCED
    for vertex in order:
        if role[vertex] == FORCED and forest.mate[vertex] < 0:
            match(graph, role, forest, vertex, max(steps - forest.tally[STEPS], 0))
