"""B-matchings to flow and back: a vertex's capacity is that of its arc at the terminal.

The optimum is unchanged. The numberings are a stored format, and are those of `bipartite_to_flow`
and `flow_to_bipartite`.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from reductions.defining import Indexed, rule
from reductions.errors import NotApplicableError
from reductions.exact import Exact, integer_array
from reductions.problems.capacities import with_capacities
from reductions.problems.graph import Graph
from reductions.problems.network import Network
from reductions.rules.bipartite_to_flow import network_of
from reductions.rules.common import network_size
from reductions.rules.flow_to_bipartite import refuse_arc, sides_of
from reductions.rules.saturating import whole_flow
from reductions.rules.unit_network import UnitNetwork
from reductions.tracing import NODE, links


def _to_b_matching(network: Network, edge_arc: np.ndarray, amounts: Exact) -> np.ndarray:
    """Return the edges whose arcs carry flow, once a maximal flow has been made whole."""
    return np.flatnonzero(whole_flow(network, amounts).units[edge_arc])


@rule(
    "b-matching",
    "flow",
    size=lambda graph: (graph.node_count + 2, graph.node_count + graph.edge_count),
    growth="n + 2 nodes, n + m arcs; same optimum",
    reference="the graph is bipartite, and a vertex's capacity is that of its arc at the terminal",
)
def b_matching_to_flow(graph: Graph) -> Indexed:
    """Build the network, or raise with an odd cycle."""
    network, unit, node_links = network_of(graph)
    if graph.capacities is not None:
        units = network.capacities.units.astype(graph.capacities.dtype)
        units[unit.vertex_arc] = graph.capacities
        network = replace(network, capacities=Exact(integer_array(units)))
    lift = partial(_to_b_matching, network, unit.edge_arc)
    return Indexed(network, lift, unit.to_flow, node_links=node_links)


@rule(
    "flow",
    "b-matching",
    size=network_size,
    growth="at most n vertices, m edges; same optimum",
    reference="in s -> left -> right -> t, whole capacities at the terminals and 1 between them",
)
def flow_to_b_matching(network: Network) -> Indexed:
    """Build the graph, or raise with an arc that breaks the shape.

    A closed arc at a terminal gives the capacity 0 to a node that has no open one. An inner arc may
    be wider than 1 where one of its ends lets no more than that through.
    """
    units, scale, (tails, heads) = (
        network.capacities.units,
        network.capacities.scale,
        network.arcs.T,
    )
    refuse_arc(network, (units % scale != 0).astype(bool), "does not have a whole capacity")
    at_terminal = (tails == network.source) != (heads == network.sink)
    inner_end = np.where(tails == network.source, heads, tails)
    is_taken = np.isin(inner_end, inner_end[at_terminal & network.is_open])
    is_taken |= np.isin(inner_end, [network.source, network.sink])
    side, vertex_arcs, inner = sides_of(network, network.is_open | (at_terminal & ~is_taken))
    nodes, vertex_of = np.flatnonzero(side), np.cumsum(side > 0) - 1
    records, capacities = vertex_of[network.arcs[inner]], units[vertex_arcs[nodes]] // scale
    is_wide = np.zeros(network.arc_count, dtype=bool)
    is_wide[inner] = (units[inner] > scale) & (capacities[records] > 1).all(axis=1)
    refuse_arc(network, is_wide, "can carry more than 1")
    labels = [network.labels[v] for v in nodes.tolist()]
    graph = with_capacities(Graph.simple(labels, records, left=side[nodes] == 1), capacities)
    if graph.edge_count < len(records):
        is_repeat = graph.find_edges(records) != np.arange(len(inner))
        tail, head = network.ends(int(inner[is_repeat.argmax()]))
        reason = f"a b-matching takes an edge once, but there are several arcs {tail} -> {head}"
        raise NotApplicableError(reason, {"kind": "arc", "arc": (tail, head)})
    unit = UnitNetwork(graph, inner, vertex_arcs[nodes], network.arc_count)
    push = partial(_to_b_matching, network, inner)
    return Indexed(graph, unit.to_flow, push, node_links=lambda: links(NODE, nodes))
