"""This module covers the edges of a graph by cliques, whose rows are fewer and stronger."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse, sparse
from mmtool.matching.core.adjacency import Adjacency, find_place
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import inlined, lean, sized


class _Growth(NamedTuple):
    """The cliques found so far, and the one that is growing.

    `fitting` lists the vertices that can join the growing clique, and `fresh` counts the uncovered
    edges from each to it. The finished cliques have the `sizes`, and `members` has the vertices of
    one after another.
    """

    graph: Adjacency
    is_covered: np.ndarray
    fitting: np.ndarray
    fresh: np.ndarray
    sizes: np.ndarray
    members: np.ndarray


def covering_cliques(graph: Adjacency, large: bool) -> Sparse:
    """Return cliques, one in each row, such that every edge lies in one of them."""
    n, m = len(graph.first) - 1, len(graph.edge) // 2
    arrays = [np.zeros(size, dtype=np.int64) for size in (n, n, m, 4 * m)]
    growth = _Growth(graph, np.zeros(m, dtype=np.bool_), *arrays)
    count = sized(_cover, large)(growth)
    sizes = growth.sizes[:count]
    return sparse(sizes, growth.members[: sizes.sum()], np.ones(sizes.sum(), dtype=np.int32))


@lean
def _cover(growth: _Growth) -> int:
    """Grow a clique from each uncovered edge, starting at its end of fewer neighbours.

    Invariant: `members` has room for two more vertices for each edge that is `left` uncovered.
    """
    graph, count, start, left = growth.graph, 0, 0, len(growth.is_covered)
    for u in range(len(growth.fitting)):
        degree = graph.first[u + 1] - graph.first[u]
        for place in range(graph.first[u], graph.first[u + 1]):
            v = graph.neighbour[place]
            if growth.is_covered[graph.edge[place]] or graph.first[v + 1] - graph.first[v] < degree:
                continue
            end = _grow(growth, u, place, start, len(growth.members) - 2 * (left - 1))
            left -= _mark_covered(growth, start, end)
            growth.sizes[count], count, start = end - start, count + 1, end
    return count


@inlined
def _grow(growth: _Growth, u: int, towards: int, start: int, limit: int) -> int:
    """Add the fitting vertex with the most uncovered edges, while there is one. Return the end."""
    graph, fitting, fresh = growth.graph, growth.fitting, growth.fresh
    count = widen(graph.first[u + 1] - graph.first[u])
    for place in range(count):
        fitting[place] = graph.neighbour[graph.first[u] + place]
        fresh[place] = not growth.is_covered[graph.edge[graph.first[u] + place]]
    growth.members[start], end, best = u, start + 1, towards - graph.first[u]
    while count and end < limit:
        growth.members[end] = newest = fitting[best]
        end, kept, best = end + 1, 0, 0
        for place in range(count):
            edge = _edge_between(graph, newest, fitting[place])
            if edge >= 0:
                fitting[kept] = fitting[place]
                fresh[kept] = fresh[place] + (not growth.is_covered[edge])
                best, kept = kept if fresh[kept] > fresh[best] else best, kept + 1
        count = kept
    return end


@inlined
def _mark_covered(growth: _Growth, start: int, end: int) -> int:
    """Cover the edges of a clique, and return how many of them are new."""
    new = 0
    for one in range(start, end):
        for other in range(start, one):
            edge = _edge_between(growth.graph, growth.members[one], growth.members[other])
            new += not growth.is_covered[edge]
            growth.is_covered[edge] = True
    return new


@inlined
def _edge_between(graph: Adjacency, u: int, v: int) -> int:
    place = find_place(graph.neighbour, widen(graph.first[u]), widen(graph.first[u + 1]), v)
    return widen(graph.edge[place]) if place >= 0 else -1
