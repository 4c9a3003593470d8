"""This module is a whole flow solve: a greedy answer, shrinking, and then the engines."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.parts import Parts, parts_of_arcs
from mmtool.flow.core.rough_unit import in_rough_unit
from mmtool.flow.core.shrink import Shrunk, shrink
from mmtool.flow.stages import (
    Stage,
    classic_stage,
    engine_stage,
    matching_stage,
    mixed_stage,
    near_matching_stage,
    proof_stage,
    quick_stage,
)
from mmtool.flow.witnesses import Witnesses
from mmtool.methods import CLASSIC_METHODS
from mmtool.proofs.log import Proof
from mmtool.runtime.run import Answer, Bounds, Run
from mmtool.runtime.statistics import Turn
from mmtool.runtime.work import LOOKUP
from reductions.errors import InputError, NotApplicableError
from reductions.problems.network import Network
from reductions.problems.walks import without_idle_nodes
from reductions.rules.flow_to_bipartite import flow_to_bipartite


class FlowSearch:
    """The search runs `work` under supervision. At any moment `answer` gives the best so far.

    The answer has the best flow and the best bound of all the `_stages`. The first stage is greedy.
    """

    def __init__(self, network: Network, method: str, run: Run, proof: Proof | None = None) -> None:
        if proof is not None and method not in ("auto", "cutting", "learning", "branch"):
            raise InputError(f"the method {method} writes no proof; auto, cutting and learning do")
        nodes, compact = _without_idle_nodes(network)
        self.flows, self.method, self.run = Flows(compact, run.halt), method, run
        self._witnesses = Witnesses(proof, self.flows, nodes) if proof else None
        self._proof = proof
        run.reserve(50 * LOOKUP * network.arc_count)  # The answer must be completed and verified.
        self.maximum: int | None = None
        self._stages: list[Stage] = []
        self._first: Answer | None = None
        self._first_lock = threading.Lock()

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        pairs = [stage.bounds() for stage in self._stages]
        values = [value for value, _ in pairs if value is not None]
        bounds = [bound for _, bound in pairs if bound is not None]
        return min(values, default=None), max(bounds, default=None)

    def answer(self) -> Answer:
        """Return the best flow. With a proof, its bound is the one that the proof shows."""
        answers = [stage.answer() for stage in self._stages] or [self._quick_answer()]
        found = min(reversed(answers), key=lambda answer: self.flows.value(answer.solution))
        bound = max(answer.bound for answer in answers)
        if self._witnesses is not None and found.method != "matching":
            bound = self._witnesses.conclude(found.solution, bound)
        return found._replace(bound=bound)

    def work(self) -> None:
        """Solve until done or stopped."""
        flows, run = self.flows, self.run
        with run.statistics.timing(Turn("greedy")) as turn:
            first = self._quick_answer()
            turn.solutions = turn.bounds = 1
        first_bounds = flows.value(first.solution), first.bound
        self._stages = [Stage(lambda: None, lambda: first_bounds, lambda: first)]
        with contextlib.suppress(Stopped):
            if self.method in CLASSIC_METHODS:
                self.maximum = flows.maximum()
                self._run_alone(classic_stage(flows, self.method, run, first))
                return
            with run.statistics.timing(Turn("shrinking")):
                shrunk = shrink(flows)
                self.maximum = shrunk.unit * shrunk.flows.maximum()
            if self.method == "auto" and (stage := self._as_matching()):
                self._run_alone(stage)
            elif self._witnesses is not None:
                self._run(proof_stage(flows, shrunk.flows, self.method, run, self._witnesses))
            else:
                self._solve_shrunk(shrunk)

    def _run(self, stage: Stage) -> None:
        self._stages = [*self._stages, stage]
        stage.work()

    def _run_alone(self, stage: Stage) -> None:
        """Run a stage and discard the others, as it has its own proof or shows one algorithm."""
        self._stages = [stage]
        stage.work()

    def _quick_answer(self) -> Answer:
        """Fill the network greedily, or wait for the thread that has begun to."""
        flows = self.flows
        with self._first_lock:
            if self._first is None:
                flow = flows.complete(np.zeros_like(flows.capacity))
                self._first = Answer(flow, flows.least_conceivable(), "greedy")
            return self._first

    def _as_matching(self) -> Stage | None:
        """Return the stage for a network that is exactly the reduction of a bipartite graph."""
        try:
            reduced, log = flow_to_bipartite(self.flows.network), None
            if self._proof is not None:
                from mmtool.flow.matching_shape import ShapedLog

                log = ShapedLog(self._proof)
                reduced = log.reduced
        except NotApplicableError:
            return None
        scale = self.flows.network.capacities.scale
        stage = matching_stage(reduced.target, self.run, log)
        return stage.lifted(lambda edges: reduced.lift_indexed(edges).on_scale(scale), scale)

    def _solve_shrunk(self, shrunk: Shrunk) -> None:
        """Run the stages for a shrunk network.

        If the capacities have a rough unit (see `rough_unit.py`), the rounded network is solved
        first. Its flow is then the start for the exact one.
        """
        small, start = shrunk.flows, None

        def run(stage: Stage) -> None:
            self._run(
                stage.lifted(lambda flow: self.flows.complete(shrunk.lift(flow)), shrunk.unit)
            )

        if self.method in ("auto", "cutting") and (rough := in_rough_unit(small)):
            for stage in self._stages_for(rough.flows):
                run(lifted := stage.lifted(rough.lift, rough.unit, error=rough.error))
            if self.run.stopped:
                return
            start = lifted.answer().solution
        for stage in self._stages_for(small, start):
            run(stage)

    def _stages_for(self, flows: Flows, start: np.ndarray | None = None) -> Iterator[Stage]:
        """Yield the stages that solve a shrunk network. Each must have run before the next is made.

        Thousands of parts take seconds to set up, so the whole network gets its quick bounds first.
        """
        method, run = self.method, self.run
        if method == "auto" and (stage := near_matching_stage(flows, run)):
            yield stage
            return
        part = parts_of_arcs(flows)
        if method in ("auto", "descent") and part.any():
            yield (quick := quick_stage(flows, run))
            value, bound = quick.bounds()
            if value == bound:
                return
        mixed = mixed_stage(flows, part, run) if method == "auto" else None
        yield mixed or engine_stage(Parts(flows, part), method, run, start)


def _without_idle_nodes(network: Network) -> tuple[np.ndarray, Network]:
    """Return the nodes that are kept, and the network on those."""
    if np.bincount(network.arcs.ravel(), minlength=network.node_count).all():
        return np.arange(network.node_count), network
    nodes, arcs = without_idle_nodes(network.arcs, network.source, network.sink)
    terminals = np.searchsorted(nodes, [network.source, network.sink]).tolist()
    return nodes, Network(range(len(nodes)), arcs, network.capacities, *terminals)
