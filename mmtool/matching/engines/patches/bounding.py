"""This engine raises the bound with ever larger patches, where the LP leaves the solution in doubt.

Each set of patches is a *level*. The dual of a level is solved at a falling temperature: a high one
moves the variables far and quickly, and a low one brings the soft bound close to the exact one.
"""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from mmtool.cutting.problem import METHOD
from mmtool.cutting.tree import Tree
from mmtool.matching.core.component import Component
from mmtool.matching.engines.patches.dual import Dual, LocalCuts
from mmtool.matching.engines.patches.growth import (
    BUDGET_GROWTH,
    FIRST_BUDGET,
    MOST_ARCS,
    cover_with_patches,
)
from mmtool.matching.engines.patches.improving import NOISES, polish
from mmtool.matching.engines.patches.proving import log_bound
from mmtool.matching.engines.patches.quasi_newton import QuasiNewton
from mmtool.matching.model.rounding import rounded
from mmtool.matching.workbench import Workbench
from mmtool.runtime.crew import Crew
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import LONGEST_SLICE, STEP, WAIT, Worker, tuned

# A level starts at FIRST_TEMPERATURE, in units of a typical cost. It cools in stages of STAGE_STEPS
# steps, until two stages close less than the share STALL of the gap. Each number trades a level's
# bound against its time.
FIRST_TEMPERATURE, STAGE_STEPS, STALL = tuned((0.02, 12, 0.05))
# Each stage is cooler by this factor. At the last temperature, float32 has no digit left to gain.
COOLING, LAST_TEMPERATURE = 0.75, 1e-5
# With a proof a level has at most about this many arcs, since each takes a hundred bytes there.
MOST_LOGGED_ARCS = 10 * 10**6
# A column this close to a bound is not in doubt.
SURE = 0.01


def bound_by_patches(bench: Workbench, seed: int, crew: Crew) -> Worker:
    """Wait until the cuts of the LP stall, and then solve the levels.

    However that ends, `patches_pay` must tell the schedule that no further level follows.
    """
    while bench.tree is None or not bench.tree.is_stalling:
        yield WAIT
    try:
        yield from _solve_levels(bench, bench.tree, seed, crew)
    finally:
        bench.patches_pay = False


def _solve_levels(bench: Workbench, tree: Tree, seed: int, crew: Crew) -> Worker:
    """Go on while the levels grow, fit the memory, and promise to lead the bound."""
    component, best = bench.component, bench.best
    room = (MOST_ARCS if component.log is None else MOST_LOGGED_ARCS) // bench.sharers
    random, budget, guide = np.random.default_rng(seed), FIRST_BUDGET, tree.rooted[1].primal
    bound, growth, has_chance = -np.inf, BUDGET_GROWTH, True
    while has_chance and growth > 1:
        link = _links(component, guide)
        bundles = yield from cover_with_patches(component, link, budget, random, room)
        if not bundles:
            break
        dual = Dual(*tree.rooted, component.edge_count, bundles, crew)
        reached = yield from _solve_level(bench, tree, dual, random)
        gain, bound = reached - max(bound, tree.relaxation.bound), reached
        # The next level replaces these patches. What they have settled would be in doubt again
        # without them, so the old guide keeps half the weight.
        guide = (guide + dual.primal) / 2
        behind, gap = best.counted - 1 - bound, best.value - 1 - bound
        bench.patches_pay = gain > max(behind / 3, gap / 20)
        has_chance = 3 * max(gain, 0) > behind or budget == FIRST_BUDGET
        arcs = sum(len(bundle.child) for bundle in bundles)
        # If all patches together leave half the budget of one, a larger budget changes nothing.
        growth = min(BUDGET_GROWTH, room // arcs) if 2 * arcs > budget else 1
        budget *= growth
        del bundles, dual


def _links(component: Component, point: np.ndarray) -> np.ndarray:
    """Return each edge's link (see `growth.py`), which is high if the point leaves it in doubt.

    An edge is in doubt if its own x is fractional, or if the y of both its ends are.
    """
    doubt, m = np.minimum(point, 1 - point).astype(np.float64), component.edge_count
    link = doubt[:m] + doubt[m:][component.edges].min(axis=1)
    return np.sqrt(link * (link > SURE))


def _solve_level(
    bench: Workbench, tree: Tree, dual: Dual, random: np.random.Generator
) -> Generator[float | None, None, float]:
    """Cool the dual until it stalls, publishing its bounds. Return the best, before rounding."""
    component, checker, best = bench.component, dual.checker, bench.best
    solver, temperature = QuasiNewton(*dual.variables()), FIRST_TEMPERATURE
    solver.sharpen(1 / temperature)
    bounds: list[float] = []
    leader: LocalCuts | None = None
    while temperature > LAST_TEMPERATURE and (leader is None or leader.bound < best.value):
        dual.cool(temperature)
        # Near the end the last fraction decides, and more steps gain it sooner than larger patches.
        is_near = best.value - best.bound <= 2 * dual.program.unit
        yield from solver.descend(dual.gradient, STAGE_STEPS * (1 + is_near))
        cuts = yield from dual.local_cuts(solver.point)
        leader = cuts if leader is None or cuts.total > leader.total else leader
        best.raise_bound(cuts.bound, METHOD)
        mate = rounded(component, dual.primal)
        yield from polish(component, mate, dual.bundles, NOISES[-3:], random)
        bounds.append(cuts.total / 2.0**checker.shift)
        if len(bounds) > 2 and bounds[-1] - bounds[-3] < STALL * (best.value - 1 - bounds[-1]):
            break
        temperature *= COOLING
        solver.sharpen(1 / COOLING)
    assert leader is not None
    if component.log is not None and tree.record is not None and leader.bound > best.counted:
        yield from log_bound(component, component.log, tree.record, dual, leader)
        best.raise_bound(leader.bound, METHOD, is_logged=True)
    return max(bounds)


def _workers(bench: Workbench, run: Run) -> list[Worker]:
    crew = Crew()
    return crew.workers(bound_by_patches(bench, run.seed, crew), run.threads)


def _set_up(bench: Workbench) -> float:
    return 4 * LONGEST_SLICE + 2 * FIRST_BUDGET * STEP * bench.component.edge_count


PATCHES = Engine("patches", Gives.LOGGED_BOUNDS, _workers, set_up=_set_up)
