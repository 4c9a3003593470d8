"""Settling the loops and the leaves of a vertex cover.

A vertex with a loop is in every cover. The neighbour of a leaf is in some least cover, because it
covers all that the leaf would.
"""

from __future__ import annotations

import numpy as np

from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.jit import lean, sized
from mmtool.vertex_sets.neighbourhoods import closed_neighbourhoods
from reductions.problems.graph import Graph, looped
from reductions.problems.walks import without_idle_nodes


def settle(graph: Graph, with_leaves: bool, large: bool) -> tuple[Graph, np.ndarray, np.ndarray]:
    """Return the graph that is left, its vertices in the given graph, and the vertices taken."""
    taken = looped(graph)
    edges = _edges_without(graph.edges, taken)
    if with_leaves:
        near = closed_neighbourhoods(Graph(graph.labels, edges), large)
        degree = np.diff(near.first) - 1
        sized(_take_neighbours_of_leaves, large)(near, degree, taken, np.empty_like(degree))
        edges = _edges_without(edges, taken)
    kept, edges = without_idle_nodes(edges)
    return Graph(range(len(kept)), edges), kept, np.flatnonzero(taken)


def _edges_without(edges: np.ndarray, gone: np.ndarray) -> np.ndarray:
    return edges.compress(~(gone[edges[:, 0]] | gone[edges[:, 1]]), axis=0) if gone.any() else edges


@lean
def _take_neighbours_of_leaves(
    near: Sparse, degree: np.ndarray, taken: np.ndarray, leaves: np.ndarray
) -> None:
    """Invariant: `degree` counts the edges not yet covered, and all leaves are on the stack."""
    size = 0
    for vertex in range(len(degree)):
        if degree[vertex] == 1:
            leaves[size] = vertex
            size += 1
    while size:
        size -= 1
        leaf = leaves[size]
        if degree[leaf] != 1:
            continue
        place = near.first[leaf] + 1
        while not degree[near.column[place]]:
            place += 1
        hub = near.column[place]
        taken[hub], degree[hub] = True, 0
        for place in range(near.first[hub] + 1, near.first[hub + 1]):
            other = near.column[place]
            degree[other] = max(degree[other] - 1, 0)
            if degree[other] == 1:
                leaves[size] = other
                size += 1
