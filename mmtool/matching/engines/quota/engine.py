"""This engine has two workers. Narrow passes look for solutions, and complete ones for bounds."""

from __future__ import annotations

import threading

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.engines.quota.passes import Ending, Pass
from mmtool.matching.engines.quota.pricing import PRICING_STEPS, varied_prices
from mmtool.matching.engines.quota.route import Route, make_route, with_quotas
from mmtool.matching.model.prices import Prices
from mmtool.matching.model.rounding import offer_rounded
from mmtool.matching.orders.decomposition import is_narrow, path_order
from mmtool.matching.orders.rows import orders_by_rows
from mmtool.matching.workbench import Workbench
from mmtool.runtime.engine import Engine, Gives, take_turn
from mmtool.runtime.run import Run
from mmtool.runtime.work import STEP, WAIT, Slices, Worker, tuned

# The first pass for solutions keeps so many states, and each further one four times as many. More
# succeeds in fewer passes, and takes longer where few would do.
FIRST_BEAM = tuned(2048)
# The routes race on this share of the quotas. More predicts the quickest one better, and costs
# more.
TRIAL_QUOTA = tuned(0.55)
# A complete pass has room for so many states, of about 80 bytes each, and any other for an eighth.
ROOM = 8 << 20


class QuotaSearch:
    """The two workers, `seek` and `refute`. They share the `prices`, which `refute` works out."""

    def __init__(self, bench: Workbench, seed: int) -> None:
        self._bench, self._component = bench, bench.component
        self._random = np.random.default_rng(seed)
        path = path_order(bench.component, self._random, 0)
        self._order = path.order if is_narrow(bench.component, path.size) else None
        self.prices: list[Prices] = []

    def seek(self) -> Worker:
        """Look for better solutions with ever wider beams.

        A table has room to grow to eight times the beam before it is cut back.
        """
        while not self.prices or self._order is None:
            yield WAIT
        component, beam = self._component, FIRST_BEAM
        route = make_route(component, self._order, self.prices)
        while route is not None and 8 * beam <= ROOM // 8 and not component.best.proven:
            target = component.best.value - 1
            yield from search_within(component, route, self.prices, target, 8 * beam, beam)
            beam *= 4

    def refute(self, turns: threading.Semaphore) -> Worker:
        """Look for a solution whose cost is the lower bound, and raise the bound if there is none.

        Repeat that until the optimum is proven or the tables overflow.
        """
        component, best = self._component, self._component.best
        if self._order is None:
            return
        self.prices = prices = yield from varied_prices(self._bench.problem, self._random)
        orders = [*orders_by_rows(component), self._order] if prices else []
        routes = [route for order in orders if (route := make_route(component, order, prices))]
        while routes and not best.proven:
            target = best.bound
            route = yield from _quickest(routes, prices, target)
            if route is None:
                return
            with (yield from take_turn(turns)):
                yield from search_within(component, route, prices, target, ROOM)
            if best.bound == target:
                return


def _workers(bench: Workbench, run: Run) -> list[Worker]:
    search = QuotaSearch(bench, run.seed)
    return [search.refute(run.large_passes), search.seek()]


QUOTA = Engine(
    "quota",
    Gives.BOUNDS,
    _workers,
    fits=lambda bench: not bench.is_weighted and not bench.component.is_huge,
    set_up=lambda bench: PRICING_STEPS * 4 * STEP * bench.component.edge_count,
)


def search_within(
    component: Component,
    route: Route,
    prices: list[Prices],
    target: int,
    room: int,
    beam: int | None = None,
) -> Slices[None]:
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


def _quickest(routes: list[Route], prices: list[Prices], target: int) -> Slices[Route | None]:
    """Return the route that completes a pass on reduced quotas with the least work, if any does."""
    allowed = [int(TRIAL_QUOTA * max(own.waste_within(target), 0)) for own in prices]
    passes = [Pass(*with_quotas(route, allowed), ROOM // 8).run() for route in routes]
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
