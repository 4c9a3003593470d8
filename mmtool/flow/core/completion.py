"""Completing a flow to a maximal one."""

import numpy as np

from mmtool.flow.core.residual import HalfArcs
from mmtool.runtime.jit import lean

_UNSEEN, _FINISHED = -1, -2


@lean
def fill_cycles(graph: HalfArcs, slack: np.ndarray, scratch: np.ndarray) -> None:
    """Push flow round cycles of arcs with `slack` until none is left.

    With the terminals merged in `graph`, that makes a feasible flow maximal. Invariant of the
    depth-first search: no cycle with slack passes through a finished node, and `path[:depth]` is a
    simple path with slack whose i-th node has `position` i.
    """
    n = len(graph.first) - 1
    position, cursor, path = scratch[0], scratch[1], scratch[2]
    for node in range(n):
        position[node], cursor[node] = _UNSEEN, graph.first[node]
    for root in range(n):
        if position[root] != _UNSEEN:
            continue
        position[root], depth = 0, 0
        while depth >= 0:
            node = graph.head[path[depth - 1]] if depth else root
            if cursor[node] == graph.first[node + 1]:
                position[node] = _FINISHED
                depth -= 1
                continue
            half = graph.leaving[cursor[node]]
            other = graph.head[half]
            if half & 1 or slack[half >> 1] == 0 or position[other] == _FINISHED:
                cursor[node] += 1
                continue
            path[depth] = half
            if position[other] == _UNSEEN:
                depth += 1
                position[other] = depth
            else:
                depth = _fill(graph, slack, position, path, position[other], depth)


@lean
def _fill(
    graph: HalfArcs, slack: np.ndarray, position: np.ndarray, path: np.ndarray, low: int, high: int
) -> int:
    """Fill the cycle `path[low:high + 1]`, and return the depth of its first saturated arc."""
    tightest = low
    for step in range(low + 1, high + 1):
        if slack[path[step] >> 1] < slack[path[tightest] >> 1]:
            tightest = step
    amount = slack[path[tightest] >> 1]
    for step in range(low, high + 1):
        slack[path[step] >> 1] -= amount
        if tightest <= step < high:
            position[graph.head[path[step]]] = _UNSEEN
    return tightest
