"""This module has the engines for a part of a system, and their shares of the time."""

from __future__ import annotations

import math

import numpy as np

from mmtool.matching.core.interpreter import interpreter
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, as_lists, compiled, sized
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.shares import Schedule
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, STEP, Worker, next_slice, tuned
from mmtool.vertex_sets import local, search
from mmtool.vertex_sets.parts import Part
from mmtool.vertex_sets.system import restricted

# The bitset search keeps a few bits for each pair of vertices, which is 300 MB for this many.
MOST_BRANCH_VERTICES = 20_000
# A part is dense if each column has this share of the columns as its neighbours, on average. Less
# gives further parts to the bitset search, and delays the branch and cut where that is better.
DENSITY = tuned(0.05)


def branch_and_bound(part: Part, large: bool = True) -> Worker:
    """Run the bitset search, with the columns of the fewest rows first."""
    best, is_cover, width, height = part.best, part.is_cover, len(part.columns), len(part.rows)
    order = np.argsort(part.system.columns.lengths, kind="stable")
    system = restricted(part.system, order, np.arange(height)) if is_cover else part.system
    places = np.argsort(order) if is_cover else slice(None)
    arrays = search.new_stack(width, height, is_cover), system, np.array([0, 0, width, height])
    stack, system, span = arrays if large else map(as_lists, arrays)
    sized(search.load, large)(stack, system, span, is_cover)
    status, done, chosen = search.PAUSED, 0.0, np.zeros(width, dtype=np.bool_)
    while status != search.EXHAUSTED:
        record, steps = width - best.value if is_cover else best.value, int(next_slice(done) / STEP)
        status = (compiled(search.search) if large else search.search)(
            stack, is_cover, record, steps
        )
        if status == search.IMPROVED:
            sized(search.mark_path, large)(stack, is_cover, chosen, 0, width)
            part.offer(chosen[places], "branch")
        elif status == search.EXHAUSTED:
            best.rule_out_better("branch")
        steps = int(stack.tally[search.STEPS])
        interpreter.charge(0 if large else steps)
        work = CALL + STEP * steps
        done += work
        yield work


def _local_search(part: Part, seed: int) -> Worker:
    """Run the walk of `local.py`, and restart it from the incumbent whenever that is better."""
    best, walk, done = part.best, None, 0.0
    while not best.proven:
        if walk is None or best.value < walk.tally[local.BEST]:
            start = (
                np.zeros(len(part.columns), np.bool_) if best.solution is None else best.solution
            )
            walk = local.new_walk(part.system, start, seed)
            yield _one_pass(part)
            yield from _swaps(part, walk)
        work = next_slice(done)
        compiled(local.advance)(walk, int(work / STEP), best.bound)
        if walk.tally[local.BEST] < best.value:
            part.offer(walk.best, "local")
        done += work
        yield work


def _swaps(part: Part, walk: local.Walk) -> Worker:
    """Run `local.swap` over all columns until a pass gains nothing.

    A system with conflicts is skipped, because no swap shrinks its solutions.
    """
    width, before = len(part.columns), math.inf
    stretch = 1 + int(LONGEST_SLICE / _one_pass(part) * width)
    while part.best.value < before and not len(part.system.conflicts.column):
        before = part.best.value
        for first in range(0, width, stretch):
            compiled(local.swap)(walk, first, min(first + stretch, width))
            part.offer(walk.best, "local")
            yield _one_pass(part) * min(stretch / width, 1)


def _cutting(part: Part, run: Run) -> list[Worker]:
    from mmtool.cutting.workers import BranchAndCut
    from mmtool.vertex_sets.program import SetProblem

    problem = SetProblem(part)
    record = None if part.log is None else part.log.record_of(problem.matrix)
    return BranchAndCut(problem, run.seed, record, part.sharers).workers(run.threads)


def _integer_program(part: Part, run: Run) -> Worker:
    from mmtool.mip.job import Job
    from mmtool.mip.model import Model
    from mmtool.mip.solve import solve_model
    from mmtool.vertex_sets.program import Matrix

    matrix, model = Matrix(part, part.system.size > INTERPRETED_EDGES), Model()
    model.add_columns(len(part.columns), cost=1)
    rows = model.add_rows(len(matrix.demand), matrix.demand)
    model.add_entries(np.repeat(rows, matrix.rows.lengths), matrix.rows.column, matrix.rows.value)

    def on_bound(bound: float) -> None:
        # An infeasible model has the bound inf, which stands for more than all the columns.
        if bound > -math.inf:
            part.best.raise_bound(min(bound, len(part.columns) + 1), "mip")

    solve_model(
        Job.within(run, model),
        lambda values: part.offer(values > 0.5, "mip"),
        on_bound,
        lambda: run.stopped or part.best.proven,
    )
    yield 0.0  # No other engine runs beside this one, so its work is of no account.


def _one_pass(part: Part) -> float:
    return 5 * CALL + LOOKUP * part.system.size


def _kind_of(part: Part) -> str:
    return "dense" if is_dense(part) else "sparse"


def is_dense(part: Part) -> bool:
    """Say whether the bitset search is likely to beat the branch and cut."""
    width = len(part.columns)
    return len(part.system.rows.column) >= DENSITY * width * (
        width if part.is_cover else len(part.rows)
    )


BITSET = Engine[Part](
    "bitset",
    Gives.BOUNDS,
    lambda part, run: [branch_and_bound(part)],
    fits=lambda part: len(part.columns) <= MOST_BRANCH_VERTICES,
    set_up=lambda part: _one_pass(part) + STEP * len(part.columns) ** 2,
)
INTERPRETED_BITSET = Engine[Part](
    "bitset", Gives.BOUNDS, lambda part, run: [branch_and_bound(part, large=False)]
)
WEIGHTING = Engine[Part](
    "weighting",
    Gives.SOLUTIONS,
    lambda part, run: [_local_search(part, run.seed)],
    set_up=_one_pass,
)
CUTTING = Engine("cutting", Gives.LOGGED_BOUNDS, _cutting, set_up=lambda part: 10 * _one_pass(part))
MIP = Engine[Part]("mip", Gives.BOUNDS, lambda part, run: [_integer_program(part, run)])

SCHEDULE = Schedule(
    {BITSET: [12, 0.2], CUTTING: [2, 6], WEIGHTING: [2, 2]}, ("dense", "sparse"), _kind_of
)
METHODS = {
    "auto": SCHEDULE,
    "branch": SCHEDULE.only([BITSET, WEIGHTING]),
    "cutting": SCHEDULE.only([CUTTING, WEIGHTING]),
    "local": SCHEDULE.only([WEIGHTING]),
    "mip": Schedule({MIP: [1]}),
}
