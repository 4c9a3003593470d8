"""Sizes, labels and refusals that several rules share."""

from __future__ import annotations

import numpy as np

from reductions.errors import NotApplicableError
from reductions.exact import Exact
from reductions.problems.graph import Graph
from reductions.problems.network import Network

UNCHANGED = "same size; same optimum"


def graph_size(graph: Graph) -> tuple[int, int]:
    """Count the vertices and the edges."""
    return graph.node_count, graph.edge_count


def network_size(network: Network) -> tuple[int, int]:
    """Count the nodes and the arcs."""
    return network.node_count, network.arc_count


def numbered(count: int, prefix: str = "") -> list[str]:
    """Return the labels "1", "2", ..., each behind the prefix."""
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def degrees(graph: Graph, among: np.ndarray | slice = slice(None)) -> np.ndarray:
    """Return the number of edges at each vertex. Only the edges `among` count, by default all."""
    return np.bincount(graph.edges[among].ravel(), minlength=graph.node_count)


def edge_costs(graph: Graph) -> Exact:
    """Return the weights, which are 1 in a graph without any."""
    return Exact(np.ones(graph.edge_count, np.int64)) if graph.weights is None else graph.weights


def require_unweighted(graph: Graph, subject: str = "the reduction") -> None:
    """Refuse a weighted graph, with its heaviest edge as the witness."""
    if graph.weights is not None and graph.edge_count:
        heaviest = int(graph.weights.units.argmax())
        weight = graph.weights.number(graph.weights.units[heaviest])
        witness = {"kind": "weights", "edge": graph.pairs([heaviest])[0], "weight": weight}
        raise NotApplicableError(f"{subject} works only without weights", witness)


def require_no_loops(graph: Graph, name: str) -> None:
    """Refuse a graph with a loop, for a rule whose source problem counts loops."""
    if graph.loops is not None:
        vertex = graph.labels[graph.loops[0]]
        reason = f"{name} cannot take loops, and vertex {vertex} has one"
        raise NotApplicableError(reason, {"kind": "loop", "vertex": vertex})
