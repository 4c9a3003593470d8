"""Vertex cover to bipartite matching: an edge uv becomes a path u - a - w - b - v, and a leaf on w.

The optimum grows by the number of edges, m. A maximal matching has exactly one edge at each w, for
its leaf, and each of its other edges matches one original vertex. Those vertices are a cover: if
neither u nor v were matched, both a and b would need w. Conversely, match each vertex of a cover
into one of its paths, and each w towards the end outside the cover, or else to its leaf.

The numbering is a stored format: vertices count from 1, the n original ones first, then a, w, b and
the leaf for each edge in order; the edges are ua, wa, wb, vb and the leaf's for each edge in order.
"""

from __future__ import annotations

import numpy as np

from reductions.defining import Indexed, rule
from reductions.problems.graph import Graph
from reductions.rules.common import numbered, require_no_loops
from reductions.tracing import EDGE, NODE, links

_TO_A, _TO_B, _TO_LEAF = 1, 2, 4


@rule(
    "vertex-cover",
    "bipartite-matching",
    size=lambda graph: (graph.node_count + 4 * graph.edge_count, 5 * graph.edge_count),
    growth="n + 4m vertices, 5m edges; optimum + m",
    reference="each edge becomes a path of four with a leaf; the matched old vertices are a cover",
)
def cover_to_bipartite(graph: Graph) -> Indexed:
    """Build the bipartite graph."""
    require_no_loops(graph, "cover-to-bipartite")
    n, m, (u, v) = graph.node_count, graph.edge_count, graph.edges.T
    a, w, b, leaf = n + 4 * np.arange(m) + np.arange(4)[:, None]
    left = np.concatenate([np.ones(n, dtype=bool), np.tile([False, True, False, False], m)])
    edges = np.column_stack([u, a, w, a, w, b, v, b, w, leaf]).reshape(-1, 2)
    target = Graph(numbered(n + 4 * m), edges, left=left)

    def lift(matching: np.ndarray) -> np.ndarray:
        matched = edges[matching, 0]
        return matched[matched < n]

    def push(cover: np.ndarray) -> np.ndarray:
        inside = np.isin(graph.edges, cover)
        towards = np.select([~inside[:, 0], ~inside[:, 1]], [_TO_A, _TO_B], _TO_LEAF)
        ends = np.flatnonzero(inside)
        firsts = ends[np.unique(graph.edges.ravel()[ends], return_index=True)[1]]
        return np.concatenate([5 * np.arange(m) + towards, 5 * (firsts // 2) + 3 * (firsts % 2)])

    roles = "first side", "middle", "second side", "leaf"
    return Indexed(
        target, lift, push, offset=m, node_links=lambda: links(NODE, n) + links(EDGE, m, *roles)
    )
