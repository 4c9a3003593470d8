"""B-matching to an integer program whose feasible points are exactly the maximal b-matchings.

Binary x marks the edges, and binary y_v says that v is full. With X the sum of x at a vertex of
capacity b, the rows are X >= b y and X <= b - 1 + y. Each edge uv demands x_uv + y_u + y_v >= 1. A
capacity above the degree counts as the degree plus 1.

The numbering is a stored format: the variables are x1, x2, ... for the edges in their order, and
then y1, y2, ... for the vertices. The rows are the first of each vertex, the second of each, and
then the edges.
"""

from __future__ import annotations

import numpy as np

from reductions.defining import Indexed, rule
from reductions.exact import Exact
from reductions.problems.capacities import capacities_of
from reductions.problems.graph import Graph
from reductions.rules.common import degrees
from reductions.rules.matching_to_program import on_edges_and_vertices


@rule(
    "b-matching",
    "lp",
    size=lambda graph: (
        graph.node_count + graph.edge_count,
        2 * graph.node_count + 7 * graph.edge_count,
    ),
    growth="n + m variables, 2n + m constraints; same optimum",
    reference="the feasible points are the maximal b-matchings; weights are kept",
)
def b_matching_to_program(graph: Graph) -> Indexed:
    """Build the program."""
    n, m, capacities = graph.node_count, graph.edge_count, capacities_of(graph)
    x, vertices, (u, v) = np.arange(m), np.arange(n), graph.edges.T
    rows = np.concatenate([vertices, u, v, n + vertices, n + u, n + v, *[2 * n + x] * 3])
    columns = np.concatenate([*[m + vertices, x, x] * 2, x, m + u, m + v])
    values = np.append(-capacities, np.repeat([1, 1, -1, 1], [2 * m, n, 2 * m, 3 * m]))
    right = np.concatenate([0 * capacities, 1 - capacities, np.ones(m, dtype=np.int64)])

    def push(chosen: np.ndarray) -> Exact:
        is_full = degrees(graph, chosen) == capacities
        return Exact(np.append(np.bincount(chosen, minlength=m), is_full))

    is_equation = np.zeros(len(right), dtype=bool)
    return on_edges_and_vertices(graph, (rows, columns, values), right, is_equation, push)
