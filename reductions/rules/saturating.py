"""From a set of saturated arcs to a maximal flow."""

from __future__ import annotations

import numpy as np

from reductions.exact import Exact
from reductions.problems import flow
from reductions.problems.network import Network
from reductions.problems.verdict import misfit


def whole_flow(network: Network, amounts: Exact) -> Exact:
    """Return a maximal flow if it is whole, or else a whole one that saturates the same arcs."""
    if amounts.first_fraction() is None and flow.check(network, amounts):
        return amounts
    return least_maximal_flow(network, flow.saturated(network, amounts))


def least_maximal_flow(network: Network, full: np.ndarray) -> Exact:
    """Return a maximal flow of least value that saturates the arcs `full`, which hold an s-t cut.

    The flow is a minimum-cost circulation with the terminals merged, so it is integral if the
    capacities are. A unit of flow earns 1 on each arc. A unit of value costs n + 1, which is more
    than any cycle earns. Hence no cycle and no path from t to s is left unsaturated, and the cut
    blocks the paths from s to t.
    """
    import networkx as nx

    tails, heads = network.arcs.T
    gain = (tails == network.source).astype(np.int64) - (heads == network.source)
    costs = ((network.node_count + 1) * gain - 1).tolist()
    merged = np.where(network.arcs == network.sink, network.source, network.arcs).tolist()
    units = network.capacities.units.tolist()
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(network.node_count), demand=0)
    for arc, (tail, head) in enumerate(merged):
        if full[arc]:
            graph.nodes[tail]["demand"] += units[arc]
            graph.nodes[head]["demand"] -= units[arc]
        else:
            graph.add_edge(tail, head, arc, capacity=units[arc], weight=costs[arc])
    try:
        found = nx.network_simplex(graph)[1]
    except nx.NetworkXUnfeasible:
        reason = "the solution holds only within its rounding: no flow saturates the same arcs"
        raise misfit(reason, "too_inexact") from None
    for tail, head, arc in graph.edges:
        units[arc] = found[tail][head][arc]
    return network.capacities.like(np.array(units, dtype=object))
