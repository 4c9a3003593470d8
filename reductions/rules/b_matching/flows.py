"""B-matchings to flow and back: a vertex's capacity is that of its arc at the terminal.

The optimum is unchanged. The numberings are a stored format, and are those of `bipartite_to_flow`
and `flow_to_bipartite`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from reductions.defining import Indexed, rule
from reductions.errors import NotApplicableError
from reductions.exact import Exact, integer_array
from reductions.problems import flow
from reductions.problems.capacities import with_capacities
from reductions.problems.graph import Graph
from reductions.problems.network import Network
from reductions.rules.bipartite_to_flow import network_of
from reductions.rules.common import network_size
from reductions.rules.flow_to_bipartite import refuse_arc, sides_of
from reductions.rules.saturating import least_maximal_flow
from reductions.tracing import NODE, links


@dataclass(frozen=True, eq=False)
class _Arcs:
    """This says which arc stands for which edge, and which terminal arc for which vertex."""

    graph: Graph
    network: Network
    edge_arc: np.ndarray
    vertex_arc: np.ndarray

    def to_flow(self, chosen: np.ndarray) -> Exact:
        """Send one unit through each chosen edge. Any other edge has a saturated arc beside it."""
        units = np.zeros(self.network.arc_count, dtype=np.int64)
        units[self.edge_arc[chosen]] = 1
        np.add.at(units, self.vertex_arc[self.graph.edges[chosen].ravel()], 1)
        return Exact(units)

    def to_matching(self, amounts: Exact) -> np.ndarray:
        """A flow that is not whole first gives way to a whole one that saturates the same arcs."""
        network = self.network
        if amounts.first_fraction() is not None or not flow.check(network, amounts):
            amounts = least_maximal_flow(network, flow.saturated(network, amounts))
        return np.flatnonzero(amounts.units[self.edge_arc])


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
    arcs = _Arcs(graph, network, unit.edge_arc, unit.vertex_arc)
    return Indexed(network, arcs.to_matching, arcs.to_flow, node_links=node_links)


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
    arcs = _Arcs(graph, network, inner, vertex_arcs[nodes])
    return Indexed(graph, arcs.to_flow, arcs.to_matching, node_links=lambda: links(NODE, nodes))
