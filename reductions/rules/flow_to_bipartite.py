"""A network of the shape s -> left -> right -> t, with unit capacities, to its bipartite graph.

The optimum is unchanged. The numbering is a stored format: the vertices are the nodes that touch a
terminal, with their labels and in their order, and the edges are the inner arcs in their order.
Arcs of capacity 0 are ignored, and of parallel inner arcs the first stands for all.
"""

from __future__ import annotations

import numpy as np

from reductions.defining import Indexed, rule
from reductions.errors import NotApplicableError
from reductions.problems.graph import Graph
from reductions.problems.network import Network
from reductions.rules.common import network_size
from reductions.rules.unit_network import UnitNetwork
from reductions.tracing import NODE, links


@rule(
    "flow",
    "bipartite-matching",
    size=network_size,
    growth="at most n vertices, m edges; same optimum",
    reference="Shi and Yamamoto 1997",
)
def flow_to_bipartite(network: Network) -> Indexed:
    """Build the graph, or raise with an arc that breaks the shape."""
    units = network.capacities.units
    tails, heads = network.arcs.T
    is_open = units > 0
    _refuse(network, is_open & (units != network.capacities.scale), "does not have capacity 1")
    from_source, to_sink = is_open & (tails == network.source), is_open & (heads == network.sink)
    _refuse(network, from_source & to_sink, "joins the terminals")
    returning = (heads == network.source) | (tails == network.sink)
    _refuse(network, is_open & returning, "enters the source or leaves the sink")

    terminal = from_source | to_sink
    inner_end = np.where(from_source, heads, tails)
    touches = np.bincount(inner_end[terminal], minlength=network.node_count)
    _refuse(network, terminal & (touches[inner_end] > 1), "is not its node's only terminal arc")
    side = np.zeros(network.node_count, dtype=np.int8)
    side[heads[from_source]], side[tails[to_sink]] = 1, 2
    inner = is_open & ~terminal
    astray = inner & ((side[tails] != 1) | (side[heads] != 2))
    _refuse(network, astray, "does not lead from a successor of s to a predecessor of t")

    nodes, vertex_of = np.flatnonzero(side), np.cumsum(side > 0) - 1
    records = vertex_of[network.arcs[inner]]
    graph = Graph.simple(
        [network.labels[v] for v in nodes.tolist()], records, left=side[nodes] == 1
    )
    _, first = np.unique(graph.find_edges(records), return_index=True)
    vertex_arc = np.empty(len(nodes), dtype=np.int64)
    vertex_arc[vertex_of[inner_end[terminal]]] = np.flatnonzero(terminal)
    unit = UnitNetwork(graph, np.flatnonzero(inner)[first], vertex_arc, network.arc_count)
    return Indexed(graph, unit.to_flow, unit.to_matching, node_links=lambda: links(NODE, nodes))


def _refuse(network: Network, faulty: np.ndarray, fault: str) -> None:
    if faulty.any():
        tail, head = network.ends(int(np.argmax(faulty)))
        raise NotApplicableError(
            f"the network is not shaped s -> left -> right -> t: arc {tail} -> {head} {fault}",
            {"kind": "arc", "arc": (tail, head)},
        )
