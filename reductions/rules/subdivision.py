"""Any matching to bipartite matching: each edge uv becomes a path u - a - b - c - v.

The optimum grows by the number of edges, m. A maximal matching has one or two edges on each path.
With one (ab or bc), an end of the path must be matched on another path, and only paths with two
edges match their ends. So the paths with two edges form an edge dominating set of the source.

The numbering is a stored format: vertices count from 1, the n original ones first, then a, b, c
for each edge in order; the edges are ua, ab, bc, cv for each edge in order.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from reductions.defining import Indexed, rule
from reductions.problems.graph import Graph
from reductions.rules.common import numbered, require_unweighted
from reductions.rules.covers import from_dominating_set
from reductions.tracing import EDGE, NODE, Link, links


@rule(
    "matching",
    "bipartite-matching",
    name="subdivision",
    size=lambda graph: (graph.node_count + 3 * graph.edge_count, 4 * graph.edge_count),
    growth="n + 3m vertices, 4m edges; optimum + m",
    reference="each edge becomes a path of four; those with two matched edges dominate the graph",
)
def subdivide(graph: Graph) -> Indexed:
    """Build the bipartite graph."""
    require_unweighted(graph)
    n, m = graph.node_count, graph.edge_count
    (target, node_links), v = paths_of_four(graph), graph.edges[:, 1]

    def lift(matching: np.ndarray) -> np.ndarray:
        on_path = np.bincount(matching // 4, minlength=m)
        return from_dominating_set(graph, np.flatnonzero(on_path == 2))

    def push(matching: np.ndarray) -> np.ndarray:
        matched = np.zeros(n, dtype=bool)
        matched[graph.edges[matching]] = True
        others = np.setdiff1d(np.arange(m), matching)
        middles = 4 * others + np.where(matched[v[others]], 1, 2)
        return np.concatenate([4 * matching, 4 * matching + 3, middles])

    return Indexed(target, lift, push, offset=m, node_links=node_links)


def paths_of_four(graph: Graph) -> tuple[Graph, Callable[[], list[Link]]]:
    """Return the subdivided graph, and what its vertices stand for."""
    n, m = graph.node_count, graph.edge_count
    u, v = graph.edges.T
    a = n + 3 * np.arange(m)
    b, c = a + 1, a + 2
    left = np.concatenate([np.ones(n, dtype=bool), np.tile([False, True, False], m)])
    edges = np.column_stack([u, a, b, a, b, c, v, c]).reshape(-1, 2)
    target, roles = (
        Graph(numbered(n + 3 * m), edges, left=left),
        ("first side", "middle", "second side"),
    )
    return target, lambda: links(NODE, n) + links(EDGE, m, *roles)
