"""Vertex covers, independent sets, dominating sets and independent dominating sets.

Callers write a solution as a list of labels, and the library holds it as an array of vertex
indices. A vertex with a loop is its own neighbour, so it is in every cover and in no independent
set.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable

import numpy as np

from reductions.aliases import GraphLike, Solution
from reductions.errors import InputError
from reductions.problems.adapters import as_graph
from reductions.problems.edge_domination import first_repeat
from reductions.problems.graph import Graph, Pair, labels_at, looped, places_of
from reductions.problems.matching import edge_name
from reductions.problems.verdict import Verdict, misfit, rejection


def adapt(source: GraphLike) -> Graph:
    """Return the graph without weights. Its labels must tell its vertices apart."""
    graph = as_graph(source)
    if graph.left is not None and len(set(graph.labels)) < graph.node_count:
        raise InputError("the two sides share labels, so a list of labels names no set of vertices")
    return graph


def check_cover(graph: Graph, chosen: np.ndarray) -> Verdict:
    """Decide in linear time whether every edge has a chosen end."""
    edge = _edge_within(graph, ~_mask(graph, chosen))
    if edge is not None:
        return rejection(f"edge {edge_name(edge)} has no chosen end", "uncovered_edge", edge=edge)
    return Verdict(True, "a vertex cover", value=len(chosen))


def check_independence(graph: Graph, chosen: np.ndarray) -> Verdict:
    """Decide in linear time whether no chosen vertices are adjacent."""
    edge = _edge_within(graph, _mask(graph, chosen))
    if edge is not None:
        reason = f"not independent: both ends of edge {edge_name(edge)} are chosen"
        return rejection(reason, "adjacent_vertices", edge=edge)
    return Verdict(True, "an independent set", value=len(chosen))


def check_domination(graph: Graph, chosen: np.ndarray) -> Verdict:
    """Decide in linear time whether every vertex is chosen, or has a chosen neighbour."""
    inside, dominated = _mask(graph, chosen), _mask(graph, chosen)
    for ends, others in (graph.edges.T, graph.edges.T[::-1]):
        dominated[others[inside[ends]]] = True
    if not dominated.all():
        vertex = graph.labels[int(dominated.argmin())]
        reason = f"vertex {vertex} is not chosen, and has no chosen neighbour"
        return rejection(reason, "undominated_vertex", vertex=vertex)
    return Verdict(True, "a dominating set", value=len(chosen))


def check_independent_domination(graph: Graph, chosen: np.ndarray) -> Verdict:
    """Decide in linear time whether the chosen vertices are independent and dominating."""
    accepted = Verdict(True, "an independent dominating set", value=len(chosen))
    return check_independence(graph, chosen) and check_domination(graph, chosen) and accepted


def encode(graph: Graph, solution: Solution) -> np.ndarray:
    """Return the indices of labelled vertices."""
    if not isinstance(solution, Iterable):
        raise InputError(f"a set of vertices is an iterable, not {type(solution).__name__}")
    labels = list(solution)
    index = places_of(labels, graph.labels)
    for label in labels:
        if not isinstance(label, Hashable) or label not in index:
            raise misfit(f"the graph has no vertex {label}", "unknown_vertex", vertex=label)
    chosen = np.array([index[label] for label in labels], dtype=np.int64)
    if (vertex := first_repeat(chosen, graph.node_count)) is not None:
        label = graph.labels[vertex]
        raise misfit(f"vertex {label} is listed twice", "repeated_vertex", vertex=label)
    return chosen


def decode(graph: Graph, chosen: np.ndarray) -> list[Hashable]:
    """Return the labels, in the order of the graph's vertices."""
    return labels_at(graph.labels, np.sort(chosen)[None])[0]


def _edge_within(graph: Graph, vertices: np.ndarray) -> Pair | None:
    """Return the first edge, or else the first loop, that has both its ends in this mask."""
    inner = np.flatnonzero(vertices[graph.edges[:, 0]] & vertices[graph.edges[:, 1]])
    if len(inner):
        return graph.pairs(inner[:1])[0]
    with_loop = np.flatnonzero(vertices & looped(graph))
    return (graph.labels[with_loop[0]],) * 2 if len(with_loop) else None


def _mask(graph: Graph, chosen: np.ndarray) -> np.ndarray:
    mask = np.zeros(graph.node_count, dtype=bool)
    mask[chosen] = True
    return mask
