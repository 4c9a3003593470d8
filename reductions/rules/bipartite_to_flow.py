"""Bipartite matching to flow: unit arcs s -> left -> right -> t (Shi and Yamamoto 1997).

The optimum is unchanged. The numbering is a stored format: with n vertices, the source is node 1,
vertex i (from 0) is node i + 2 and the sink is node n + 2. The arcs are those from the source in
vertex order, then the edges in their order, then those into the sink in vertex order.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reductions.defining import Indexed, rule
from reductions.exact import Exact
from reductions.problems.graph import Graph
from reductions.problems.network import Network
from reductions.problems.walks import left_side
from reductions.rules.common import numbered, require_unweighted
from reductions.rules.unit_network import UnitNetwork
from reductions.tracing import NODE, NOTHING, Link, links


@rule(
    "bipartite-matching",
    "flow",
    size=lambda graph: (graph.node_count + 2, graph.node_count + graph.edge_count),
    growth="n + 2 nodes, n + m arcs; same optimum",
    reference="Shi and Yamamoto 1997",
)
def bipartite_to_flow(graph: Graph) -> Indexed:
    """Build the network, or raise with an odd cycle."""
    network, unit, node_links = network_of(graph)
    return Indexed(network, unit.to_matching, unit.to_flow, node_links=node_links)


def network_of(graph: Graph) -> tuple[Network, UnitNetwork, Callable[[], list[Link]]]:
    """Return the unit network, what its arcs stand for, and what its nodes stand for."""
    require_unweighted(graph)
    left = left_side(graph)
    n, m = graph.node_count, graph.edge_count
    edges = np.where(left[graph.edges[:, :1]], graph.edges, graph.edges[:, ::-1])
    lefts, rights = np.flatnonzero(left), np.flatnonzero(~left)
    tails = np.concatenate([np.full(len(lefts), -1), edges[:, 0], rights]) + 1
    heads = np.concatenate([lefts, edges[:, 1], np.full(len(rights), n)]) + 1
    ones = Exact(np.ones(n + m, dtype=np.int64))
    network = Network(numbered(n + 2), np.column_stack([tails, heads]), ones, source=0, sink=n + 1)

    vertex_arc = np.empty(n, dtype=np.int64)
    vertex_arc[lefts] = np.arange(len(lefts))
    vertex_arc[rights] = np.arange(len(lefts) + m, n + m)
    unit = UnitNetwork(replace(graph, edges=edges), len(lefts) + np.arange(m), vertex_arc, n + m)

    def node_links() -> list[Link]:
        return [Link(NOTHING, role="source"), *links(NODE, n), Link(NOTHING, role="sink")]

    return network, unit, node_links
