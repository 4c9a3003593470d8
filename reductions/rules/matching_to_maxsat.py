"""Matching to weighted partial MaxSAT, whose models are exactly the maximal matchings.

Each vertex has a counter for each of its edges, true if that edge or an earlier one there is
chosen. An edge is chosen only if the counter before it is false, and every edge has an end whose
last counter is true. Weights are scaled to whole numbers. An edge of negative weight costs when it
is not chosen, which adds a constant.

The numbering is a stored format: edge i (from 1) is variable i. The 2m counters follow, by vertex
and then by edge.
"""

from __future__ import annotations

import numpy as np

from reductions.defining import Indexed, rule
from reductions.problems.graph import Graph
from reductions.problems.models.maxsat import Formula
from reductions.rules.common import degrees, edge_costs
from reductions.tracing import EDGE, NODE, links


@rule(
    "matching",
    "wcnf",
    size=lambda graph: (3 * graph.edge_count, 10 * graph.edge_count),
    growth="3m variables, at most 10m clauses; same optimum without weights",
    reference="the models are the maximal matchings; weights are kept",
)
def matching_to_maxsat(graph: Graph) -> Indexed:
    """Build the formula."""
    m, costs, degree = graph.edge_count, edge_costs(graph), degrees(graph)
    order = np.argsort(graph.edges.ravel(), kind="stable")
    chosen, counter = order // 2 + 1, m + 1 + np.arange(2 * m)
    first = np.repeat(degree.cumsum() - degree, degree)
    later = first < np.arange(2 * m)
    before, last = np.where(later, counter - 1, 0), (m + degree.cumsum())[graph.edges]
    none = np.zeros(2 * m, dtype=np.int64)
    hard = [
        np.column_stack([-chosen, counter, none]),
        np.column_stack([-counter, chosen, before]),
        np.column_stack([-before, counter, none])[later],
        np.column_stack([-before, -chosen, none])[later],
        np.column_stack([last, none[:m]]),
    ]
    counted = np.flatnonzero(costs.units)
    soft = np.where(costs.units[counted] > 0, -1, 1) * (counted + 1)
    formula = Formula(3 * m, np.concatenate(hard), soft, np.abs(costs.units[counted]))

    def push(matching: np.ndarray) -> np.ndarray:
        truth = np.zeros(m, dtype=bool)
        truth[matching] = True
        seen = np.append(0, truth[chosen - 1].cumsum())
        return np.concatenate([truth, seen[1:] > seen[first]])

    offset = -int(np.minimum(costs.units, 0).sum())
    return Indexed(
        formula,
        lambda truth: np.flatnonzero(truth[:m]),
        push,
        offset,
        costs.scale,
        node_links=lambda: links(EDGE, m) + links(NODE, graph.edges.ravel()[order], "counter"),
    )
