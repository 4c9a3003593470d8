"""Matching to an integer program whose feasible points are exactly the maximal matchings.

Binary x marks the edges, and binary y_v equals the sum of x at v. Each edge uv demands
y_u + y_v - x_uv >= 1: it is chosen, or one of its ends is matched otherwise.

The numbering is a stored format: the variables are x1, x2, ... for the edges in their order, and
then y1, y2, ... for the vertices. The rows are the vertices, and then the edges.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from reductions.defining import Indexed, rule
from reductions.exact import Exact
from reductions.problems.graph import Graph
from reductions.problems.models.program import Program, rounded
from reductions.rules.common import edge_costs, numbered
from reductions.tracing import EDGE, NODE, links


@rule(
    "matching",
    "lp",
    size=lambda graph: (
        graph.node_count + graph.edge_count,
        graph.node_count + 5 * graph.edge_count,
    ),
    growth="n + m variables and constraints; same optimum",
    reference="the feasible points are the maximal matchings; weights are kept",
)
def matching_to_program(graph: Graph) -> Indexed:
    """Build the program."""
    n, m = graph.node_count, graph.edge_count
    x, vertices, (u, v) = np.arange(m), np.arange(n), graph.edges.T
    rows = np.concatenate([vertices, u, v, n + x, n + x, n + x])
    columns = np.concatenate([m + vertices, x, x, m + u, m + v, x])
    values = np.repeat([1, -1, -1, 1, 1, -1], [n, m, m, m, m, m])
    is_vertex_row = np.arange(n + m) < n

    def push(matching: np.ndarray) -> Exact:
        point = np.zeros(n + m, dtype=np.int64)
        point[matching] = point[m + graph.edges[matching]] = 1
        return Exact(point)

    return on_edges_and_vertices(
        graph, (rows, columns, values), np.where(is_vertex_row, 0, 1), is_vertex_row, push
    )


def on_edges_and_vertices(
    graph: Graph,
    entries: tuple[np.ndarray, np.ndarray, np.ndarray],
    right: np.ndarray,
    equation: np.ndarray,
    push: Callable[[np.ndarray], Exact],
) -> Indexed:
    """Build a program that minimises the weight of binary x on the edges, beside y on the vertices.

    The `entries` are the rows, the columns and the values of its matrix, in any order.
    """
    n, m, (rows, columns, values) = graph.node_count, graph.edge_count, entries
    order, costs = np.argsort(rows, kind="stable"), edge_costs(graph)
    program = Program(
        names=numbered(m, "x") + numbered(n, "y"),
        cost=costs.like(np.concatenate([costs.units, np.zeros(n, dtype=np.int64)])),
        lower=np.zeros(n + m, dtype=np.int64),
        upper=Exact(np.ones(n + m, dtype=np.int64)),
        integer=np.ones(n + m, dtype=bool),
        rows=rows[order],
        columns=columns[order],
        values=Exact(values[order]),
        right=right,
        equation=equation,
    )
    return Indexed(
        program,
        lambda point: np.flatnonzero(rounded(point)[:m]),
        push,
        node_links=lambda: links(EDGE, m) + links(NODE, n),
    )
