"""This module has the engines for the sets of vertices, and their shares of the time."""

from __future__ import annotations

import math

import numpy as np

from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import LAST, Schedule
from mmtool.runtime.work import CALL, Worker, next_slice, tuned
from mmtool.vertex_sets import search
from mmtool.vertex_sets.opening import Opening

# The search goes first on up to so many vertices. More solves further dense graphs without the
# integer model, and makes each of its steps slower.
SEARCH_VERTICES = tuned(1000)
# It then gets this much work, and twice as much for each neighbour beyond 4 that the average vertex
# has, because that weakens the model's bound and not its own. More solves further graphs by it, and
# delays the model.
SEARCH_WORK = tuned(0.01)
# The search keeps a bit for each pair of vertices, which is 300 MB for this many.
MOST_BRANCH_VERTICES = 50_000


def _branch(opening: Opening, run: Run) -> Worker:
    graph, best, work, done = opening.graph, opening.best, 0.0, 0.0
    if graph.node_count > MOST_BRANCH_VERTICES:
        run.say(f"branch takes at most {MOST_BRANCH_VERTICES:,} vertices")
        return
    if opening.problem == "vertex-cover":
        steps = search.least_cover(graph, best)
    else:
        steps = search.least_dominating_set(graph, opening.problem != "dominating-set", best)
    for vertices in steps:
        work += CALL / 60 * vertices
        if work > next_slice(done):
            yield work
            work, done = 0.0, done + work
    best.rule_out_better("branch")


def _solve_model(opening: Opening, run: Run) -> Worker:
    from mmtool.mip.job import Job
    from mmtool.mip.solve import solve_model
    from mmtool.vertex_sets.models import model_of

    best = opening.best

    def on_solution(values: np.ndarray) -> None:
        chosen = np.flatnonzero(values > 0.5)
        best.offer(chosen, len(chosen), "mip")

    def on_bound(bound: float) -> None:
        # An infeasible model has the bound inf, which stands for more than all the vertices.
        if bound > -math.inf:
            best.raise_bound(min(bound, opening.graph.node_count + 1), "mip")

    job = Job.within(run, model_of(opening.graph, opening.problem))
    solve_model(job, on_solution, on_bound, lambda: run.stopped or best.proven)
    yield 0.0  # No other engine runs beside this one, so its work is of no account.


BRANCH = Engine[Opening]("branch", Gives.BOUNDS, lambda opening, run: [_branch(opening, run)])
MIP = Engine[Opening]("mip", Gives.BOUNDS, lambda opening, run: [_solve_model(opening, run)])
SWAPS = Engine[Opening]("swaps", Gives.SOLUTIONS, lambda opening, run: [opening.solutions()])
# On a small graph the integer model has a bound sooner than numba could be loaded.
LP = Engine[Opening](
    "lp", Gives.BOUNDS, lambda opening, run: [opening.relaxation()], lambda opening: opening.large
)


def run_engines(opening: Opening, method: str, run: Run) -> None:
    """Run the engines of a method. The swaps and the LP end by themselves once they stall."""
    graph, exact = opening.graph, BRANCH if method == "branch" else MIP
    is_small = graph.node_count <= SEARCH_VERTICES
    if method == "auto" and is_small:
        degree = 2 * graph.edge_count / max(graph.node_count, 1)
        work = min(SEARCH_WORK * 2 ** np.clip(degree - 4, 0, 12), run.time_limit / 3)
        run_schedule(Schedule({BRANCH: [1]}), [opening], run, work)
    schedule = Schedule({SWAPS: [1], LP: [1], exact: [LAST]})
    is_alone = method != "auto" and is_small
    run_schedule(schedule.only([exact]) if is_alone else schedule, [opening], run, persist=True)
