"""Maximal matchings one by one, in little memory, for graphs too wide for tables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from mmtool.matching.core.bitsets import cover_by_cliques, members
from mmtool.matching.counting import Tick, TooWideError
from mmtool.matching.counting.ordering import Neighbours, masks_of
from mmtool.runtime.work import tuned

# A vertex with at most this many partners left is matched at once. More meets dead ends sooner, and
# repeats the choice of who is exposed for each partner.
FEW_PARTNERS = tuned(2)
# The search may take so many bytes.
SEARCH_MEMORY = 2_000_000_000

# The last edge taken and the chain before it. Subproblems share the edges that they have in common.
_Chain: TypeAlias = "tuple[int, _Chain] | None"


def require_searchable(near: Neighbours) -> None:
    """Refuse a component whose search could outgrow the memory.

    The stack holds at most one subproblem for each vertex and each edge, with two sets in each.
    """
    subproblems = len(near) + sum(map(len, near)) // 2
    if subproblems * (len(near) // 3 + 200) > SEARCH_MEMORY:
        raise TooWideError(f"a component of {len(near):,} vertices is too large and too wide")


def maximal_matchings(
    near: Neighbours, tick: Tick, costs: list[int] | None = None, limit: int = 0
) -> Iterator[tuple[int, ...]]:
    """Yield the edges of each maximal matching once. With `costs`, skip those above the `limit`.

    The search decides which vertices are exposed before it chooses partners, unless a vertex has
    few partners left. A *needy* vertex is one that must be matched. Invariant: every undecided
    neighbour of an exposed vertex is needy.
    """
    masks = masks_of(near, tick)
    prices = [min(costs[e] for e in own.values()) for own in near] if costs else []
    stack: list[tuple[int, int, int, _Chain]] = [((1 << len(near)) - 1, 0, 0, None)]
    while stack:
        tick("searching")
        undecided, needy, cost, edges = stack.pop()
        if costs and cost + _least_cost(masks, prices, undecided, needy) > limit:
            continue
        if not undecided:
            yield tuple(_unchained(edges))
            continue
        options, vertex = _most_urgent(masks, needy or undecided, undecided)
        free = undecided & ~needy
        if free and (not needy or options > FEW_PARTNERS):
            _, vertex = _most_urgent(masks, free, free)
            rest = undecided ^ 1 << vertex
            stack.append((undecided, needy | 1 << vertex, cost, edges))
            stack.append((rest, (needy | masks[vertex]) & rest, cost, edges))
        elif free or needy.bit_count() % 2 == 0:
            for partner in members(masks[vertex] & undecided):
                edge, left = near[vertex][partner], undecided ^ 1 << vertex ^ 1 << partner
                paid = cost + (costs[edge] if costs else 0)
                stack.append((left, needy & left, paid, (edge, edges)))


def _unchained(edges: _Chain) -> Iterator[int]:
    while edges is not None:
        edge, edges = edges
        yield edge


def _most_urgent(masks: list[int], vertices: int, among: int) -> tuple[int, int]:
    """Return the fewest neighbours that one of the vertices has among a set, and that vertex."""
    return min(((masks[v] & among).bit_count(), v) for v in members(vertices))


def _least_cost(masks: list[int], prices: list[int], undecided: int, needy: int) -> int:
    """Bound what is still to pay, where a matched vertex pays half its cheapest edge.

    The needy vertices get matched, and all but one in each clique of the others.
    """
    doubled = sum(prices[v] for v in members(undecided))
    for clique in cover_by_cliques(undecided & ~needy, masks):
        doubled -= max(0, *(prices[v] for v in members(clique)))
    return (doubled + 1) // 2
