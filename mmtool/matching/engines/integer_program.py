"""The baseline model on a general solver, for comparison."""

from __future__ import annotations

import math

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.workbench import Workbench
from mmtool.mip.job import Job
from mmtool.mip.model import Model, coarse_unit
from mmtool.mip.solve import solve_model
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import Worker

# When the weights had to be rounded, at most so many nearly optimal matchings are ruled out in
# turn.
MAX_EXCLUSIONS = 30


def solve_integer_program(component: Component, run: Run) -> Worker:
    """Solve the plain integer program, in which every covered vertex is matched.

    Weights too large for the solver's tolerances are rounded down, which keeps its bounds valid. A
    gap may then remain. In that case the solver's optimum, whose exact weight is known, is ruled
    out, and the solver runs again.
    """
    assert not component.forced.any(), "the model cannot pay for a forced vertex"
    best, m = component.best, component.edge_count
    unit = coarse_unit(component.costs)
    costs = component.costs // unit
    model = _baseline_model(component, costs)
    latest: list[np.ndarray] = []

    def on_solution(values: np.ndarray) -> None:
        latest[:] = [np.flatnonzero(values[:m] > 0.5)]
        component.offer(latest[0], "mip")

    def on_bound(bound: float) -> None:
        weight = bound if math.isinf(bound) else int(bound) * unit
        if start is None:  # Some matchings are ruled out, and the optimum may be among them.
            best.rule_out_better("mip", weight)
        else:
            best.raise_bound(weight, "mip")

    start: np.ndarray | None = _as_point(component)
    for _ in range(1 if unit == 1 else MAX_EXCLUSIONS):
        job = Job.within(run, model, start)
        solve_model(job, on_solution, on_bound, lambda: run.stopped or best.proven)
        if not latest or best.bound < int(costs[latest[0]].sum()) * unit:
            return
        _exclude(model, latest.pop())
        start = None
        yield 0.0  # No other engine runs beside this one, so its work is of no account.


MIP = Engine[Workbench](
    "mip", Gives.BOUNDS, lambda bench, run: [solve_integer_program(bench.component, run)]
)


def _baseline_model(component: Component, costs: np.ndarray) -> Model:
    """The columns are x, which marks the matching, then y, which marks its ends."""
    edges, n = component.edges, component.vertex_count
    model = Model()
    x, y = model.add_columns(len(edges), costs), model.add_columns(n)
    rows = model.add_rows(n, lower=0, upper=0)
    model.add_entries(rows, y)
    model.add_entries(rows[edges], x[:, None], -1)
    rows = model.add_rows(len(edges), lower=1)
    model.add_entries(rows[:, None], y[edges])
    model.add_entries(rows, x, -1)
    return model


def _as_point(component: Component) -> np.ndarray:
    matching = component.best.solution
    x, y = np.zeros(component.edge_count), np.zeros(component.vertex_count)
    x[matching] = y[component.edges[matching]] = 1
    return np.concatenate([x, y])


def _exclude(model: Model, matching: np.ndarray) -> None:
    """Rule out one maximal matching. No other is lost, since none contains another."""
    model.add_entries(model.add_rows(1, upper=len(matching) - 1), matching)
