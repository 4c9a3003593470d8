"""This module is a whole flow solve: a greedy answer, shrinking, and then the engines."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Callable

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.parts import Parts
from mmtool.flow.core.shrink import Shrunk, drop_useless, shrink
from mmtool.flow.near_matching import NearMatching, near_matching
from mmtool.flow.schedule import run_engines
from mmtool.flow.witnesses import Witnesses
from mmtool.flow.workbench import FlowWorkbench
from mmtool.methods import CLASSIC_METHODS
from mmtool.proofs.log import Proof
from mmtool.runtime.incumbent import Incumbent, Units
from mmtool.runtime.run import Answer, Bounds, Run
from mmtool.runtime.shortage import require_room_for_blas
from mmtool.runtime.statistics import Turn
from mmtool.runtime.work import LOOKUP
from reductions.errors import InputError, NotApplicableError
from reductions.problems.network import Network
from reductions.problems.walks import without_idle_nodes
from reductions.rules.flow_to_bipartite import flow_to_bipartite


class FlowSearch:
    """The search runs `work` under supervision. At any moment `answer` gives the best so far."""

    def __init__(self, network: Network, method: str, run: Run, proof: Proof | None = None) -> None:
        if proof is not None and method not in ("auto", "cutting", "learning", "branch"):
            raise InputError(f"the method {method} writes no proof; auto, cutting and learning do")
        nodes, compact = _without_idle_nodes(network)
        self.flows, self.method, self.run = Flows(compact, run.halt), method, run
        self._witnesses = Witnesses(proof, self.flows, nodes) if proof else None
        self._proof = proof
        run.reserve(50 * LOOKUP * network.arc_count)  # The answer must be completed and verified.
        self.maximum: int | None = None
        self._bounds: Callable[[], Bounds] = lambda: (None, None)
        self._answer: Callable[[], Answer] = self._quick_answer
        self._first: Answer | None = None
        self._first_lock = threading.Lock()

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        return self._bounds()

    def answer(self) -> Answer:
        """Return the best flow. With a proof, its bound is the one that the proof shows."""
        found = self._answer()
        if self._witnesses is None or found.method == "matching":
            return found
        return found._replace(bound=self._witnesses.conclude(found.solution, found.bound))

    def work(self) -> None:
        """Solve until done or stopped."""
        timing = self.run.statistics.timing
        with timing(Turn("greedy")) as turn:
            flows, first = self.flows, self._quick_answer()
            turn.solutions = turn.bounds = 1
        first_bounds = flows.value(first.solution), first.bound
        self._answer, self._bounds = lambda: first, lambda: first_bounds
        with contextlib.suppress(Stopped):
            if self.method in CLASSIC_METHODS:
                self.maximum = flows.maximum()
                self._solve_classically()
                return
            with timing(Turn("shrinking")):
                shrunk = shrink(flows)
                self.maximum = shrunk.unit * shrunk.flows.maximum()
            if self.method == "auto" and self._solve_as_matching():
                return
            if self.method == "auto" and not self._proof and (near := near_matching(shrunk.flows)):
                self._solve_near_matching(shrunk, near)
                return
            self._solve_shrunk(shrunk, first)

    def _quick_answer(self) -> Answer:
        """Fill the network greedily, or wait for the thread that has begun to."""
        flows = self.flows
        with self._first_lock:
            if self._first is None:
                flow = flows.complete(np.zeros_like(flows.capacity))
                self._first = Answer(flow, flows.least_conceivable(), "greedy")
            return self._first

    def _solve_classically(self) -> None:
        """Only useless arcs go first. The greedy flow stands in until the method has its own."""
        from mmtool.flow.classic.algorithms import ALGORITHMS

        first, (useful, lift) = self.answer(), drop_useless(self.flows)
        best = Incumbent(None, math.inf, first.bound, self.method)

        def answer() -> Answer:
            bound, found = best.bound, best.solution
            if found is None:
                return Answer(first.solution, bound, first.method)
            return Answer(self.flows.complete(lift(found)), bound, self.method)

        self._answer = answer
        self._bounds = lambda: (None if best.solution is None else best.value, best.bound)
        if useful.arc_count:
            require_room_for_blas()
            with self.run.statistics.timing(Turn(self.method), best):
                ALGORITHMS[self.method](useful, best, self.run)
        else:
            best.offer(useful.capacity, 0, self.method)
            best.raise_bound(0, self.method)

    def _solve_as_matching(self) -> bool:
        try:
            reduced, log = flow_to_bipartite(self.flows.network), None
            if self._proof is not None:
                from mmtool.flow.matching_shape import ShapedLog

                log = ShapedLog(self._proof)
                reduced = log.reduced
        except NotApplicableError:
            return False
        from mmtool.matching.solve import MatchingSearch

        search = MatchingSearch(reduced.target, "auto", self.run, log)
        scale = self.flows.network.capacities.scale

        def answer() -> Answer:
            edges, bound, _ = search.answer()
            return Answer(reduced.lift_indexed(edges).on_scale(scale), bound * scale, "matching")

        self._answer = answer
        self._bounds = lambda: tuple(b and b * scale for b in search.bounds())
        search.work()
        return True

    def _solve_near_matching(self, shrunk: Shrunk, near: NearMatching) -> None:
        from mmtool.matching.solve import MatchingSearch

        search = MatchingSearch(near.graph, "auto", self.run)

        def value_of(size: Units) -> Units:
            return None if size is None else max(shrunk.unit * (size + near.offset), 0)

        def answer() -> Answer:
            edges, bound, _ = search.answer()
            flow = self.flows.complete(shrunk.lift(near.lift(edges)))
            return Answer(flow, value_of(bound), "matching")

        self._answer, self._bounds = answer, lambda: tuple(map(value_of, search.bounds()))
        search.work()

    def _solve_shrunk(self, shrunk: Shrunk, first: Answer) -> None:
        """Run the engines on each part. The steps of a proof speak of the network as it is."""
        if self._witnesses is not None:
            shrunk = Shrunk(self.flows, [], 1, self.flows.capacity.dtype)
        parts = Parts(shrunk.flows, may_split=self._witnesses is None)
        benches = [self._workbench(part, len(parts.flows)) for part in parts.flows]
        bests, first_value = [bench.best for bench in benches], self.flows.value(first.solution)

        def bounds() -> tuple[int, int]:
            bound = shrunk.unit * sum(best.counted for best in bests)
            value = shrunk.unit * sum(best.value for best in bests)
            return min(value, first_value), max(bound, first.bound)

        def answer() -> Answer:
            value, bound = bounds()
            if shrunk.unit * sum(best.value for best in bests) > value:
                return first._replace(bound=bound)  # The search was cut short before it caught up.
            blocking = shrunk.lift(parts.join([best.solution for best in bests]))
            return Answer(self.flows.complete(blocking), bound, bests[0].method)

        self._answer, self._bounds = answer, bounds
        run_engines(benches, self.method, self.run)

    def _workbench(self, flows: Flows, sharers: int) -> FlowWorkbench:
        flow = flows.complete(np.zeros_like(flows.capacity))
        best = Incumbent(flow, flows.value(flow), flows.least_conceivable(), "bounds")
        best.logged = None if self._witnesses is None else best.bound
        return FlowWorkbench(flows, best, self._witnesses, sharers)


def _without_idle_nodes(network: Network) -> tuple[np.ndarray, Network]:
    """Return the nodes that are kept, and the network on those."""
    if np.bincount(network.arcs.ravel(), minlength=network.node_count).all():
        return np.arange(network.node_count), network
    nodes, arcs = without_idle_nodes(network.arcs, network.source, network.sink)
    terminals = np.searchsorted(nodes, [network.source, network.sink]).tolist()
    return nodes, Network(range(len(nodes)), arcs, network.capacities, *terminals)
