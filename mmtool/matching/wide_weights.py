"""This module solves for weights too long for 64-bit sums, such as most computed floats.

First the weights are rounded down to a coarser unit, which gives a lower bound and a matching M.
Then the graph is solved again, with the weights of M rounded up. If M is still optimal, it is
optimal for the true weights too: another matching N saves at most the rounded-up weight of M - N,
and adds at least the rounded-down weight of N - M. If another matching ties with M to within the
rounding, this proof fails and a tiny gap remains.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mmtool.matching.core.component import Component
from reductions.exact import WIDE


def solve_rounded(components: list[Component], solve: Callable[[list[Component]], None]) -> None:
    """Improve weighted components by calling `solve` on copies with 64-bit weights."""
    units = [_rounding_unit(component) for component in components]
    floors = [_rounded(c, unit, []) for c, unit in zip(components, units, strict=True)]
    relays = [_Relay(*three) for three in zip(floors, components, units, strict=True)]
    solve(floors)
    trials = []
    for component, unit, floor, relay in zip(components, units, floors, relays, strict=True):
        relay.pass_on()
        if floor.best.is_settled and not component.best.is_settled:
            trials.append((component, _rounded(component, unit, component.best.solution)))
    solve([trial for _, trial in trials])
    for component, trial in trials:
        if trial.best.counted == trial.costs[component.best.solution].sum():
            component.best.rule_out_better(trial.best.method, is_logged=True)
        else:
            component.offer(trial.best.solution, trial.best.method)


class _Relay:
    """Passes the progress on a rounded-down copy to the true component, as it is made."""

    def __init__(self, floor: Component, component: Component, unit: int) -> None:
        self._floor, self._component, self._unit = floor.best, component, unit
        self._passed: np.ndarray | None = None
        floor.best.listener = self.pass_on

    def pass_on(self) -> None:
        """Offer the copy's solution at its true weight, and scale its bound."""
        floor, solution = self._floor, self._floor.solution
        if solution is not self._passed:
            self._passed = solution
            self._component.offer(solution, floor.method)
        self._component.best.raise_bound(floor.counted * self._unit, floor.method, is_logged=True)


def _rounding_unit(component: Component) -> int:
    """Return the weight that counts as 1 in the copies."""
    return int(np.abs(component.costs).sum()) // (WIDE // 4) + 1


def _rounded(component: Component, unit: int, up: np.ndarray | list[int]) -> Component:
    """Return a copy with the weights of the edges `up` rounded up, and the others down."""
    weights = (component.costs // unit).astype(np.int64)
    weights[up] += component.costs[up] % unit != 0
    copy = Component(component.edges, component.forced, weights)
    copy.offer(component.best.solution, component.best.method)
    if component.log is not None:
        copy.keep_log(component.log.of_copy(weights, unit))
    return copy
