"""Model (3.1) of Lu, Mizuno and Shi (2018): the complementarity conditions, with two big Ms.

Minimise the value of x subject to A'z + w = 1, c - x <= max(c) a, w <= n (1 - a), Ax = 0 and
0 <= x <= c, for n arcs and a binary a that is 0 on the saturated ones.

Big M meets the solver's tolerances, which only relaxes the model. So its bound holds, but only its
choice of saturated arcs is used, and the flow is recomputed exactly. If that leaves a gap, the
choice is ruled out and the model is solved again.
"""

from __future__ import annotations

import contextlib
import math

import numpy as np

from mmtool.flow.core.best_flow import offer_flow
from mmtool.flow.core.conservation import add_conservation
from mmtool.flow.core.flows import Flows, Stopped
from mmtool.mip.job import Job
from mmtool.mip.model import Model, coarse_unit
from mmtool.mip.solve import solve_model
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from reductions.problems.walks import directed_cycle

METHOD = "complementarity"


def complementarity(flows: Flows, best: Incumbent, run: Run) -> None:
    """Solve the model until the gap is closed. An iteration is one solve."""
    unit = coarse_unit(flows.capacity)
    model = _model(flows, unit)
    given_rows = len(model.row_lower)
    found: list[np.ndarray] = []

    def on_solution(values: np.ndarray) -> None:
        found.append(values[: flows.arc_count] < 0.5)
        with contextlib.suppress(Stopped):  # Nothing may be raised through a callback of HiGHS.
            flow = flows.least_flow(found[-1])
            if flow is not None:
                offer_flow(flows, best, flow, METHOD)

    def on_bound(bound: float) -> None:
        if math.isinf(bound):
            if best.solution is not None:
                best.rule_out_better(METHOD)
        elif len(model.row_lower) > given_rows:  # The optimum may be among what was ruled out.
            best.rule_out_better(METHOD, int(bound) * unit)
        else:
            best.raise_bound(int(bound) * unit, METHOD)

    while not (best.proven or run.stopped):
        run.iterations += 1
        solve_model(
            Job.within(run, model), on_solution, on_bound, lambda: run.stopped or best.proven
        )
        if not found:
            return
        while found:
            _rule_out(model, flows, found.pop())


def _model(flows: Flows, unit: int) -> Model:
    """Build the model with the columns a, x, z and w.

    In a `unit` above 1, the capacities are rounded in the directions that relax the model.
    """
    n, model = flows.arc_count, Model()
    ceiling, inner = -(-flows.capacity // unit), ~flows.is_terminal
    a = model.add_columns(n)
    x = model.add_columns(n, flows.gain, upper=ceiling, integer=False)
    z = model.add_columns(flows.node_count, lower=-n * inner, upper=n * inner, integer=False)
    w = model.add_columns(n, lower=-2 * n, upper=n, integer=False)
    add_conservation(model, flows.network, x)
    rows = model.add_rows(n, 1, 1)
    model.add_entries(rows[:, None], z[flows.network.arcs], [1, -1])
    model.add_entries(rows, w)
    rows = model.add_rows(n, lower=flows.capacity // unit)
    model.add_entries(rows[:, None], np.column_stack([x, a]), [1, int(ceiling.max())])
    rows = model.add_rows(n, upper=n)
    model.add_entries(rows[:, None], np.column_stack([w, a]), [1, n])
    return model


def _rule_out(model: Model, flows: Flows, full: np.ndarray) -> None:
    """Add a row that excludes `full` as the choice of saturated arcs.

    If the other arcs hold a cycle, the row demands a saturated arc on it. Otherwise the row forbids
    saturating all of `full`, since the best flow that does so has already been offered.
    """
    cycle = directed_cycle(flows.node_count, flows.merged_arcs[~full])
    if cycle is None:
        model.add_entries(model.add_rows(1, lower=1), np.flatnonzero(full))
    else:
        model.add_entries(model.add_rows(1, upper=len(cycle) - 1), np.flatnonzero(~full)[cycle])
