"""Maximal matchings one by one, in little memory, for graphs too wide for tables."""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.matching.counting import Tick
from mmtool.matching.counting.ordering import Neighbours, members


def maximal_matchings(
    near: Neighbours, tick: Tick, costs: list[int] | None = None, limit: int = 0
) -> Iterator[tuple[int, ...]]:
    """Yield the edges of each maximal matching once; with `costs`, of those within the limit.

    Invariant: the needy vertices are the undecided ones beside an exposed vertex.
    """
    masks = [sum(1 << u for u in own) for own in near]
    prices = [min(costs[e] for e in own.values()) for own in near] if costs else []
    stack: list[tuple[int, int, int, tuple[int, ...]]] = [((1 << len(near)) - 1, 0, 0, ())]
    while stack:
        tick("searching")
        undecided, needy, cost, edges = stack.pop()
        if costs and cost + _least_cost(masks, prices, undecided, needy) > limit:
            continue
        if not undecided:
            yield edges
            continue
        _, vertex = min(
            ((masks[v] & undecided).bit_count(), v) for v in members(needy or undecided)
        )
        rest = undecided ^ 1 << vertex
        for partner in members(masks[vertex] & rest):
            edge, left = near[vertex][partner], rest ^ 1 << partner
            stack.append((left, needy & left, cost + (costs[edge] if costs else 0), (*edges, edge)))
        if not needy:
            stack.append((rest, masks[vertex] & rest, cost, edges))


def _least_cost(masks: list[int], prices: list[int], undecided: int, needy: int) -> int:
    """Bound what is still to pay, where a matched vertex pays half its cheapest edge.

    The needy vertices get matched, and all but one in each clique of the others.
    """
    doubled, rest = sum(prices[v] for v in members(needy)), undecided & ~needy
    while rest:
        candidates, dearest = rest, 0
        while candidates:
            vertex = next(members(candidates))
            rest ^= 1 << vertex
            candidates &= masks[vertex]
            doubled, dearest = doubled + prices[vertex], max(dearest, prices[vertex])
        doubled -= dearest
    return (doubled + 1) // 2
