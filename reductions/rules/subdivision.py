"""Any matching to bipartite matching: each edge uv becomes a path u - a - b - c - v.

The optimum grows by the number of edges, m. A maximal matching has one or two edges on each path.
With one (ab or bc), an end of the path must be matched on another path, and only paths with two
edges match their ends. So the paths with two edges form an edge dominating set of the source.

The numbering is a stored format: vertices count from 1, the n original ones first, then a, b, c
for each edge in order; the edges are ua, ab, bc, cv for each edge in order.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from reductions.defining import Indexed, rule
from reductions.problems.capacities import capacities_of
from reductions.problems.graph import Graph
from reductions.rules.common import degrees, numbered, require_unweighted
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
    m, (target, node_links) = graph.edge_count, paths_of_four(graph)

    def lift(matching: np.ndarray) -> np.ndarray:
        on_path = np.bincount(matching // 4, minlength=m)
        return from_dominating_set(graph, np.flatnonzero(on_path == 2))

    return Indexed(target, lift, partial(onto_paths, graph), offset=m, node_links=node_links)


def onto_paths(graph: Graph, chosen: np.ndarray) -> np.ndarray:
    """Map a maximal matching or b-matching to one of the subdivided graph.

    A chosen edge uv takes ua and cv from its path. Any other takes ab if v is full, and else bc.
    """
    others = np.setdiff1d(np.arange(graph.edge_count), chosen)
    is_full = (degrees(graph, chosen) == capacities_of(graph))[graph.edges[others, 1]]
    return np.concatenate([4 * chosen, 4 * chosen + 3, 4 * others + np.where(is_full, 1, 2)])


def paths_of_four(graph: Graph) -> tuple[Graph, Callable[[], list[Link]]]:
    """Return the subdivided graph, and what its vertices stand for."""
    n, m = graph.node_count, graph.edge_count
    u, v = graph.edges.T
    a = n + 3 * np.arange(m)
    b, c = a + 1, a + 2
    left = np.concatenate([np.ones(n, dtype=bool), np.tile([False, True, False], m)])
    edges = np.column_stack([u, a, b, a, b, c, v, c]).reshape(-1, 2)
    target = Graph(numbered(n + 3 * m), edges, left=left)
    roles = "first side", "middle", "second side"
    return target, lambda: links(NODE, n) + links(EDGE, m, *roles)
