"""This module finds several sets of prices that are nearly optimal, and differ as much as they can.

Each set solves the dual of the LP after a small change to its right-hand sides, a *tilt*. The tilt
of the first round is random. That of a later round follows the current prices, in the directions
that earlier sets have not taken, which drives the prices into a new corner. A further term pushes
them away from the earlier sets. Whatever the tilt, the prices are made feasible, and their total is
taken with the true right-hand sides.
"""

from __future__ import annotations

import numpy as np

from mmtool.cutting.batch import Batch
from mmtool.cutting.program import STATED, Program
from mmtool.matching.engines.quota.route import QUOTAS
from mmtool.matching.model.prices import Prices, feasible_prices
from mmtool.matching.model.pricing import GROWTH, Pricing
from mmtool.matching.model.problem import MatchingProblem
from mmtool.runtime.shortage import require_room_for_blas
from mmtool.runtime.work import Slices, tuned

# The search needs so many triangles and squares per vertex. With fewer the LP is far from tight, so
# less tries it on more graphs, where it mostly wastes its time.
CUTS_PER_VERTEX = tuned(0.2)
# The first tilt has this size, later ones a fifth of it, and the push twice as much. More makes the
# prices differ more, and each of them worse.
TILT = tuned(0.05)
# A tilted LP takes so many rounds, each longer than the last. More gives better prices, later.
ROUNDS = tuned(9)

_STEPS = [int(60 * GROWTH**number) for number in range(ROUNDS)]
PRICING_STEPS = QUOTAS * sum(_STEPS)


def varied_prices(problem: MatchingProblem, random: np.random.Generator) -> Slices[list[Prices]]:
    """Return prices for each quota, all with the same cuts, or none if there are too few cuts."""
    component, found = problem.component, list[Prices]()
    n, program = component.vertex_count, (yield from _with_many_cuts(problem, random))
    if len(program.serial) - program.given < CUTS_PER_VERTEX * n:
        return found
    kinds = np.sign(program.rows.divisor[n:] - STATED) + 1
    taken, batch = np.zeros((len(kinds), 0)), Batch(problem, program)
    for _ in range(QUOTAS):
        batch.load(0, program.bounds, problem.start())
        pushed = program.rows.demand[n:] - 2 * TILT * taken.sum(axis=1)
        lead, strength = random.standard_normal(len(kinds)), TILT
        for steps in _STEPS:
            batch.demand[n:] = pushed + strength * _new_direction(_centred(lead, kinds), taken)
            yield from batch.solve(steps)
            lead, strength = batch.multipliers(0)[n:], TILT / 5
        found.append(feasible_prices(component, program, batch.multipliers(0)))
        taken = np.column_stack([taken, _centred(lead, kinds)])
    return found


def _with_many_cuts(problem: MatchingProblem, random: np.random.Generator) -> Slices[Program]:
    """Cut off points that violate the row of every clique and square."""
    pricing, point = Pricing(problem, int(random.integers(2**31))), problem.start()
    m = problem.component.edge_count
    for _ in range(3):
        point.primal[:m] = random.uniform(0.3, 0.5, m)
        yield from pricing.cut_off(point, np.ones(len(pricing.relaxation.program.serial), np.bool_))
    return pricing.relaxation.program


def _centred(values: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    return values - np.bincount(kinds, values)[kinds] / np.bincount(kinds)[kinds]


def _new_direction(lead: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """Take out what lies along the columns of `taken`, and scale the entries to about 1."""
    require_room_for_blas()
    rest = lead - taken @ np.linalg.lstsq(taken, lead, rcond=None)[0]
    return rest * np.sqrt(len(rest) / (rest @ rest + 1e-9))
