"""This module declares the engines for a part of a graph with capacities, and their shares."""

from __future__ import annotations

import math

import numpy as np

from mmtool.b_matching.annealing import Annealer
from mmtool.b_matching.model import Hull, HullProblem
from mmtool.b_matching.part import Part
from mmtool.cutting.diving import LEVELS, dives
from mmtool.cutting.workers import BranchAndCut
from mmtool.flow.hull.problem import HULL_STEPS
from mmtool.mip.job import Job
from mmtool.mip.model import Model, coarse_unit
from mmtool.mip.solve import solve_model
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.shares import LAST, Schedule
from mmtool.runtime.work import CALL, LOOKUP, STEP, WAIT, Worker


def _cutting(part: Part, run: Run) -> list[Worker]:
    hull = Hull(part)
    record = part.derivation.record_of(hull) if part.derivation else None
    search = BranchAndCut(HullProblem(hull, run.seed), run.seed, record, part.sharers)
    part.tree = search.tree
    return search.workers(run.threads)


def _diving(part: Part, seed: int) -> Worker:
    while part.tree is None or not part.tree.is_open:
        yield WAIT
    assert isinstance(part.tree.problem, HullProblem)
    yield from dives(part.tree, part.tree.problem.confine, seed)


def _integer_program(part: Part, run: Run) -> Worker:
    """Hand the hull to a general solver. Weights that are rounded down keep its bounds valid."""
    hull, unit, model = Hull(part), coarse_unit(part.costs), Model()
    matrix, demand = hull.program.rows.matrix, hull.program.rows.demand
    cost = np.zeros(hull.width)
    cost[hull.x] = part.costs // unit
    model.add_columns(hull.width, cost)
    is_equation = np.arange(len(demand)) < hull.program.equations
    rows = model.add_rows(len(demand), demand, np.where(is_equation, demand, np.inf))
    model.add_entries(np.repeat(rows, matrix.lengths), matrix.column, matrix.value)

    def on_bound(bound: float) -> None:
        if math.isfinite(bound):
            part.best.raise_bound(int(bound) * unit, "mip")

    solve_model(
        Job.within(run, model),
        lambda values: part.offer(np.flatnonzero(values[hull.x] > 0.5), "mip"),
        on_bound,
        lambda: run.stopped or part.best.proven,
    )
    yield 0.0  # No other engine runs beside this one, so its work is of no account.


def _one_lp(part: Part) -> float:
    return 30 * CALL + 5 * HULL_STEPS * STEP * part.graph.edge_count


ANNEALING = Engine[Part](
    "annealing",
    Gives.SOLUTIONS,
    lambda part, run: [Annealer(part, run.seed).coolings()],
    set_up=lambda part: 10 * CALL + 15 * LOOKUP * part.graph.edge_count,
)
CUTTING = Engine("cutting", Gives.LOGGED_BOUNDS, _cutting, set_up=_one_lp)
DIVING = Engine[Part](
    "diving",
    Gives.SOLUTIONS,
    lambda part, run: [_diving(part, run.seed)],
    set_up=lambda part: LEVELS * _one_lp(part),
)
MIP = Engine[Part]("mip", Gives.BOUNDS, lambda part, run: [_integer_program(part, run)])

SCHEDULE = Schedule({ANNEALING: [1], CUTTING: [6], DIVING: [3]})
METHODS = {
    "auto": SCHEDULE,
    "cutting": SCHEDULE.only([CUTTING, DIVING]),
    "cover": SCHEDULE.only([CUTTING, DIVING]),
    "local": SCHEDULE.only([ANNEALING]),
    # The branch and cut closes any gap that the rounding of the weights leaves.
    "mip": Schedule({MIP: [1], CUTTING: [LAST]}),
}
