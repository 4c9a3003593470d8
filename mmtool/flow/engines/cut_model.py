"""The cut model: the least value of a flow that saturates some s-t cut.

Filling the cycles and t-s paths of such a blocking flow makes it maximal without raising its value,
and every maximal flow is blocking, so the two minima agree. The first columns are one binary per
node, 1 on the source's side, and then comes the flow on each arc.
"""

from __future__ import annotations

import contextlib
import math

import numpy as np

from mmtool.flow.core.best_flow import offer_cut
from mmtool.flow.core.conservation import add_conservation
from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.shrink import carriable
from mmtool.flow.workbench import FlowWorkbench
from mmtool.mip.job import Job
from mmtool.mip.model import Model, coarse_unit
from mmtool.mip.solve import solve_model
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.work import Worker


def cut_model(flows: Flows, limit: np.ndarray, unit: int) -> Model:
    """Build the model with flows of at most `limit`.

    In a `unit` above 1, limits are rounded up and what counts as saturated is rounded down, so that
    its bound still holds.
    """
    tails, heads, gain, capacity = flows.tails, flows.heads, flows.gain, flows.capacity
    model = Model()
    side = model.add_columns(flows.node_count, lower=flows.is_source, upper=~flows.is_sink)
    flow = model.add_columns(flows.arc_count, gain, upper=-(-limit // unit), integer=False)
    add_conservation(model, flows.network, flow)

    # An arc that leaves the source's side is saturated; one that cannot be must not leave it.
    saturable = limit >= capacity
    demand = np.where(saturable, capacity // unit, 1)
    saturation = model.add_rows(flows.arc_count, lower=0)
    model.add_entries(saturation[saturable], flow[saturable])
    model.add_entries(saturation, side[tails], -demand)
    model.add_entries(saturation, side[heads], demand)

    if unit == 1:  # The row of `balance_bound`.
        row = model.add_rows(1, lower=0)
        model.add_entries(row, flow, gain)
        model.add_entries(row, side, -flows.net_outflow(flows.capacity))
    return model


def solve_cut_model(flows: Flows, best: Incumbent, run: Run) -> Worker:
    """Work on both bounds. Only the solver's cuts are used; each flow is recomputed exactly."""
    unit, cuts = coarse_unit(flows.capacity), list[np.ndarray]()

    def on_solution(values: np.ndarray) -> None:
        cuts.append(values[: flows.node_count] > 0.5)

    def on_bound(bound: float) -> None:
        if math.isfinite(bound):
            best.raise_bound(int(bound) * unit, "cut")

    def offer_cuts_and_poll() -> bool:
        # This may run inside a callback of HiGHS, which nothing must be raised through.
        while cuts and not run.stopped:
            with contextlib.suppress(Stopped):
                offer_cut(flows, best, cuts.pop(), "cut")
        return run.stopped or best.proven

    model = cut_model(flows, carriable(flows), unit)
    job = Job.within(run, model, flows.source_side(best.solution))
    solve_model(job, on_solution, on_bound, offer_cuts_and_poll)
    offer_cuts_and_poll()
    yield 0.0  # No other engine runs beside this one, so its work is of no account.


CUT_MODEL = Engine[FlowWorkbench](
    "cut", Gives.BOUNDS, lambda bench, run: [solve_cut_model(bench.flows, bench.best, run)]
)
