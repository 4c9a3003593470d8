"""This module finds the first answer, which stands until the engines have a better one."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.by_degree import large_matching, small_matching
from mmtool.matching.core.component import HUGE_EDGES
from mmtool.matching.core.splitting import greedy
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Answer
from reductions.problems.graph import Graph
from reductions.rules.b_matching.subdivision import extended


def value_of(graph: Graph, matching: np.ndarray) -> int:
    """Return the size of a matching, or its weight in units."""
    return len(matching) if graph.weights is None else int(graph.weights.units[matching].sum())


def plain_answer(graph: Graph, large: bool | None = None) -> Answer:
    """Take the edges in their order. By default only a huge graph is worth loading numba for."""
    large = graph.edge_count > HUGE_EDGES if large is None else large
    nothing = np.zeros(0, dtype=np.int64)
    matching = (
        greedy(graph, nothing, large) if graph.capacities is None else extended(graph, nothing)
    )
    return Answer(matching, quick_bound(graph, matching), "greedy")


def quick_bound(graph: Graph, matching: np.ndarray) -> int:
    """Return a lower bound, given any maximal matching or b-matching.

    Without weights it is half the size of that one. With weights it is the sum of the negative
    ones.
    """
    if graph.weights is None:
        return (len(matching) + 1) // 2
    return int(np.minimum(graph.weights.units, 0).sum())


def improve_by_weight(graph: Graph, weights: np.ndarray, best: Incumbent, large: bool) -> None:
    """Raise the bound of `best`, and offer it the matching that takes the lightest edges first.

    The bound uses the edges of `best.solution`. Every maximal matching covers an end of each, and a
    covered vertex accounts for at least half the weight of its lightest edge.
    """
    lightest = np.full(graph.node_count, max(weights.max(), 0), dtype=weights.dtype)
    for ends in graph.edges.T:
        np.minimum.at(lightest, ends, weights)
    gains, costs = np.minimum(lightest, 0), np.maximum(lightest, 0)
    doubled = int(gains.sum()) + int(costs[graph.edges[best.solution]].min(axis=1).sum())
    best.raise_bound(-(-doubled // 2), "greedy")
    matching = greedy(graph, np.argsort(weights, kind="stable"), large)
    best.offer(matching, value_of(graph, matching), "greedy")


def improve_by_degree(arrays: Adjacency, best: Incumbent) -> None:
    """Improve the solution and the bound by the greedy matchings of `core/by_degree.py`.

    On a huge graph the engines take long to start, so the first answer has to be good.
    """
    matching = small_matching(arrays)
    best.offer(matching, len(matching), "greedy")
    best.raise_bound((len(large_matching(arrays)) + 1) // 2, "greedy")
