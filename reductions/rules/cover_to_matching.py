"""Vertex cover to matching: two copies of the graph, joined completely to a clique of 2n vertices.

The optimum grows by n. A maximal matching of k edges leaves 4n - 2k vertices exposed. They are
independent and even in number, so none is in the clique, and one copy holds 2n - k of them. The
rest of that copy is a cover of at most k - n vertices. Conversely, match both copies of a cover C
into the clique and pair off what is left of it: that takes n + |C| edges.

The numbering is a stored format: vertices count from 1 through the first copy, the second and the
clique. The edges are those of the first copy, of the second, and then for each vertex of the clique
those to all earlier vertices, in order.
"""

from __future__ import annotations

import numpy as np

from reductions.defining import Indexed, rule
from reductions.problems.graph import Graph
from reductions.rules.common import numbered, require_no_loops
from reductions.tracing import NODE, NOTHING, Link, links


def _size(graph: Graph) -> tuple[int, int]:
    n = graph.node_count
    return 4 * n, 2 * graph.edge_count + 6 * n * n - n


@rule(
    "vertex-cover",
    "matching",
    size=_size,
    growth="4n vertices, 2m + 6n^2 - n edges; optimum + n",
    reference="two copies joined to a clique; the exposed vertices are independent in a copy",
)
def cover_to_matching(graph: Graph) -> Indexed:
    """Build the graph."""
    require_no_loops(graph, "cover-to-matching")
    n = graph.node_count
    clique = np.arange(2 * n, 4 * n)
    first_join = clique.cumsum() - clique
    later = np.repeat(clique, clique)
    joins = np.column_stack([np.arange(len(later)) - np.repeat(first_join, clique), later])
    target = Graph(numbered(4 * n), np.concatenate([graph.edges, graph.edges + n, joins]))

    def lift(matching: np.ndarray) -> np.ndarray:
        matched = np.zeros(4 * n, dtype=bool)
        matched[target.edges[matching]] = True
        return min(np.flatnonzero(matched[:n]), np.flatnonzero(matched[n : 2 * n]), key=len)

    def push(cover: np.ndarray) -> np.ndarray:
        used = 2 * len(cover)
        partners = np.concatenate([cover, cover + n, clique[used::2]])
        owners = np.concatenate([first_join[:used], first_join[used + 1 :: 2]])
        return 2 * graph.edge_count + owners + partners

    def node_links() -> list[Link]:
        copies = links(NODE, n, "first copy") + links(NODE, n, "second copy")
        return copies + links(NOTHING, 2 * n, "clique")

    return Indexed(target, lift, push, offset=n, node_links=node_links)
