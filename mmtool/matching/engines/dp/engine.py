"""Passes with ever larger tables, with better orders and prices in between."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Generator, Iterable

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.relaxation import Relaxation
from mmtool.matching.engines.dp.min_fill import min_fill_order
from mmtool.matching.engines.dp.passes import run_pass
from mmtool.matching.engines.dp.plan import MAX_WIDTH, bag_sizes, make_plan
from mmtool.matching.engines.dp.sweep import sweep_order
from mmtool.runtime.portfolio import Engine, take_turn

# An order or None, the sum of 2 ** width over its bags, and the work it took to find.
Attempt = tuple[np.ndarray | None, float, float]
Ordering = Callable[[Component, np.random.Generator, int], Attempt]


def tree_order(component: Component, random: np.random.Generator, attempt: int) -> Attempt:
    """Try for a tree decomposition."""
    order, steps = min_fill_order(component.vertex_count, component.edges, MAX_WIDTH, random)
    size = np.inf if order is None else float((2.0 ** (bag_sizes(component, order) - 1)).sum())
    return order, size, tuning.TREE_ORDER_WORK.of(steps)


def path_order(component: Component, random: np.random.Generator, attempt: int) -> Attempt:
    """Try for a path decomposition; at first from a corner and without noise, as suits lattices."""
    n = component.vertex_count
    start = random.integers(n) if attempt else component.degree.argmin()
    noise = random.integers(1 + attempt % 4 * 8, size=n)
    order, size = sweep_order(component.adjacency, int(start), MAX_WIDTH, noise)
    return order, size, tuning.PATH_ORDER_WORK.of(component.edge_count)


class Decomposition:
    """The best order found so far by one way of ordering."""

    def __init__(self, component: Component, ordering: Ordering, seed: int) -> None:
        self._component, self._ordering = component, ordering
        self._random, self._attempts = np.random.default_rng(seed), 0
        self.order: np.ndarray | None = None
        self.size = np.inf

    def improve(self, work: float) -> Generator[float, None, bool]:
        """Try orders for this much work; return whether one is clearly better than the last."""
        before, spent = self.size, 0.0
        order, size = self.order, tuning.BETTER_ORDER * before
        while spent <= work:
            attempt = self._ordering(self._component, self._random, self._attempts)
            self._attempts += 1
            if attempt[1] < size:
                order, size = attempt[:2]
            spent += attempt[2]
            yield attempt[2]
        if order is not self.order:
            self.order, self.size = order, size
        return self.size < before


def dynamic_program(
    component: Component,
    decomposition: Decomposition,
    seed: int,
    memory: threading.Semaphore | None = None,
    interlude: Iterable[float] = (),
) -> Engine:
    """Run until the optimum is proven, or the decomposition or the tables are too large.

    A large pass waits for `memory`, which limits how many exist at once. The `interlude` is other
    work, which goes before the wide passes.
    """
    last_work = tuning.WORK_BEFORE_FIRST_PASS
    if decomposition.order is None:
        yield from decomposition.improve(last_work * tuning.ORDER_SHARE)
    stale = True
    for beam in tuning.BEAMS:
        if beam == tuning.FIRST_WIDE_BEAM:
            yield from interlude
        if decomposition.order is None:
            return
        if stale:
            plan = make_plan(component, decomposition.order)
            relaxation = Relaxation(component, seed, plan.on_one_branch)
            yield tuning.PLAN_WORK.of(component.edge_count)
        spent = 0.0
        while relaxation.rounds < 2 or (
            spent < last_work * tuning.PRICE_SHARE and not relaxation.converged
        ):
            for work in relaxation.improve():
                spent += work
                yield work
        is_large = beam * len(plan.steps) > tuning.LARGE_PASS
        with (yield from take_turn(memory)) if is_large and memory else contextlib.nullcontext():
            outcome = yield from run_pass(component, plan, relaxation.prices, beam)
        if component.best.proven or not outcome.fitted:
            return
        last_work = outcome.work
        stale = yield from decomposition.improve(last_work * tuning.ORDER_SHARE)
