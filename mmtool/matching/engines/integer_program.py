"""Solving a component's integer model."""

from __future__ import annotations

import math

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.core.cover_model import Cuts, build_model
from mmtool.mip.job import NO_NODE_LIMIT, Job
from mmtool.mip.model import Model, coarse_unit
from mmtool.mip.solve import solve_model
from mmtool.runtime.run import Run

# How many near-optimal matchings are ruled out one by one when the weights had to be rounded.
MAX_EXCLUSIONS = 30


def solve_integer_program(
    component: Component,
    cuts: Cuts,
    method: str,
    run: Run,
    isolate: bool = False,
    node_limit: int = NO_NODE_LIMIT,
) -> None:
    """Solve the cover model or, for weights or the method "mip", the model of true matchings.

    Weights too large for the solver's tolerances are rounded down, which keeps its bounds valid.
    If a gap then remains, its optimum, whose exact weight is known, is ruled out and it runs again.
    """
    best, m = component.best, component.edge_count
    unit = coarse_unit(component.costs)
    is_cover_model = component.weights is None and method != "mip"
    costs = component.costs // unit
    model = build_model(component, cuts, None if is_cover_model else costs)
    latest: list[np.ndarray] = []

    def on_solution(values: np.ndarray) -> None:
        latest[:] = [np.flatnonzero(values[:m] > 0.5)]
        component.offer(latest[0], method)

    def on_bound(bound: float) -> None:
        best.raise_bound(
            best.value if math.isinf(bound) else min(best.value, int(bound) * unit), method
        )

    start: np.ndarray | None = _as_point(component)
    for _ in range(1 if unit == 1 else MAX_EXCLUSIONS):
        job = Job.within(run, model, start, node_limit)
        solve_model(job, on_solution, on_bound, lambda: run.stopped or best.proven, isolate)
        if not latest or best.bound < int(costs[latest[0]].sum()) * unit:
            return
        _exclude(model, latest.pop())
        start = None


def _as_point(component: Component) -> np.ndarray:
    matching = component.best.solution
    x, y = np.zeros(component.edge_count), component.forced.astype(np.float64)
    x[matching] = y[component.edges[matching]] = 1
    return np.concatenate([x, y])


def _exclude(model: Model, matching: np.ndarray) -> None:
    """No maximal matching contains another, so this row rules out just the one."""
    model.add_entries(model.add_rows(1, upper=len(matching) - 1), matching)
