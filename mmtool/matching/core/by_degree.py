"""Greedy matchings for huge graphs, guided by each vertex's number of unmatched neighbours.

Matching the vertices of high degree first gives a small maximal matching. Matching those of low
degree first gives a large one. Half the size of the large one is a lower bound for every maximal
matching.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.runtime.compiler.jit import inlined, lean, sized
from reductions.sorting import stable_order


def small_matching(graph: Adjacency) -> np.ndarray:
    """Return the edges of a maximal matching that tends to have few."""
    degree, taken = _start(graph)
    sized(_match_the_busiest, large=True)(graph, degree, taken)
    return np.flatnonzero(taken)


def large_matching(graph: Adjacency) -> np.ndarray:
    """Return the edges of a maximal matching that tends to have many."""
    degree, taken = _start(graph)
    sized(_match_the_loneliest, large=True)(graph, degree, taken, stable_order(degree))
    return np.flatnonzero(taken)


def _start(graph: Adjacency) -> tuple[np.ndarray, np.ndarray]:
    """Return each vertex's number of unmatched neighbours, and the mask of the edges taken.

    A vertex that is matched gets a degree of 0 or less, and so looks like one without open edges.
    """
    return np.diff(graph.first), np.zeros(len(graph.edge) // 2, dtype=np.bool_)


@lean
def _match_the_busiest(graph: Adjacency, degree: np.ndarray, taken: np.ndarray) -> None:
    """Take an edge only if the degrees of its ends add up to a threshold that falls in each pass.

    The end of greater degree has at least half of that sum, so only such vertices are looked at.
    """
    threshold = 0
    for vertex in range(len(degree)):
        threshold = max(threshold, 2 * degree[vertex])
    while threshold >= 2:
        for vertex in range(len(degree)):
            if 2 * degree[vertex] >= threshold:
                place = _partner(graph, degree, vertex, 1)
                if degree[vertex] + degree[graph.neighbour[place]] >= threshold:
                    _take(graph, degree, taken, vertex, place)
        threshold -= 1 + threshold // 6


@lean
def _match_the_loneliest(
    graph: Adjacency, degree: np.ndarray, taken: np.ndarray, order: np.ndarray
) -> None:
    for vertex in order:
        if degree[vertex] > 0:
            _take(graph, degree, taken, vertex, _partner(graph, degree, vertex, -1))


@inlined
def _partner(graph: Adjacency, degree: np.ndarray, vertex: int, sign: int) -> int:
    """Return the place of the unmatched neighbour whose degree, times `sign`, is greatest."""
    chosen, greatest = -1, -(1 << 40)
    for place in range(graph.first[vertex], graph.first[vertex + 1]):
        own = degree[graph.neighbour[place]]
        if own > 0 and sign * int(own) > greatest:
            chosen, greatest = place, sign * int(own)
    return chosen


@inlined
def _take(graph: Adjacency, degree: np.ndarray, taken: np.ndarray, vertex: int, place: int) -> None:
    taken[graph.edge[place]] = True
    for side in range(2):
        end = graph.neighbour[place] if side else vertex
        degree[end] = 0
        for beyond in range(graph.first[end], graph.first[end + 1]):
            degree[graph.neighbour[beyond]] -= 1
