"""This engine runs passes with ever larger tables, and improves orders and prices in between."""

from __future__ import annotations

import contextlib
import threading

from mmtool.matching.engines.dp.passes import run_pass
from mmtool.matching.engines.dp.plan import make_plan
from mmtool.matching.model.pricing import Pricing
from mmtool.matching.orders.decomposition import Decomposition
from mmtool.matching.workbench import Workbench
from mmtool.runtime.engine import Engine, Gives, take_turn
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, LOOKUP, Worker, tuned

# The beam is the most states that a table keeps, and this is the first. More solves more graphs in
# one pass, and slows down those that need few states.
FIRST_BEAM = tuned(32)
# Each pass keeps this many times as many as the last. More needs fewer passes, and overshoots
# further.
BEAM_GROWTH = tuned(8)
# The pool takes about 400 bytes for each state of the beam, so a pass stays below 1 GB in all.
WIDEST_BEAM = 1 << 20
# A pass that may store more states than this waits for its turn.
LARGE_PASS = 10**7


def dynamic_program(
    bench: Workbench, decomposition: Decomposition, seed: int, turns: threading.Semaphore
) -> Worker:
    """Run until the optimum is proven, or the decomposition or the tables are too large.

    Before a pass, the prices get as much work as the last pass took, and the orders half of that.
    """
    component, beam, allowed = bench.component, FIRST_BEAM, 50 * CALL
    while beam <= WIDEST_BEAM and not component.best.proven:
        is_new = yield from decomposition.improve(allowed / 2)
        bench.table_size = decomposition.size
        if decomposition.order is None:
            return
        if is_new:
            plan = make_plan(component, decomposition.order)
            pricing = Pricing(bench.problem, seed, plan.on_one_branch)
            yield 30 * CALL + 50 * LOOKUP * component.edge_count
        while pricing.rounds < 2 or (allowed > 0 and not pricing.converged):
            for work in pricing.improve():
                allowed -= work
                yield work
        is_large = beam * len(plan.steps) > LARGE_PASS
        with (yield from take_turn(turns)) if is_large else contextlib.nullcontext():
            spent = yield from run_pass(component, plan, pricing.prices, beam)
        if spent is None:
            return
        beam, allowed = beam * BEAM_GROWTH, spent


def _workers(bench: Workbench, run: Run) -> list[Worker]:
    run.also_halt(bench.best.halt)  # One join of two tables can take far longer than a slice.
    decomposition = Decomposition(bench.component, run.seed)
    return [dynamic_program(bench, decomposition, run.seed, run.large_passes)]


DP = Engine(
    "dp",
    Gives.BOUNDS,
    _workers,
    set_up=lambda bench: 10 * CALL + 20 * LOOKUP * bench.component.edge_count,
)
