"""Maximum flow on a residual network, in exact integers (Dinic 1970).

Arc i is the pair of half-arcs 2i (forward) and 2i + 1 (backward), and `room[h]` is what half-arc h
can still take. The loops take int64 arrays, or, uncompiled, arrays of Python integers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import lean
from reductions.sorting import stable_order

UNREACHED, START = -1, -2


class HalfArcs(NamedTuple):
    """Half-arc h ends at `head[h]`; those that leave v are `leaving[first[v]:first[v + 1]]`."""

    first: np.ndarray
    leaving: np.ndarray
    head: np.ndarray


def half_arcs(node_count: int, arcs: np.ndarray) -> HalfArcs:
    """Index the half-arcs of (tail, head) rows."""
    tails = arcs.ravel()
    leaving = stable_order(tails)
    first = np.append(0, np.bincount(tails, minlength=node_count).cumsum())
    return HalfArcs(*(a.astype(np.int32) for a in (first, leaving, arcs[:, ::-1].ravel())))


@lean
def route(
    graph: HalfArcs, room: np.ndarray, supply: np.ndarray, scratch: np.ndarray, halt: np.ndarray
) -> None:
    """Move as much as possible from nodes of positive to nodes of negative `supply`.

    Updates `room` and `supply`. Gives up early, leaving them consistent, if `halt[0]` is set.
    """
    n, level, cursor, stack = len(supply), scratch[0], scratch[1], scratch[2]
    while not halt[0] and _layer(graph, room, supply, level, stack):
        for node in range(n):
            cursor[node] = graph.first[node]
        for node in range(n):
            if supply[node] > 0 and level[node] > 0:
                _drain(graph, room, supply, level, cursor, stack, node)


@lean
def _layer(
    graph: HalfArcs, room: np.ndarray, supply: np.ndarray, level: np.ndarray, queue: np.ndarray
) -> bool:
    """Set `level` to each node's distance to a demand, or -1. Say if a supply can reach one."""
    size = 0
    for node in range(len(supply)):
        level[node] = -1
        if supply[node] < 0:
            level[node], queue[size] = 0, node
            size += 1
    reached, done = False, 0
    while done < size:
        node = queue[done]
        done += 1
        for place in range(graph.first[node], graph.first[node + 1]):
            half = graph.leaving[place]
            other = graph.head[half]
            if level[other] < 0 and room[half ^ 1] > 0:
                level[other], queue[size] = level[node] + 1, other
                size += 1
                reached = reached or supply[other] > 0
    return reached


@lean
def _drain(
    graph: HalfArcs,
    room: np.ndarray,
    supply: np.ndarray,
    level: np.ndarray,
    cursor: np.ndarray,
    path: np.ndarray,
    start: int,
) -> None:
    """Send the supply of `start` down the levels until it is used up or blocked."""
    depth, node = 0, start
    while supply[start] > 0:
        if supply[node] < 0:
            amount = min(supply[start], -supply[node])
            for step in range(depth):
                amount = min(amount, room[path[step]])
            supply[start] -= amount
            supply[node] += amount
            for step in range(depth - 1, -1, -1):
                room[path[step]] -= amount
                room[path[step] ^ 1] += amount
                if room[path[step]] == 0:
                    depth, node = step, graph.head[path[step] ^ 1]
        elif cursor[node] < graph.first[node + 1]:
            half = graph.leaving[cursor[node]]
            if room[half] > 0 and 0 <= level[graph.head[half]] == level[node] - 1:
                path[depth] = half
                depth, node = depth + 1, graph.head[half]
            else:
                cursor[node] += 1
        elif depth == 0:
            return
        else:
            depth -= 1
            node = graph.head[path[depth] ^ 1]
            cursor[node] += 1


@lean
def search(
    graph: HalfArcs, room: np.ndarray, via: np.ndarray, queue: np.ndarray, backward: int
) -> None:
    """Spread from the START nodes of `via` along half-arcs with room, or against them.

    Each node reached gets the half-arc that leads to it from the node it was reached from.
    """
    size = done = 0
    for node in range(len(via)):
        if via[node] == START:
            queue[size] = node
            size += 1
    while done < size:
        node = queue[done]
        done += 1
        for place in range(graph.first[node], graph.first[node + 1]):
            half = graph.leaving[place]
            if via[graph.head[half]] == UNREACHED and room[half ^ backward] > 0:
                via[graph.head[half]], queue[size] = half, graph.head[half]
                size += 1
