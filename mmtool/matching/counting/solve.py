"""Counting and listing, one component at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from mmtool.matching.counting import Tick, listing, search
from mmtool.matching.counting.frontier import steps_along
from mmtool.matching.counting.ordering import Neighbours, components, narrow_order
from mmtool.matching.counting.tables import Counting
from reductions.problems.graph import Graph

# Listing may keep so many bytes for its way back. It needs about twice as much in passing.
LISTING_MEMORY = 1_000_000_000

Edges = tuple[int, ...]


def count(graph: Graph, by_size: bool, tick: Tick) -> dict[int, int]:
    """Return the number of maximal matchings of each size; unless `by_size`, all under 0."""
    counting, total = Counting(by_size, tick), Counter({0: 1})
    for near in components(graph, tick):
        if order := narrow_order(near, tick):
            own = counting.count(steps_along(near, order, tick))
        else:
            search.require_searchable(near)
            own = Counter(len(edges) * by_size for edges in search.maximal_matchings(near, tick))
        before, total = total, Counter()
        for size, ways in own.items():
            tick("combining the components")
            for other_size, other_ways in before.items():
                total[size + other_size] += ways * other_ways
    return dict(sorted(total.items()))


def optima(
    graph: Graph, costs: np.ndarray, one_optimum: Callable[[], np.ndarray], tick: Tick
) -> Iterator[Edges]:
    """Yield every cheapest maximal matching once. `one_optimum` is asked only for a wide graph."""
    makers: list[Callable[[], Iterator[Edges]]] = []
    room, prices, best = LISTING_MEMORY, costs.tolist(), None
    for near in components(graph, tick):
        order = narrow_order(near, tick)
        steps = order and steps_along(near, order, tick)
        if layers := steps and listing.cheapest_moves(steps, costs, room, tick):
            room -= listing.size_of(layers)
            makers.append(partial(listing.ways_back, layers))
        else:
            search.require_searchable(near)
            best = best or set(one_optimum().tolist())
            limit = sum(prices[edge] for edge in _edges_of(near) & best)
            makers.append(partial(search.maximal_matchings, near, tick, prices, limit))
    return _product(makers)


def _edges_of(near: Neighbours) -> set[int]:
    return {edge for own in near for edge in own.values()}


def _product(makers: list[Callable[[], Iterator[Edges]]]) -> Iterator[Edges]:
    """Join one item of each in every way. Unlike `itertools.product`, it stores none of them."""
    running = [make() for make in makers]
    current = [next(items) for items in running]
    while True:
        yield tuple(edge for edges in current for edge in edges)
        for place, make in enumerate(makers):
            if (following := next(running[place], None)) is not None:
                current[place] = following
                break
            running[place] = make()
            current[place] = next(running[place])
        else:
            return
