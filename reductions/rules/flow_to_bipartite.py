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
    is_other = network.is_open & (network.capacities.units != network.capacities.scale)
    refuse_arc(network, is_other, "does not have capacity 1 (b-matching takes others at s and t)")
    side, vertex_arcs, inner = sides_of(network, network.is_open)
    nodes, vertex_of = np.flatnonzero(side), np.cumsum(side > 0) - 1
    records = vertex_of[network.arcs[inner]]
    graph = Graph.simple(
        [network.labels[v] for v in nodes.tolist()], records, left=side[nodes] == 1
    )
    _, first = np.unique(graph.find_edges(records), return_index=True)
    unit = UnitNetwork(graph, inner[first], vertex_arcs[nodes], network.arc_count)
    return Indexed(graph, unit.to_flow, unit.to_matching, node_links=lambda: links(NODE, nodes))


def sides_of(network: Network, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Split the network into s -> left -> right -> t, or raise with an arc that does not fit.

    Only the arcs in the mask `counts` are considered. Three arrays are returned. The first has each
    node's side: 1 for left, 2 for right and 0 for neither. The second has each node's arc from the
    source or into the sink. The third lists the inner arcs, which lead from left to right.
    """
    tails, heads = network.arcs.T
    from_source, to_sink = counts & (tails == network.source), counts & (heads == network.sink)
    refuse_arc(network, from_source & to_sink, "joins the terminals")
    returning = (heads == network.source) | (tails == network.sink)
    refuse_arc(network, counts & returning, "enters the source or leaves the sink")

    terminal = from_source | to_sink
    inner_end = np.where(from_source, heads, tails)
    touches = np.bincount(inner_end[terminal], minlength=network.node_count)
    refuse_arc(network, terminal & (touches[inner_end] > 1), "is not its node's only terminal arc")
    side = np.zeros(network.node_count, dtype=np.int8)
    side[heads[from_source]], side[tails[to_sink]] = 1, 2
    inner = counts & ~terminal
    astray = inner & ((side[tails] != 1) | (side[heads] != 2))
    refuse_arc(network, astray, "does not lead from a successor of s to a predecessor of t")
    vertex_arcs = np.zeros(network.node_count, dtype=np.int64)
    vertex_arcs[inner_end[terminal]] = np.flatnonzero(terminal)
    return side, vertex_arcs, np.flatnonzero(inner)


def refuse_arc(network: Network, faulty: np.ndarray, fault: str) -> None:
    """Raise for the first faulty arc, if there is one."""
    if faulty.any():
        tail, head = network.ends(int(np.argmax(faulty)))
        raise NotApplicableError(
            f"the network is not shaped s -> left -> right -> t: arc {tail} -> {head} {fault}",
            {"kind": "arc", "arc": (tail, head)},
        )
