"""The closed neighbourhood of each vertex: the vertex itself, and then its neighbours."""

from __future__ import annotations

import numpy as np

from mmtool.cutting.sparse import Sparse, sparse
from mmtool.runtime.compiler.jit import lean, sized
from reductions.problems.graph import Graph


def closed_neighbourhoods(graph: Graph, large: bool) -> Sparse:
    """Return the symmetric matrix whose row v has a 1 for v and for each neighbour of v."""
    sizes = 1 + np.bincount(graph.edges.ravel(), minlength=graph.node_count)
    members = np.repeat(np.arange(graph.node_count, dtype=np.int32), sizes)
    near = sparse(sizes, members, np.ones_like(members))
    ends = np.ascontiguousarray(graph.edges, dtype=np.int64)
    sized(_enter_edges, large)(ends, near.first[:-1] + 1, near.column)
    return near


@lean
def _enter_edges(edges: np.ndarray, vacant: np.ndarray, members: np.ndarray) -> None:
    """Write each end of each edge into the other's row. `vacant` has each row's next free place."""
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        members[vacant[u]], members[vacant[v]] = v, u
        vacant[u] += 1
        vacant[v] += 1
