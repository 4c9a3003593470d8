"""Prices that are nearly the best, and as unlike each other as can be.

Each is the dual of the LP with its right-hand sides *tilted*. A first tilt is random. Later ones
follow the prices themselves, in the directions that earlier prices have not taken, which drives
them into a new corner. All push away from the earlier prices. Whatever the tilt, the prices are
made feasible, and their total is taken with the true right-hand sides.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.cuts.separation import Cuts, Separator
from mmtool.matching.engines.cutting.prices import Prices
from mmtool.matching.engines.cutting.relaxation import (
    Relaxation,
    current_prices,
    new_solver,
    take_steps,
)
from mmtool.matching.engines.quota.route import QUOTAS
from mmtool.runtime.portfolio import Work
from mmtool.runtime.shortage import require_room_for_blas


def varied_prices(component: Component, random: np.random.Generator) -> Work[list[Prices]]:
    """Return a list of prices for each quota. They have the same cuts."""
    n, cuts = component.vertex_count, (yield from _many_cuts(component, random))
    sizes = len(component.required), len(cuts.clique_sizes), len(cuts.squares)
    kinds = np.repeat(np.arange(3), sizes)
    found, taken = [], np.zeros((len(kinds), 0))
    for _ in range(QUOTAS):
        solver = new_solver(component, cuts)
        demand, rows = solver.dual.objective[n:], solver.dual.point[n:]
        pushed = demand - tuning.TILT_PUSH * taken.sum(axis=1)
        lead, strength = random.standard_normal(len(kinds)), tuning.FIRST_TILT
        for number in range(tuning.TILT_ROUNDS):
            demand[:] = pushed + strength * _new_direction(_centred(lead, kinds), taken)
            yield from take_steps(solver, int(tuning.TILT_STEPS * tuning.PRICE_GROWTH**number))
            lead, strength = rows, tuning.LATER_TILT
        found.append(current_prices(component, cuts, solver))
        taken = np.column_stack([taken, _centred(rows, kinds)])
    return found


def _many_cuts(component: Component, random: np.random.Generator) -> Work[Cuts]:
    """Return the cuts that the LP needs, and others that tilted prices may have a use for."""
    seed = int(random.integers(2**31))
    relaxation = Relaxation(component, seed)
    while not relaxation.converged and relaxation.rounds < tuning.CUT_ROUNDS:
        yield from relaxation.improve()
    return relaxation.cuts + _further_cuts(component, relaxation.cuts, random, seed)


def has_many_cuts(component: Component) -> bool:
    """Without them the LP is far from tight, and quotas prune less than dominance does."""
    cuts = _further_cuts(component, Cuts(), np.random.default_rng(0), 0)
    return len(cuts) >= tuning.CUTS_FOR_QUOTAS * component.vertex_count


def _further_cuts(
    component: Component, known: Cuts, random: np.random.Generator, seed: int
) -> Cuts:
    """Separate a point that violates the row of every clique and square."""
    x, y = random.uniform(0.3, 0.5, component.edge_count), np.full(component.vertex_count, 0.5)
    return Separator(component, seed).violated(x, y, known)


def _centred(values: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    return values - np.bincount(kinds, values)[kinds] / np.bincount(kinds)[kinds]


def _new_direction(lead: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """Take out what lies along the columns of `taken`, and scale the entries to about 1."""
    require_room_for_blas()
    rest = lead - taken @ np.linalg.lstsq(taken, lead, rcond=tuning.SAME_DIRECTION)[0]
    return rest * np.sqrt(len(rest) / (rest @ rest + 1e-9))
