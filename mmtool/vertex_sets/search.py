"""Branch and bound on sets of vertices, which are the bits of integers.

Each search is a generator. It offers what it finds, yields the number of vertices that it has
looked at, and has proven the incumbent optimal if it ends.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.matching.core.bitsets import cover_by_cliques, members
from mmtool.runtime.incumbent import Incumbent
from reductions.problems.graph import Graph

# Shares of a vertex are rounded down to multiples of one in this many.
_WHOLE = 720_720


def least_cover(graph: Graph, best: Incumbent) -> Iterator[int]:
    """Grow independent sets, each of which takes at most one vertex of a clique.

    The graph must have no loops.
    """
    n, degree = graph.node_count, np.bincount(graph.edges.ravel(), minlength=graph.node_count)
    order = np.argsort(degree, kind="stable")
    near = _neighbours(n, np.argsort(order)[graph.edges])
    # The set, the vertices that may join it, and a bound on the size that it can reach.
    stack = [(0, (1 << n) - 1, n)]
    while stack:
        chosen, free, reach = stack.pop()
        if reach <= n - best.value:
            continue
        yield 1 + free.bit_count()
        size = chosen.bit_count()
        if size > n - best.value:
            best.offer(np.delete(order, list(members(chosen))), n - size, "branch")
        earlier, record = 0, n - best.value
        for reach, clique in enumerate(cover_by_cliques(free, near), size + 1):
            for v in members(clique) if reach > record else ():
                stack.append((chosen | 1 << v, earlier & ~near[v], reach))
            earlier |= clique


def least_dominating_set(graph: Graph, independent: bool, best: Incumbent) -> Iterator[int]:
    """Branch on who dominates the vertex with the fewest candidates."""
    n = graph.node_count
    closed = [around | 1 << v for v, around in enumerate(_neighbours(n, graph.edges))]
    # The set, the vertices not yet dominated, and those that may still be chosen.
    barred = graph.loops.tolist() if independent and graph.loops is not None else []
    stack = [(0, (1 << n) - 1, (1 << n) - 1 - sum(1 << v for v in barred))]
    while stack:
        chosen, needy, allowed = stack.pop()
        size = chosen.bit_count()
        if not needy:
            best.offer(np.fromiter(members(chosen), np.int64), size, "branch")
        if size + 1 >= best.value:
            continue
        yield 2 * allowed.bit_count()
        gains = sorted([((closed[v] & needy).bit_count(), v) for v in members(allowed)])
        if not _may_dominate(closed, gains, needy, best.value - 1 - size):
            continue
        candidates = min([closed[v] & allowed for v in members(needy)], key=int.bit_count)
        allowed &= ~candidates
        for _, v in gains:
            if candidates >> v & 1:
                left = allowed & ~closed[v] if independent else allowed
                stack.append((chosen | 1 << v, needy & ~closed[v], left))
                allowed |= 1 << v


def _may_dominate(closed: list[int], gains: list[tuple[int, int]], needy: int, room: int) -> bool:
    """A needy vertex costs at least 1 / g, where g is the greatest gain of its candidates."""
    cost = 0
    for gain, v in reversed(gains):
        if reached := closed[v] & needy:
            cost += reached.bit_count() * (_WHOLE // gain)
            needy ^= reached
    return not needy and cost <= room * _WHOLE


def _neighbours(count: int, edges: np.ndarray) -> list[int]:
    near = [0] * count
    for u, v in edges.tolist():
        near[u] |= 1 << v
        near[v] |= 1 << u
    return near
