"""Minimum maximal matching and b-matching. The library holds a solution as edge indices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping

import numpy as np

from reductions.aliases import Solution
from reductions.errors import InputError, InvalidSolutionError
from reductions.problems.graph import Graph, Pair, places_of, type_hint
from reductions.problems.listings import behind_view, is_networkx
from reductions.problems.verdict import Verdict, acceptance, misfit, rejection


def accepted(reason: str, graph: Graph, edges: np.ndarray) -> Verdict:
    """Return an accepting verdict, whose value is the edges' weight or else their number."""
    if graph.weights is None:
        return Verdict(True, reason, value=len(edges))
    return acceptance(reason, graph.weights, graph.weights.units[edges].sum())


def check(graph: Graph, matching: np.ndarray) -> Verdict:
    """Decide in linear time whether these edges form a maximal matching."""
    if graph.capacities is not None:
        return _check_b_matching(graph, graph.capacities, matching)
    if not (disjoint := check_disjoint(graph, matching)):
        return disjoint
    is_exposed = np.bincount(graph.edges[matching].ravel(), minlength=graph.node_count) == 0
    addable = np.flatnonzero(is_exposed[graph.edges[:, 0]] & is_exposed[graph.edges[:, 1]])
    if len(addable):
        (edge,) = graph.pairs(addable[:1])
        return rejection(
            f"not maximal: edge {edge_name(edge)} can be added", "addable_edge", edge=edge
        )
    return accepted("a maximal matching", graph, matching)


def check_disjoint(graph: Graph, matching: np.ndarray) -> Verdict:
    """Decide in linear time whether these edges form a matching. Its value is their number."""
    ends = graph.edges[matching]
    uses = np.bincount(ends.ravel(), minlength=graph.node_count)
    crowded = np.flatnonzero(uses > 1)
    if len(crowded):
        vertex = graph.labels[crowded[0]]
        first, second = graph.pairs(matching[(ends == crowded[0]).any(axis=1)][:2])
        reason = f"vertex {vertex} is used twice, by {edge_name(first)} and {edge_name(second)}"
        return rejection(reason, "vertex_used_twice", vertex=vertex, edges=[first, second])
    return Verdict(True, "a matching", value=len(matching))


def _check_b_matching(graph: Graph, capacities: np.ndarray, chosen: np.ndarray) -> Verdict:
    times, ends = np.bincount(chosen, minlength=graph.edge_count), graph.edges[chosen]
    for edge in graph.pairs(np.flatnonzero(times > 1)[:1]):
        return rejection(f"edge {edge_name(edge)} is listed twice", "repeated_edge", edge=edge)
    uses = np.bincount(ends.ravel(), minlength=graph.node_count)
    for crowded in np.flatnonzero(uses > capacities)[:1].tolist():
        vertex, capacity = graph.labels[crowded], int(capacities[crowded])
        edges = graph.pairs(chosen[(ends == crowded).any(axis=1)])
        reason = f"vertex {vertex} has the capacity {capacity}, but meets {len(edges)} of the edges"
        return rejection(
            reason, "vertex_over_capacity", vertex=vertex, capacity=capacity, edges=edges
        )
    is_addable = (times == 0) & (uses < capacities)[graph.edges].all(axis=1)
    for edge in graph.pairs(np.flatnonzero(is_addable)[:1]):
        reason = f"not maximal: edge {edge_name(edge)} can be added"
        return rejection(reason, "addable_edge", edge=edge)
    return accepted("a maximal b-matching", graph, chosen)


def encode(graph: Graph, solution: Solution) -> np.ndarray:
    """Return the edge indices of pairs, of a networkx mate dict, or of a result's matching.

    In a two-sided graph a pair is (left, right), or the reverse if only that names two vertices.
    """
    pairs = _pairs(getattr(solution, "matching", solution))
    firsts, seconds = _label_indices(graph, pairs)
    ends = []
    for u, v in pairs:
        if u in firsts and v in seconds:
            ends.append((firsts[u], seconds[v]))
        elif v in firsts and u in seconds:
            ends.append((firsts[v], seconds[u]))
        else:
            for label in (u, v):
                if label not in firsts and label not in seconds:
                    reason = f"the graph has no vertex {label}{type_hint(label, graph.labels)}"
                    raise misfit(reason, "unknown_vertex", vertex=label)
            raise _not_an_edge((u, v))
    matching = graph.find_edges(np.array(ends, dtype=np.int64).reshape(-1, 2))
    if (matching < 0).any():
        raise _not_an_edge(pairs[int(np.argmax(matching < 0))])
    return matching


def decode(graph: Graph, matching: np.ndarray) -> list[Pair]:
    """Return a matching as labelled pairs, in the order of the graph's edges."""
    return graph.pairs(np.sort(matching))


def _pairs(solution: Solution) -> list[Pair]:
    solution = behind_view(solution)
    if is_networkx(solution):
        return list(solution.edges())
    if isinstance(solution, Mapping):
        # A mate dict lists each edge from both ends.
        once: dict[Hashable, Hashable] = {}
        for u, v in _pairs(list(solution.items())):
            if v not in once or once[v] != u:
                once[u] = v
        return list(once.items())
    if not isinstance(solution, Iterable):
        raise InputError(f"a matching is an iterable of pairs, not {type(solution).__name__}")
    pairs = []
    for pair in solution:
        try:
            u, v = pair
            hash((u, v))
        except (TypeError, ValueError):
            raise InputError(f"a matching is made of pairs of vertices, not {pair!r}") from None
        pairs.append((u, v))
    return pairs


def _label_indices(
    graph: Graph, pairs: list[Pair]
) -> tuple[dict[Hashable, int], dict[Hashable, int]]:
    """Return the vertices that the first and the second label of a pair can name."""
    if graph.left is None:
        index = places_of((label for pair in pairs for label in pair), graph.labels)
        return index, index
    sides: tuple[dict[Hashable, int], dict[Hashable, int]] = ({}, {})
    for vertex, (label, is_left) in enumerate(zip(graph.labels, graph.left.tolist(), strict=True)):
        sides[not is_left][label] = vertex
    return sides


def _not_an_edge(pair: Pair) -> InvalidSolutionError:
    return misfit(f"the graph has no edge {edge_name(pair)}", "not_an_edge", edge=pair)


def edge_name(pair: Pair) -> str:
    """Return an edge as messages show it."""
    return f"{pair[0]} -- {pair[1]}"
