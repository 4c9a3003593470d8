"""A *stage* of a flow solve works on some form of the network, and has an answer at any moment."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.parts import Parts
from mmtool.flow.core.shrink import Lift, drop_useless
from mmtool.flow.schedule import run_engines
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

        There a value v stands for `unit * v + offset`, give or take the `error`.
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


def engine_stage(
    flows: Flows,
    method: str,
    run: Run,
    start: np.ndarray | None = None,
    witnesses: Witnesses | None = None,
) -> Stage:
    """Run the engines on each part of a network, or with a proof on all of it at once."""
    parts, benches = Parts(flows, may_split=witnesses is None), []
    starts = parts.split(np.zeros_like(flows.capacity) if start is None else start)
    for part, own in zip(parts.flows, starts, strict=True):
        if run.stopped:
            raise Stopped
        flow = part.complete(own)
        best = Incumbent(flow, part.value(flow), part.least_conceivable(), "bounds")
        best.logged = None if witnesses is None else best.bound
        benches.append(FlowWorkbench(part, best, witnesses, len(parts.flows)))
    bests = [bench.best for bench in benches]

    def bounds() -> Bounds:
        return sum(best.value for best in bests), sum(best.counted for best in bests)

    def answer() -> Answer:
        bound = sum(best.counted for best in bests)
        return Answer(parts.join([best.solution for best in bests]), bound, bests[0].method)

    return Stage(lambda: run_engines(benches, method, run), bounds, answer)


def matching_stage(graph: Graph, run: Run, log: MatchingLog | None = None) -> Stage:
    """Solve a graph. The answer is a matching until it is lifted."""
    from mmtool.matching.solve import MatchingSearch

    search = MatchingSearch(graph, "auto", run, log)
    return Stage(search.work, search.bounds, lambda: search.answer()._replace(method="matching"))


def classic_stage(flows: Flows, method: str, run: Run, first: Answer) -> Stage:
    """Run a published algorithm on the useful arcs. The `first` flow stands in until it has one."""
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
