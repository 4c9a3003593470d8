"""This module finds the cuts that are cheapest to saturate, as minimum cuts.

The value of a u-flow that saturates a cut is the cut's capacity, less what comes back across it. A
*street* is a pair of opposite arcs, and a simple path uses only one of them. So at a value of V, at
most V - c comes back against a saturated arc of capacity c, and no arc above V is saturated at all.
The most that may come back on an arc is its *refund*. The *cost* of a cut at V is its capacity less
the refunds. The u-flow needs a cut that costs at most V.

Each arc costs at least as much when it leaves a set as it refunds when it enters one. That makes
the cheapest cut a minimum cut. Clause learning cannot follow such an argument in few steps, and
on road networks it is nearly all that there is to the problem.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.uflow.limits import opposites, path_limits
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import Worker, tuned
from reductions.exact import Rational, integer_array

# A random cut sees each capacity raised by up to about this share. More gives cuts that differ,
# and fewer that are cheap.
COST_NOISE = tuned(0.4)
# A random cut counts in so many parts of the value.
PARTS = 1000


class Crossings:
    """Finds cheap cuts for values up to the incumbent's.

    The network must have no return arcs and no parallel arcs.
    """

    def __init__(self, flows: Flows, best: Incumbent) -> None:
        self._flows, self._best = flows, best
        self._carried, opposite = path_limits(flows, math.ceil(best.value)), opposites(flows)
        self._can_fill = self._carried == flows.capacity
        self._against = np.where(opposite >= 0, self._carried[opposite], 0)

    def raise_bound(self) -> Worker:
        """Raise the bound to the least value that some cut's cost allows.

        `top` is the least value that a known cut allows. Asking again and again for a cut below
        `top` mostly ends after a few rounds. Every second round asks half way between the bound and
        `top` instead, which limits the number of rounds as in a bisection.
        """
        best, top, is_halving = self._best, self._best.value, False
        while best.bound < (top := min(top, best.value)):
            middle = (best.bound + top) // 2
            target = middle if is_halving and middle > best.bound else top
            side = self._cut_below(Fraction(target))
            if side is None:
                best.raise_bound(target, "crossings")
            else:
                top = self._least_value(side)
            is_halving = not is_halving
            yield 2 * self._flows.routing_work

    def random_side(self, random: np.random.Generator) -> np.ndarray:
        """Return the cheapest cut for disturbed costs, at a value between the bounds."""
        value = math.ceil(self._best.value)
        carried, against = (
            (np.minimum(own, value) / value * PARTS).astype(float)
            for own in (self._carried, self._against)
        )
        target = PARTS * random.uniform(float(self._best.bound / value), 1)
        noise = COST_NOISE * random.random() * random.exponential(size=len(carried))
        refunds = np.clip(target - against, 0, carried).astype(np.int64)
        costs = (carried * (1 + noise)).astype(np.int64) + 1
        return self._cheapest(costs, refunds, self._can_fill & (carried <= target), PARTS)

    def _cut_below(self, target: Fraction) -> np.ndarray | None:
        """Return a side whose cost is below the target, and whose arcs are too, if there is one."""
        flows, whole = self._flows, target.numerator
        carried, against = (
            own.astype(object) * target.denominator for own in (self._carried, self._against)
        )
        refunds, may_cut = np.clip(whole - against, 0, carried), self._can_fill & (carried < whole)
        side = self._cheapest(carried, refunds, may_cut, whole)
        cut = flows.leaving(side)
        cost = carried[cut].sum() - refunds[flows.leaving(~side)].sum()
        return side if may_cut[cut].all() and cost < whole else None

    def _cheapest(
        self, costs: np.ndarray, refunds: np.ndarray, may_cut: np.ndarray, target: int
    ) -> np.ndarray:
        """Return the source's side of the cheapest cut.

        Arcs outside `may_cut` are priced so that any cut with one of them costs at least `target`.
        """
        costs = integer_array(np.where(may_cut, costs, refunds.sum() + target))
        return self._flows.with_capacities(costs).cheapest_side(refunds.astype(costs.dtype))

    def _least_value(self, side: np.ndarray) -> Rational:
        """Return the least value that covers a cut's cost, by Newton's method from below."""
        cut, back = self._carried[self._flows.leaving(side)], self._flows.leaving(~side)
        returns = list(zip(self._carried[back].tolist(), self._against[back].tolist(), strict=True))
        value = Fraction(int(cut.max(initial=0)))
        while (excess := int(cut.sum()) - value - sum(min(c, value - o) for c, o in returns)) > 0:
            value += excess / (1 + sum(value - o < c for c, o in returns))
        return value
