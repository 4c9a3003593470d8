"""A *stage* of a flow solve works on some form of the network, and has an answer at any moment."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.parts import Parts, parts_of_arcs
from mmtool.flow.core.shrink import Lift, drop_useless
from mmtool.flow.near_matching import in_small_parts, near_matching
from mmtool.flow.schedule import QUICK, run_engines
from mmtool.flow.witnesses import Witnesses
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.incumbent import Incumbent, Units
from mmtool.runtime.run import Answer, Bounds, Run
from mmtool.runtime.shortage import require_room_for_blas
from mmtool.runtime.statistics import Turn
from reductions.problems.graph import Graph

if TYPE_CHECKING:
    from mmtool.matching.proving.log import MatchingLog


class Stage(NamedTuple):
    """Another thread may ask for the `bounds` and the `answer` while the stage does its `work`."""

    work: Callable[[], None]
    bounds: Callable[[], Bounds]
    answer: Callable[[], Answer]

    def lifted(self, lift: Lift, unit: int, offset: int = 0, error: int = 0) -> Stage:
        """Return the stage in the terms of the network that its own instance came from.

        A value v of this stage stands for `unit * v + offset` in that network, give or take
        `error`.
        """

        def scaled(value: Units, sign: int) -> Units:
            return None if value is None else unit * int(value) + offset + sign * error

        def bounds() -> Bounds:
            value, bound = self.bounds()
            return scaled(value, 1), scaled(bound, -1)

        def answer() -> Answer:
            solution, bound, method = self.answer()
            return Answer(lift(solution), scaled(bound, -1), method)

        return Stage(self.work, bounds, answer)


def engine_stage(parts: Parts, method: str, run: Run, start: np.ndarray | None = None) -> Stage:
    """Run the engines on all the parts of a network, which share the time."""
    benches = []
    starts = [None] * len(parts.flows) if start is None else parts.split(start)
    for part, own in zip(parts.flows, starts, strict=True):
        if run.stopped:
            raise Stopped
        benches.append(FlowWorkbench(part, _filled(part, own), sharers=len(parts.flows)))
    stage = _added_up(parts, [_stage_of(bench, method, run) for bench in benches])
    return stage._replace(work=lambda: run_engines(benches, method, run))


def quick_stage(flows: Flows, run: Run) -> Stage:
    """Compute the quick bounds of a network, and nothing else."""
    return _stage_of(FlowWorkbench(flows, _filled(flows)), QUICK, run)


def proof_stage(flows: Flows, shrunk: Flows, method: str, run: Run, witnesses: Witnesses) -> Stage:
    """Run the engines on a whole network as it is, since that is what a proof speaks of."""
    best = _filled(flows)
    best.logged = best.bound
    return _stage_of(FlowWorkbench(flows, best, witnesses, shrunk=shrunk), method, run)


def _filled(flows: Flows, start: np.ndarray | None = None) -> Incumbent:
    flow = flows.complete(np.zeros_like(flows.capacity) if start is None else start)
    return Incumbent(flow, flows.value(flow), flows.least_conceivable(), "bounds")


def _stage_of(bench: FlowWorkbench, method: str, run: Run) -> Stage:
    best = bench.best
    return Stage(
        lambda: run_engines([bench], method, run),
        lambda: (best.value, best.counted),
        lambda: Answer(best.solution, best.counted, best.method),
    )


def _added_up(parts: Parts, stages: list[Stage]) -> Stage:
    """Join a stage for each part. They work one after the other, beginning with the last."""

    def work() -> None:
        for stage in reversed(stages):
            stage.work()

    def bounds() -> Bounds:
        values, bounds = zip(*(stage.bounds() for stage in stages), strict=True)
        return (None, None) if None in values + bounds else (sum(values), sum(bounds))

    def answer() -> Answer:
        flows, bounds, methods = zip(*(stage.answer() for stage in stages), strict=True)
        return Answer(parts.join(flows), sum(bounds), methods[0])

    return Stage(work, bounds, answer)


def near_matching_stage(flows: Flows, run: Run) -> Stage | None:
    """Return the stage for a shrunk network that is nearly a graph."""
    if not (near := near_matching(flows)):
        return None
    return matching_stage(near.graph, run).lifted(near.lift, 1, near.offset)


def mixed_stage(flows: Flows, part: np.ndarray, run: Run) -> Stage | None:
    """Return the stage for a shrunk network that is nearly a graph but for its small parts.

    Those go to the flow engines first, where each takes about a millisecond.
    """
    is_small = in_small_parts(part)
    if is_small.all() or not is_small.any():
        return None
    halves = Parts(flows, is_small.astype(np.int64))
    large, small = halves.flows
    if not (matching := near_matching_stage(large, run)):
        return None
    rest = engine_stage(Parts(small, parts_of_arcs(small)), "auto", run)
    return _added_up(halves, [matching, rest])


def matching_stage(graph: Graph, run: Run, log: MatchingLog | None = None) -> Stage:
    """Solve a graph. The answer is a matching until it is lifted."""
    from mmtool.matching.solve import MatchingSearch

    search = MatchingSearch(graph, "auto", run, log)
    return Stage(search.work, search.bounds, lambda: search.answer()._replace(method="matching"))


def classic_stage(flows: Flows, method: str, run: Run, first: Answer) -> Stage:
    """Return the stage that runs a published algorithm on the useful arcs.

    The flow in `first` is the answer until the algorithm has found one.
    """
    from mmtool.flow.classic.algorithms import ALGORITHMS

    (useful, lift), best = drop_useless(flows), Incumbent(None, math.inf, first.bound, method)

    def work() -> None:
        if useful.arc_count:
            require_room_for_blas()
            with run.statistics.timing(Turn(method), best):
                ALGORITHMS[method](useful, best, run)
        else:
            best.offer(useful.capacity, 0, method)
            best.raise_bound(0, method)

    def answer() -> Answer:
        bound, found = best.bound, best.solution
        if found is None:
            return first._replace(bound=bound)
        return Answer(flows.complete(lift(found)), bound, method)

    return Stage(work, lambda: (None if best.solution is None else best.value, best.bound), answer)
