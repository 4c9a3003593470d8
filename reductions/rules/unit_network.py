"""The solutions of a bipartite graph and of its unit network s -> left -> right -> t.

Shared by the two directions of the reduction (Shi and Yamamoto 1997, section 3).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reductions.exact import Exact
from reductions.problems.graph import Graph
from reductions.rules.covers import extend_to_maximal


@dataclass(frozen=True, eq=False)
class UnitNetwork:
    """Which arc stands for which edge, and which terminal arc for which vertex.

    The edges of `graph` are stored as (left, right).
    """

    graph: Graph
    edge_arc: np.ndarray
    vertex_arc: np.ndarray
    arc_count: int

    def to_flow(self, matching: np.ndarray) -> Exact:
        """Send one unit through each edge of a maximal matching or b-matching.

        The flow is maximal, because every other edge has a saturated terminal arc beside it.
        """
        units = np.zeros(self.arc_count, dtype=np.int64)
        units[self.edge_arc[matching]] = 1
        np.add.at(units, self.vertex_arc[self.graph.edges[matching].ravel()], 1)
        return Exact(units)

    def to_matching(self, flow: Exact) -> np.ndarray:
        """Return a maximal matching that is no larger than the value of a maximal flow x.

        The vertices with a saturated terminal arc form a vertex cover C. The value of x is at
        least |C| - x(E[C]), and x(E[C]) <= nu(G[C]) because the graph is bipartite.
        """
        load = flow.units[self.vertex_arc]
        whole = np.flatnonzero(flow.units[self.edge_arc] == flow.scale)
        if 2 * len(whole) == np.count_nonzero(load):
            return whole
        # Every edge has a full end; taking the fuller one also absorbs a foreign solver's rounding.
        ends = self.graph.edges
        cover = np.zeros(self.graph.node_count, dtype=bool)
        cover[np.where(load[ends[:, 0]] >= load[ends[:, 1]], ends[:, 0], ends[:, 1])] = True
        inside = np.flatnonzero(cover[ends].all(axis=1))
        return extend_to_maximal(self.graph, _maximum_matching(self.graph, inside))


def _maximum_matching(graph: Graph, edge_ids: np.ndarray) -> np.ndarray:
    """Return a maximum matching among some (left, right) edges.

    By Dinic's algorithm: scipy's `maximum_bipartite_matching` is exponential on layered graphs.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    if not len(edge_ids):
        return edge_ids
    lefts, rights = graph.edges[edge_ids].T
    source, sink = graph.node_count, graph.node_count + 1
    starts, stops = np.unique(lefts), np.unique(rights)
    tails = np.concatenate([lefts, np.full(len(starts), source), stops]).astype(np.int32)
    heads = np.concatenate([rights, starts, np.full(len(stops), sink)]).astype(np.int32)
    ones = np.ones(len(tails), dtype=np.int32)
    capacities = csr_array((ones, (tails, heads)), shape=(sink + 1, sink + 1))
    carried = maximum_flow(capacities, source, sink, method="dinic").flow
    return edge_ids[np.asarray(carried[lefts, rights]).ravel() > 0]
