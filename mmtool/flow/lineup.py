"""Which engines work on a network that the quick bounds have left open, and when."""

from __future__ import annotations

import math

import numpy as np

from mmtool.flow.core.best_flow import offer_cut
from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.learning.engine import learning_team
from mmtool.flow import tuning
from mmtool.flow.engines.descent import Descent
from mmtool.flow.engines.integer_program import CutProgram
from mmtool.mip.job import NO_NODE_LIMIT
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.patience import Patience
from mmtool.runtime.portfolio import Engine, Task, limited, run_portfolio
from mmtool.runtime.run import Run
from reductions.exact import Exact
from reductions.problems.network import Network

# Beyond these numbers of arcs HiGHS gains nothing in minutes, on the whole or the split model.
MAX_MODEL_ARCS, MAX_SPLIT_ARCS = 50_000, 3000
# From this size the split model takes seconds to give a bound, so the plain one gives one first.
SLOW_SPLIT_ARCS = 600
FIRST_NODE_LIMIT, CORE_NODE_LIMIT = 500, 100
CORE_GROWTH, MAX_CORE_ARCS = (2, 2, 3, 3, 4, 5, 6, 8, 10, 15, 20, 30), 1500


def run_engines(flows: Flows, best: Incumbent, start: np.ndarray, method: str, run: Run) -> None:
    """Run the descent from the source side `start` and, for "auto", the exact engines beside it."""
    persist = method == "auto" and run.time_limit < math.inf
    if flows.capacity.dtype == object:
        descent, engine = _rounded_descent(flows, best, start, run.seed, persist)
    else:
        descent = Descent(flows, best, run.seed)
        engine = descent.run(start, persist)
    if method != "auto":
        run_portfolio([Task(engine, best)], run)
        return
    run_portfolio([Task(limited(engine, tuning.FIRST_DESCENT*(0.01 + 3e-6 * flows.arc_count)), best)], run)
    if best.proven or run.stopped:
        return
    team = learning_team(flows, best, run)
    tasks = [Task(team.closing(), best, share=2.0), Task(engine, best, share=tuning.DESCENT_SHARE)]
    tasks += [Task(team.climbing(n + 1), best) for n in range(run.threads)]
    run_portfolio(tasks, run)


def _rounded_descent(
    flows: Flows, best: Incumbent, start: np.ndarray, seed: int, persist: bool
) -> tuple[Descent, Engine]:
    """Descend on capacities that fit 64 bits, and try each better cut on the true ones."""
    unit = int(flows.capacity.sum()) // 2**50 + 1
    capacities = Exact((flows.capacity // unit + 1).astype(np.int64))
    arcs, terminals = flows.network.arcs, (flows.source, flows.sink)
    rounded = flows.on(Network(flows.network.labels, arcs, capacities, *terminals))
    descent = Descent(rounded, Incumbent(None, math.inf, -math.inf, "descent"), seed)

    def engine() -> Engine:
        tried = None
        for work in descent.run(start, persist):
            if descent.best.solution is not tried:
                tried = descent.best.solution
                offer_cut(flows, best, rounded.source_side(tried), "descent")
                work += 2e-5 * flows.arc_count
            yield work

    return descent, engine()


def _guided(engine: Engine, descent: Descent, program: CutProgram) -> Engine:
    """Alternate the descent with the model of a growing core, the nodes that it blames.

    The core either has a cut that meets the lower bound, from which the descent goes on, or it
    raises the bound. Without return flow the bound is too weak for that to help.
    """
    flows = program.flows
    core, turn = flows.is_source | flows.is_sink, 0.01 + 3e-6 * flows.arc_count
    yield from limited(engine, turn)
    for growth in CORE_GROWTH if (flows.gain < 0).any() else ():
        core[_next_for_core(flows, core, descent.blame, growth)] = True
        if np.count_nonzero(core[flows.tails] | core[flows.heads]) > MAX_CORE_ARCS:
            return
        descent.blame /= 8
        descent.suggestion = program.nearest_cut(core, descent.inside, CORE_NODE_LIMIT)
        if descent.suggestion is None:
            program.solve_core(core, CORE_NODE_LIMIT)
            descent.suggestion = program.nearest_cut(core, descent.inside, CORE_NODE_LIMIT)
        yield 0.01
        yield from limited(engine, turn / 2)


def _next_for_core(flows: Flows, core: np.ndarray, blame: np.ndarray, count: int) -> np.ndarray:
    """Return the other nodes most to blame or, if none is, more of the core's neighbours."""
    score = np.where(core, 0, blame)
    if not score.any():
        ends = flows.network.arcs
        score = np.bincount(ends.ravel(), (core * (1 + blame))[ends[:, ::-1]].ravel(), len(core))
        score[core], count = 0, 5 * count
    worst = np.argsort(-score, kind="stable")[:count]
    return worst[score[worst] > 0.05 * score.max()]


def _prove(program: CutProgram) -> Engine:
    """Solve the whole model."""
    flows, run = program.flows, program.run
    if flows.arc_count > MAX_MODEL_ARCS and run.time_limit < math.inf:
        return
    # Return flow leaves the plain model little to gain from splitting.
    split = flows.arc_count <= MAX_SPLIT_ARCS and program.best.bound >= 0
    if split and flows.arc_count > SLOW_SPLIT_ARCS:
        program.solve_whole(node_limit=1)
        yield 1e-4 * flows.arc_count
    # HiGHS cannot pause, so on the only thread it restarts with ever more nodes.
    nodes = FIRST_NODE_LIMIT if run.threads == 1 else NO_NODE_LIMIT
    branching = branch_on_cuts(flows, program.best)
    while True:
        program.solve_whole(split, nodes)
        if nodes == NO_NODE_LIMIT:
            break
        yield 1e-5 * nodes * flows.arc_count
        if program.is_rounded:  # More nodes may never help, so exact branching gets its turn too.
            yield from limited(branching, 2e-5 * nodes * flows.arc_count)
        nodes = min(8 * nodes, NO_NODE_LIMIT)
    # What the model leaves open before the deadline, its tolerances could not decide.
    yield from branching


def _with_neighbours(flows: Flows, score: np.ndarray) -> np.ndarray:
    """Pass a little of each inner node's score on to its neighbours."""
    score = np.where(flows.is_source | flows.is_sink, 0, score)
    ends = flows.network.arcs
    return score + 1e-2 * np.bincount(ends.ravel(), score[ends[:, ::-1]].ravel(), len(score))


def _neighbourhoods(program: CutProgram, descent: Descent, persist: bool) -> Engine:
    """Re-solve exactly a ball of nodes around a random arc of the incumbent's cut."""
    flows, best = program.flows, program.best
    random, patience = np.random.default_rng(program.run.seed), Patience(0.5, persist)
    while not patience.exhausted:
        cut = np.flatnonzero(flows.leaving(flows.source_side(best.solution)))
        nearness = np.zeros(flows.node_count)
        nearness[flows.network.arcs[random.choice(cut)] if len(cut) else flows.source] = 1
        nearness += descent.blame / (1 + descent.blame.sum())
        for _ in range(8):
            nearness = _with_neighbours(flows, nearness)
        free = np.zeros(flows.node_count, dtype=bool)
        free[np.argsort(-nearness, kind="stable")[: random.integers(20, 70)]] = True
        before = best.value
        program.solve_around(free, FIRST_NODE_LIMIT)
        if best.value < before:
            patience.succeeded()
        yield patience.charge(0.5 + 5e-5 * flows.arc_count)
