"""Matching to QUBO, with penalties that make every minimum a lightest maximal matching.

Let y_v be the number of chosen edges at v, and scale the weights w to whole numbers, with the
greatest P and the least -N (both taken as 0 or more). With B = P + 1 and
A_v = B max(deg v - 2, 0) + P + N + 1, the energy is

    w(x) + sum over v of A_v y_v (y_v - 1) / 2 + B * sum over edges uv of (1 - y_u)(1 - y_v).

On a maximal matching it is the weight. Otherwise let U count the undominated edges, and D be the
sum of y_v - 1 over the vertices with y_v > 1. A negative product is 1 - y_v, at an edge from such a
v to a vertex with y = 0. At most deg v - 2 edges are like that, and the first part of A_v pays for
them. So the energy is at least w(x) + (P + N + 1) D + (P + 1) U.

To lift, keep a greedy matching of the chosen edges, which drops at most D of them, and extend it.
Each added edge was undominated, or uses the one loose end of a dropped edge. So the weight grows by
at most N D + P (D + U), and ends strictly below the energy unless x was a maximal matching.

The file leaves out the constant B m. The numbering is a stored format: edge i (from 0) is variable
i.
"""

from __future__ import annotations

import numpy as np

from reductions.defining import Indexed, rule
from reductions.exact import integer_array
from reductions.problems.graph import Graph
from reductions.problems.models.qubo import Qubo
from reductions.rules.common import degrees, edge_costs
from reductions.rules.covers import extend_to_maximal, greedy_matching
from reductions.rules.line_graph import above_diagonal, incidence
from reductions.tracing import EDGE, links


def _size(graph: Graph) -> tuple[int, int]:
    m, near = graph.edge_count, degrees(graph)[graph.edges].prod(axis=1)
    return m, min(m * (m - 1) // 2, sum(near.tolist()))


@rule(
    "matching",
    "qubo",
    size=_size,
    growth="m variables, at most deg u deg v couplers per edge uv; optimum - 2m without weights",
    reference="any assignment can be repaired for less than its penalties; weights are kept",
)
def matching_to_qubo(graph: Graph) -> Indexed:
    """Build the QUBO."""
    from scipy.sparse import diags_array

    m, costs, degree = graph.edge_count, edge_costs(graph), degrees(graph)
    uncovered = int(costs.units.max(initial=0)) + 1
    crowded = uncovered - int(costs.units.min(initial=0))
    ends = incidence(graph)
    # An entry is twice the number of times that a pair pays B, plus 1 if it also pays P + N + 1.
    own = 2 * np.maximum(degree - 2, 0) + 1
    between = 2 * (ends.T @ ends) + diags_array(own - 2 * degree, dtype=np.int64)
    pairs, times = above_diagonal(ends @ between @ ends.T)
    couplings = (times // 2).astype(object) * uncovered + (times % 2).astype(object) * crowded
    linear = costs.units - (degree[graph.edges].sum(axis=1) - 1).astype(object) * uncovered

    def lift(bits: np.ndarray) -> np.ndarray:
        return extend_to_maximal(graph, greedy_matching(graph, np.flatnonzero(bits)))

    def push(matching: np.ndarray) -> np.ndarray:
        return np.bincount(matching, minlength=m) > 0

    qubo = Qubo(integer_array(linear), pairs, integer_array(couplings))
    return Indexed(qubo, lift, push, -uncovered * m, costs.scale, node_links=lambda: links(EDGE, m))
