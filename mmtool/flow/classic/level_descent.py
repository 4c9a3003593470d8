"""The descent by flow level of Chen, Shiromura and Shi (2009).

From a maximal flow, step down in value and look for a maximal flow on that level: first at any flow
there, then at the one with the most on all arcs together, and last by a complete search. The paper
gives no method for that search, which is NP-hard, so the cut model does it.
"""

from __future__ import annotations

import math

import numpy as np

from mmtool.flow.classic.circulations import Circulations
from mmtool.flow.classic.limits import MAX_LEVELS
from mmtool.flow.core.best_flow import offer_cut
from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.cut_model import cut_model
from mmtool.mip.job import Job
from mmtool.mip.model import coarse_unit
from mmtool.mip.solve import solve_model
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

METHOD = "level-descent"


def level_descent(flows: Flows, best: Incumbent, run: Run) -> None:
    """Descend by one level per iteration. The incumbent is always the last maximal flow."""
    anywhere, on_level = Circulations(flows), Circulations(flows, keep_value=True)
    first = anywhere.gap(np.zeros_like(flows.capacity))[1]
    best.offer(first, flows.value(first), METHOD)
    least, greatest = flows.value_range()
    best.raise_bound(least, METHOD)
    step = max(1, (greatest - least) // MAX_LEVELS)
    while not (best.proven or run.stopped):
        run.iterations += 1
        room = flows.room(flows.capacity - best.solution, best.solution)
        flows.push(room, flows.sink, flows.source, most=step)
        flow = room[1::2].copy()
        if anywhere.gap(flow)[0]:
            flow = on_level.fullest(flow)
        if not anywhere.gap(flow)[0]:
            best.offer(flow, flows.value(flow), METHOD)
        elif not _search_below(flows, best, run):
            return


def _search_below(flows: Flows, best: Incumbent, run: Run) -> bool:
    """Find a better flow and return True, or prove that there is none, or run out of time.

    A cut that only the model's rounding let through is ruled out.
    """
    unit = coarse_unit(flows.capacity)
    model = cut_model(flows, flows.capacity, unit)
    level = model.add_rows(1, upper=-(-(best.value - 1) // unit) + 0.5)
    model.add_entries(level, np.flatnonzero(model.cost), model.cost[model.cost != 0])
    model.cost[:] = 0
    cuts: list[np.ndarray] = []

    def on_bound(bound: float) -> None:
        if math.isinf(bound):
            best.rule_out_better(METHOD)

    while True:
        solve_model(Job.within(run, model), cuts.append, on_bound, lambda: run.stopped)
        if not cuts:
            return False
        inside = cuts.pop()[: flows.node_count] > 0.5
        cuts.clear()
        if offer_cut(flows, best, inside, METHOD):
            return True
        other_cut = model.add_rows(1, lower=1 - int(inside.sum()))
        model.add_entries(other_cut, np.arange(flows.node_count), np.where(inside, -1, 1))
