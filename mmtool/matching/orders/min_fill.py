"""This order for a tree decomposition always eliminates the vertex that adds the fewest edges.

networkx's `treewidth_min_fill_in` rescans the graph in Python at each step. This module updates its
counts instead, and breaks ties at random so that it can be tried again. It gives up as soon as a
bag is too wide, because it runs on every component and must fail within milliseconds.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.orders.heap import Heap, new_heap, pop_least, set_key
from mmtool.runtime.compiler.bits import scrambled, widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean

# A graph whose triangles take more steps per edge than this to count has a core that is too dense.
_MOST_STEPS_PER_EDGE = 20

# Places in `Filled.tally`.
LINKS, STEPS = 0, 1


class Filled(NamedTuple):
    """These arrays hold the graph with its fill edges. Eliminated vertices have the degree -1.

    `links` holds (neighbour, next link) and `latest[v]` starts the list of v; `known` is a hash set
    of the edges; `triangles[v]` counts the edges among the neighbours of v.
    """

    latest: np.ndarray
    links: np.ndarray
    known: np.ndarray
    degree: np.ndarray
    triangles: np.ndarray
    noise: np.ndarray
    tally: np.ndarray


def min_fill_order(
    n: int, edges: np.ndarray, max_width: int, random: np.random.Generator
) -> tuple[np.ndarray | None, int]:
    """Return an order, or None if it would exceed `max_width`, and the steps taken."""
    if len(edges) > max_width * n:
        return None, 0
    room = len(edges) + 12 * n + max_width**2
    graph = Filled(
        np.full(n, -1, dtype=np.int32),
        np.empty((2 * room, 2), dtype=np.int32),
        np.zeros(1 << (3 * room // 2).bit_length(), dtype=np.int64),
        np.zeros(n, dtype=np.int64),
        np.zeros(n, dtype=np.int64),
        random.integers(512, size=n),
        np.zeros(2, dtype=np.int64),
    )
    order, bag = np.empty(n, dtype=np.int64), np.empty(max_width, dtype=np.int64)
    done = compiled(_eliminate_all)(graph, edges, new_heap(n), order, bag)
    return order if done else None, int(graph.tally[STEPS]) + 20 * n


@lean
def _eliminate_all(
    graph: Filled, edges: np.ndarray, heap: Heap, order: np.ndarray, bag: np.ndarray
) -> bool:
    for edge in range(len(edges)):
        _connect(graph, heap, widen(edges[edge, 0]), widen(edges[edge, 1]))
        if graph.tally[STEPS] > _MOST_STEPS_PER_EDGE * len(edges) + 10**6:
            return False
    for vertex in range(len(order)):
        _rescore(graph, heap, vertex)
    for position in range(len(order)):
        order[position] = vertex = pop_least(heap)
        size = graph.degree[vertex]
        if size > len(bag) or graph.tally[LINKS] + size * size > len(graph.links):
            return False
        link, count = graph.latest[vertex], 0
        while link >= 0:
            if graph.degree[graph.links[link, 0]] >= 0:
                bag[count] = graph.links[link, 0]
                count += 1
            link = graph.links[link, 1]
        graph.degree[vertex] = -1
        for i in range(size):
            for j in range(i):
                if graph.known[_cell(graph, bag[i], bag[j])]:
                    graph.triangles[bag[i]] -= 1
                    graph.triangles[bag[j]] -= 1
                else:
                    _connect(graph, heap, bag[i], bag[j])
        for i in range(size):
            graph.degree[bag[i]] -= 1
            _rescore(graph, heap, bag[i])
    return True


@lean
def _connect(graph: Filled, heap: Heap, u: int, v: int) -> None:
    """Add edge uv and count the triangles that it closes."""
    if graph.degree[u] > graph.degree[v]:
        u, v = v, u
    link = graph.latest[u]
    while link >= 0:
        w, link = widen(graph.links[link, 0]), graph.links[link, 1]
        graph.tally[STEPS] += 1
        if graph.degree[w] >= 0 and graph.known[_cell(graph, v, w)]:
            for corner in (u, v, w):
                graph.triangles[corner] += 1
            if heap.place[w] >= 0:
                _rescore(graph, heap, w)
    graph.known[_cell(graph, u, v)] = _key(u, v)
    for owner, other in ((u, v), (v, u)):
        link = graph.tally[LINKS]
        graph.links[link, 0], graph.links[link, 1] = other, graph.latest[owner]
        graph.latest[owner] = link
        graph.tally[LINKS] += 1
        graph.degree[owner] += 1


@lean
def _rescore(graph: Filled, heap: Heap, vertex: int) -> None:
    degree = graph.degree[vertex]
    fill = degree * (degree - 1) // 2 - graph.triangles[vertex]
    set_key(heap, vertex, 256 * fill + graph.noise[vertex])


@inlined
def _key(u: int, v: int) -> int:
    return (max(u, v) << 32) | min(u, v)


@inlined
def _cell(graph: Filled, u: int, v: int) -> int:
    """Return the cell of the hash set that holds edge uv, or the empty one that would."""
    key, mask = _key(u, v), len(graph.known) - 1
    cell = scrambled(key) & mask
    while graph.known[cell] and graph.known[cell] != key:
        cell = (cell + 1) & mask
    return cell
