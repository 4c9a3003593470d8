"""These engines run the shared branch and cut on the hull of a network, and dive in its tree."""

from __future__ import annotations

from mmtool.cutting.diving import LEVELS, dives
from mmtool.cutting.workers import BranchAndCut
from mmtool.flow.engines.learning.solver import SLICE
from mmtool.flow.hull.model import Hull, grain_of
from mmtool.flow.hull.problem import HULL_STEPS, HullProblem
from mmtool.flow.hull.proof import record_of
from mmtool.flow.hull.states import states_of
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, STEP, WAIT, Worker


def _workers(bench: FlowWorkbench, run: Run) -> list[Worker]:
    """Return the workers of the branch and cut.

    There are none if a proof is wanted and the hull would round the capacities. A proof cannot
    follow that rounding, so clause learning writes it instead.
    """
    states, witnesses = states_of(bench.flows), bench.witnesses
    if witnesses and grain_of(states) > 1:
        return []
    hull = Hull(states, is_logged=witnesses is not None)
    problem = HullProblem(hull, bench.best, run.seed, witnesses.steps if witnesses else None)
    record = record_of(problem, witnesses) if witnesses else None
    search = BranchAndCut(problem, run.seed, record, bench.sharers)
    bench.tree = search.tree
    return search.workers(run.threads)


def _diving(bench: FlowWorkbench, seed: int) -> Worker:
    while bench.tree is None or not bench.tree.is_open:
        yield WAIT
    assert isinstance(bench.tree.problem, HullProblem)
    yield from dives(bench.tree, bench.tree.problem.confine, seed)


def _one_lp(bench: FlowWorkbench) -> float:
    return 30 * CALL + 5 * HULL_STEPS * STEP * bench.flows.arc_count


def _root(bench: FlowWorkbench) -> float:
    """Return the set-up work of the branch and cut, which delays its start.

    A deep network needs many LPs before its bound rises. `SLICE` is added so that clause learning
    runs first, and can close a small network without the compiler.
    """
    return SLICE + _one_lp(bench) * (1 if bench.is_shallow else 40)


CUTTING = Engine("cutting", Gives.LOGGED_BOUNDS, _workers, set_up=_root)
DIVING = Engine[FlowWorkbench](
    "diving",
    Gives.SOLUTIONS,
    lambda bench, run: [_diving(bench, run.seed)],
    set_up=lambda bench: LEVELS * _one_lp(bench),
)
