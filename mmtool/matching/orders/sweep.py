"""This order for a path decomposition grows one region, and keeps its border short."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.orders.heap import Heap, new_heap, pop_least, set_key
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import compiled, lean

OUTSIDE, BORDER, INSIDE = 0, 1, 2


def sweep_order(
    graph: Adjacency, start: int, max_width: int, noise: np.ndarray
) -> tuple[np.ndarray | None, float]:
    """Return an order from `start`, or None beyond `max_width`, and the sum of 2 ** width.

    Ties go to the vertex that has been near the region longest, give or take its `noise`.
    """
    n = len(noise)
    order, zone, since = np.empty(n, dtype=np.int64), np.zeros(n, np.int8), np.full(n, -1)
    outside = np.diff(graph.first).astype(np.int64)
    size = compiled(_grow)(graph, start, max_width, noise, new_heap(n), order, zone, since, outside)
    return order if size < np.inf else None, size


@lean
def _grow(
    graph: Adjacency,
    start: int,
    max_width: int,
    noise: np.ndarray,
    heap: Heap,
    order: np.ndarray,
    zone: np.ndarray,
    since: np.ndarray,
    outside: np.ndarray,
) -> float:
    """Invariant: `outside[v]` counts the OUTSIDE neighbours of v, which it would bring in."""
    width, size = 0, 0.0
    set_key(heap, start, 0)
    for position in range(len(order)):
        if not heap.size[0]:
            return np.inf
        order[position] = vertex = pop_least(heap)
        for place in range(graph.first[vertex] - 1, graph.first[vertex + 1]):
            reached = vertex if place < graph.first[vertex] else widen(graph.neighbour[place])
            if zone[reached] != OUTSIDE:
                continue
            zone[reached] = BORDER
            width += 1
            for onward in range(graph.first[reached] - 1, graph.first[reached + 1]):
                near = reached
                if onward >= graph.first[reached]:
                    near = graph.neighbour[onward]
                    outside[near] -= 1
                if zone[near] != INSIDE and near != vertex:
                    if since[near] < 0:
                        since[near] = position + noise[near]
                    growth = outside[near] + (zone[near] == OUTSIDE)
                    set_key(heap, near, (growth << 40) + since[near])
        zone[vertex] = INSIDE
        width -= 1
        if width > max_width:
            return np.inf
        size += float(1 << width)
    return size
