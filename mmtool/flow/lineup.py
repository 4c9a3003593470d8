"""Which engines work on a shrunk network, and when."""

from __future__ import annotations

import itertools
import math
from functools import partial

import numpy as np

from mmtool.flow import tuning
from mmtool.flow.core.best_flow import offer_cut, offer_flow
from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import Shrunk
from mmtool.flow.engines.bounds import balance_bound, return_bound, terminal_bound
from mmtool.flow.engines.descent import Descent
from mmtool.flow.engines.learning.engine import learning_team
from mmtool.flow.engines.learning.neighbourhoods import neighbourhoods
from mmtool.flow.engines.learning.witness import Witnesses
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.portfolio import Engine, Task, limited, run_portfolio
from mmtool.runtime.run import Run
from reductions.exact import Exact
from reductions.problems.network import Network


def run_engines(flows: Flows, best: Incumbent, method: str, run: Run) -> None:
    """Run the method. Each but "descent" ends in clause learning, which closes any gap."""
    descent = None
    if method == "cut" and not best.proven:
        from mmtool.flow.engines.cut_model import solve_cut_model

        with run.surviving("the cut model"):
            solve_cut_model(flows, best, run)
    elif method in ("auto", "descent"):
        descent = _descent(flows, best, _quick_bounds(flows, best), run.seed, method == "auto")
        if method == "descent":
            run_portfolio([Task(descent, best)], run)
            return
    _learn(flows, best, descent, run)


def run_with_proof(
    flows: Flows, shrunk: Shrunk, best: Incumbent, witnesses: Witnesses, run: Run
) -> None:
    """Clause learning works on the network as it is. The others only supply it with solutions."""
    small = shrunk.flows
    own = Incumbent(None, math.inf, -math.inf, "descent")
    offer_flow(small, own, np.zeros_like(small.capacity), "greedy")
    descent = _descent(small, own, _quick_bounds(small, own), run.seed, persist=True)

    def supply() -> Engine:
        for work in itertools.chain([0.0], () if own.proven else descent, [0.0]):
            if own.value < best.value:
                offer_flow(flows, best, shrunk.lift(own.solution), "descent")
            yield work

    _learn(flows, best, supply(), run, witnesses)


def _learn(
    flows: Flows,
    best: Incumbent,
    descent: Engine | None,
    run: Run,
    witnesses: Witnesses | None = None,
) -> None:
    """With return flow the quick bounds are mostly tight, so the descent goes first.

    On a small network it would only load numba.
    """
    is_small = flows.arc_count + flows.node_count < tuning.INTERPRETED_VARIABLES
    is_first = (flows.gain < 0).any() and not is_small
    if descent and is_first:
        turn = tuning.FIRST_DESCENT + tuning.FIRST_DESCENT_PER_ARC * flows.arc_count
        run_portfolio([Task(limited(descent, turn), best)], run)
    if not (best.proven or run.stopped):
        tasks = []
        with run.surviving("clause learning"):
            tasks += learning_team(flows, best, run, witnesses).tasks()
        if descent:
            balls = neighbourhoods(flows, best, run.seed)
            heuristic = partial(Task, goal=best, name="the descent", is_heuristic=True)
            start = 0 if is_first else tuning.OPENING / 3
            tasks += [
                heuristic(descent, share=tuning.DESCENT_SHARE, due=start),
                heuristic(balls, share=tuning.BALL_SHARE, due=tuning.BALL_START),
            ]
        run_portfolio(tasks, run)


def _quick_bounds(flows: Flows, best: Incumbent) -> np.ndarray:
    """Raise the bound, and return the source side that it suggests."""
    bound, start = terminal_bound(flows)
    best.raise_bound(max(bound, return_bound(flows), balance_bound(flows)), "bounds")
    if not best.proven:
        offer_cut(flows, best, start, "bounds")
    return start


def _descent(flows: Flows, best: Incumbent, start: np.ndarray, seed: int, persist: bool) -> Engine:
    """Capacities beyond 64 bits are rounded, and each better cut is tried on the true ones."""
    if flows.capacity.dtype != object:
        yield from Descent(flows, best, seed).run(start, persist)
        return
    unit = int(flows.capacity.sum()) // 2**50 + 1
    capacities = Exact((flows.capacity // unit + 1).astype(np.int64))
    arcs, terminals = flows.network.arcs, (flows.source, flows.sink)
    rounded = flows.on(Network(flows.network.labels, arcs, capacities, *terminals))
    own, tried = Incumbent(None, math.inf, -math.inf, "descent"), None
    for work in Descent(rounded, own, seed).run(start, persist):
        if own.solution is not tried:
            tried = own.solution
            offer_cut(flows, best, rounded.source_side(tried), "descent")
            work += 2e-5 * flows.arc_count
        yield work
