"""This module searches for a narrow tree or path decomposition."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.orders.bags import MAX_WIDTH, bag_sizes
from mmtool.matching.orders.min_fill import min_fill_order
from mmtool.matching.orders.sweep import sweep_order
from mmtool.runtime.work import CALL, LOOKUP, Slices, tuned

# A path needs no joins and can price every square, so its size counts for only this much. Less
# prefers a wider path to a tree.
PATH_WEIGHT = tuned(0.4)
# A decomposition is narrow if its tables have at most 2 ** (FLAT * sqrt(n)) states, as in the
# plane. More favours the dynamic programs over branch and cut.
FLAT = tuned(1.5)


class Trial(NamedTuple):
    """One attempt at an order, which is None if it failed, and the work that it took.

    `size` is the sum of 2 ** width over the bags, times PATH_WEIGHT for a path.
    """

    order: np.ndarray | None
    size: float
    work: float


Ordering = Callable[[Component, np.random.Generator, int], Trial]


def is_narrow(component: Component, size: float) -> bool:
    """Say whether a decomposition of this size is narrow, or so small that it is soon done."""
    return size < 2.0 ** min(max(FLAT * component.vertex_count**0.5, 17), MAX_WIDTH)


def tree_order(component: Component, random: np.random.Generator, _number: int) -> Trial:
    """Try for a tree decomposition."""
    order, steps = min_fill_order(component.vertex_count, component.edges, MAX_WIDTH, random)
    size = np.inf if order is None else float((2.0 ** (bag_sizes(component, order) - 1)).sum())
    return Trial(order, size, 5 * CALL + LOOKUP * steps)


def path_order(component: Component, random: np.random.Generator, number: int) -> Trial:
    """Try for a path decomposition. Try number 0 starts at a corner and has no noise."""
    n = component.vertex_count
    start = random.integers(n) if number else component.degree.argmin()
    noise = random.integers(1 + number % 4 * 8, size=n)
    order, size = sweep_order(component.adjacency, int(start), MAX_WIDTH, noise)
    return Trial(order, PATH_WEIGHT * size, 3 * CALL + 3 * LOOKUP * component.edge_count)


class Decomposition:
    """A decomposition keeps the best order that some ways of ordering have found so far."""

    def __init__(
        self,
        component: Component,
        seed: int,
        orderings: Sequence[Ordering] = (path_order, tree_order),
    ) -> None:
        self._component, self._orderings = component, orderings
        self._random, self._rounds = np.random.default_rng(seed), 0
        self.order: np.ndarray | None = None
        self.size = np.inf

    def improve(self, work: float) -> Slices[bool]:
        """Try each way in turn for this much work, and say whether the order has changed.

        A new order needs a new plan and new prices, so it must save about half of the states.
        """
        best = Trial(self.order, 0.6 * self.size, 0.0)
        while work >= 0:
            for ordering in self._orderings:
                trial = ordering(self._component, self._random, self._rounds)
                best, work = trial if trial.size < best.size else best, work - trial.work
                yield trial.work
            self._rounds += 1
        if is_new := best.order is not self.order:
            self.order, self.size = best.order, best.size
        return is_new
