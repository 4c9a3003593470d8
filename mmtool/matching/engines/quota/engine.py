"""Two engines: narrow passes look for solutions, and complete ones raise the bound."""

from __future__ import annotations

import threading

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.completion import offer_rounded
from mmtool.matching.engines.cutting.prices import Prices
from mmtool.matching.engines.quota.orders import orders_by_rows
from mmtool.matching.engines.quota.passes import Ending, Pass
from mmtool.matching.engines.quota.pricing import varied_prices
from mmtool.matching.engines.quota.route import Route, make_route, with_quotas
from mmtool.runtime.portfolio import Engine, Work, take_turn


def seek(component: Component, order: np.ndarray, seed: int) -> Engine:
    """Look for better solutions with ever wider beams."""
    prices = yield from varied_prices(component, np.random.default_rng(seed))
    route, beam = make_route(component, order, prices), tuning.FIRST_QUOTA_BEAM
    while route is not None and beam <= tuning.MAX_QUOTA_BEAM and not component.best.proven:
        room = tuning.ROOM_PER_BEAM * beam
        yield from search_within(component, route, prices, component.best.value - 1, room, beam)
        beam *= tuning.QUOTA_BEAM_GROWTH


def refute(
    component: Component, order: np.ndarray, seed: int, memory: threading.Semaphore
) -> Engine:
    """Look for a solution that meets the bound, and so raise it, until the tables overflow."""
    best = component.best
    prices = yield from varied_prices(component, np.random.default_rng([seed, 1]))
    made = [make_route(component, own, prices) for own in (*orders_by_rows(component), order)]
    routes = [route for route in made if route is not None]
    while not best.proven:
        target = best.bound
        route = yield from _quickest(routes, prices, target)
        if route is None:
            return
        with (yield from take_turn(memory)):
            yield from search_within(component, route, prices, target, tuning.QUOTA_ROOM)
        if best.bound == target:
            return


def search_within(
    component: Component,
    route: Route,
    prices: list[Prices],
    target: int,
    room: int,
    beam: int | None = None,
) -> Work[None]:
    """Run one pass for solutions that cost at most `target`, and publish what it shows."""
    best, allowed = component.best, [own.waste_within(target) for own in prices]
    if min(allowed) < 0:
        ending = Ending(True)
    else:
        ending = yield from Pass(*with_quotas(route, allowed), room, beam).run()
    if ending.exposed is not None:
        primal = np.append(np.zeros(component.edge_count), ~ending.exposed[route.position])
        offer_rounded(component, primal, "dp", is_thorough=True)
    if ending.is_complete:
        least = target + 1 if ending.cost is None else min(ending.cost, target + 1)
        best.raise_bound(least, "dp")


def _quickest(routes: list[Route], prices: list[Prices], target: int) -> Work[Route | None]:
    """Race the routes on a part of the quotas."""
    allowed = [int(tuning.TRIAL_QUOTA * max(own.waste_within(target), 0)) for own in prices]
    passes = [Pass(*with_quotas(route, allowed), tuning.TRIAL_ROOM).run() for route in routes]
    spent = dict.fromkeys(range(len(routes)), 0.0)
    while spent:
        number = min(spent, key=spent.__getitem__)
        try:
            work = next(passes[number])
        except StopIteration as end:
            if end.value.is_complete:
                return routes[number]
            del spent[number]
        else:
            spent[number] += work
            yield work
    return None
