"""The clause-learning engine for minimum maximal flow. It turns the cuts it finds into flows."""

from __future__ import annotations

from functools import partial

import numpy as np

from mmtool.flow.core.best_flow import offer_flow
from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.learning.formula import Formula
from mmtool.flow.engines.learning.solver import Solver
from mmtool.flow.engines.learning.team import Team
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, LOOKUP, Slices, Worker, tuned

# The search has stalled after this much work. More closes further deep networks at full speed, and
# leaves the large ones longer with a weak bound.
STALLED = tuned(6.0)


def _workers(bench: FlowWorkbench, run: Run) -> list[Worker]:
    """Return the searches for a flow below the incumbent."""
    flows, best, witnesses = bench.flows, bench.best, bench.witnesses
    formula = Formula(flows, supported=witnesses.steps.supported if witnesses else None)
    sides: dict[int, np.ndarray] = {}

    def guide() -> np.ndarray:
        value = best.value
        if value not in sides:
            sides[value] = flows.source_side(best.solution)
        return sides[value]

    on_cut = partial(take_cut, flows, best)
    team = Team(formula, best, run, on_cut, guide, lambda: best.value, witnesses)

    def watched(worker: Worker) -> Worker:
        for work in worker:
            bench.is_hard = team.work > team.opening
            bench.has_stalled = team.work > min(STALLED, run.time_limit / 2)
            yield work

    return list(map(watched, team.workers()))


def start_work(flows: Flows) -> float:
    """Return the work that it takes to set a search up."""
    return 20 * CALL + 150 * LOOKUP * flows.arc_count


LEARNING = Engine(
    "learning", Gives.LOGGED_BOUNDS, _workers, set_up=lambda bench: start_work(bench.flows)
)


def take_cut(flows: Flows, best: Incumbent, solver: Solver) -> Slices[None]:
    """Offer the least flow that saturates the cut which a search has found.

    If the incumbent is still not below the search's target, give the search a clause against the
    cut.
    """
    cut = flows.leaving(solver.inside)
    flow = flows.least_flow(cut)
    if flow is not None:
        offer_flow(flows, best, flow, "learning")
    if best.value >= solver.target:  # Only rounding has let this cut pass.
        overloaded, culprits = _culprits(flows, cut, flow, int(solver.target))
        solver.add(solver.formula.uncut(culprits))
        if solver.witness:
            solver.witness.overloaded(np.flatnonzero(overloaded))
    yield flows.routing_work


def _culprits(
    flows: Flows, cut: np.ndarray, least: np.ndarray | None, target: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return a set of nodes, and a mask of few cut arcs that overload it below the target.

    This uses the exact capacities. `least` is the least flow that saturates the whole cut, if there
    is one.
    """
    capacity, overloaded = flows.capacity, flows.overloaded(cut, least)
    limit = 0 if least is None else target - 1
    limit += int(capacity[flows.leaving(overloaded)].sum())
    arcs = np.flatnonzero(cut & flows.leaving(~overloaded))
    arcs = arcs[np.argsort(-capacity[arcs], kind="stable")]
    needed = capacity[arcs].cumsum() - capacity[arcs] <= limit
    return overloaded, np.isin(np.arange(flows.arc_count), arcs[needed])
