"""Any b-matching to one in a bipartite graph. The optimum grows by the number of edges.

The numbering is a stored format, and is that of the subdivision of a plain graph.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from reductions.defining import Indexed, rule
from reductions.problems.capacities import capacities_of, with_capacities
from reductions.problems.graph import Graph
from reductions.rules.common import degrees, require_unweighted
from reductions.rules.subdivision import onto_paths, paths_of_four


def extended(graph: Graph, chosen: np.ndarray, order: np.ndarray | None = None) -> np.ndarray:
    """Extend the b-matching `chosen` by each edge of `order` in turn, if neither end is full.

    By default `order` has all the edges of the graph.
    """
    room = capacities_of(graph) - degrees(graph, chosen)
    order = np.arange(graph.edge_count) if order is None else order
    order = order[(room[graph.edges[order]] > 0).all(axis=1) & ~np.isin(order, chosen)]
    left_over, taken = room.tolist(), chosen.tolist()
    for edge, u, v in zip(order.tolist(), *graph.edges[order].T.tolist(), strict=True):
        if left_over[u] and left_over[v]:
            left_over[u] -= 1
            left_over[v] -= 1
            taken.append(edge)
    return np.array(taken, dtype=np.int64)


@rule(
    "b-matching",
    "b-matching",
    name="b-subdivision",
    size=lambda graph: (graph.node_count + 3 * graph.edge_count, 4 * graph.edge_count),
    growth="n + 3m vertices, 4m edges, bipartite; optimum + m",
    reference="each edge becomes a path of four, whose inner vertices have the capacity 1",
)
def subdivide_b_matching(graph: Graph) -> Indexed:
    """Build the bipartite graph.

    A path holds one chosen edge, or two. `lift` keeps the paths that use both their ends, and adds
    edges until none fits. An added edge at a vertex that was full takes the place of a path that
    used only that end. Any other added edge had no full end, so its own path held two edges.
    """
    require_unweighted(graph)
    m, (target, node_links) = graph.edge_count, paths_of_four(graph)
    if graph.capacities is not None:
        target = with_capacities(target, np.append(graph.capacities, np.ones(3 * m, np.int64)))

    def lift(chosen: np.ndarray) -> np.ndarray:
        outer = chosen[np.isin(chosen % 4, (0, 3))]
        return extended(graph, np.flatnonzero(np.bincount(outer // 4, minlength=m) == 2))

    return Indexed(target, lift, partial(onto_paths, graph), offset=m, node_links=node_links)
