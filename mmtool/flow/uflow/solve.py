"""Choosing and running the u-flow engines."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.rough_unit import Rough, in_rough_unit
from mmtool.flow.solve import FlowSearch
from mmtool.flow.uflow.listing import all_paths
from mmtool.flow.uflow.path_search import LP_SECONDS, PathProgram
from mmtool.flow.uflow.roads import Roads
from mmtool.flow.uflow.schedule import RoadWorkbench, run_engines
from mmtool.proofs.log import Proof
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import GRACE_SECONDS, Bounds, Run
from mmtool.runtime.statistics import Turn
from mmtool.runtime.work import CALL, LOOKUP
from reductions.errors import InputError
from reductions.exact import Exact, Rational
from reductions.problems.amounts.paths import Paths, TooLongError, cycle_in_use, decompose
from reductions.problems.network import Network
from reductions.problems.uflow import usable_part

# Above this many arcs a maximum flow is found first, because listing paths may overrun a time
# limit.
MOST_ARCS_FOR_PATHS_FIRST = 50_000
# Clause learning raises its bound in whole steps, but the optimum may be a fraction, and a road may
# have only a few units. So each unit is split into this many, which makes small fractions whole.
PARTS = 12


@dataclass(frozen=True)
class UFlowAnswer:
    """A blocking u-flow, whether it is known to be maximal, and a bound in units of capacity.

    Where the paths are too long for the time left, it is given by amounts that hold no cycle.
    """

    paths: Paths | Exact
    maximal: bool
    bound: Rational
    method: str


class UFlowSearch:
    """Chooses the search that suits the network.

    The choice is put off until `work` or `answer`, because it takes long on a large network.
    """

    def __init__(self, network: Network, method: str, run: Run, proof: Proof | None = None) -> None:
        if proof is not None and method != "auto":
            raise InputError(f"the method {method} writes no proof; auto does")
        self._network, self._method, self._run, self._proof = network, method, run, proof
        self._search: AcyclicSearch | CyclicSearch | MaximumFlow | None = None
        self._choosing = threading.Lock()
        run.reserve(50 * LOOKUP * network.arc_count)  # The answer must be completed and verified.

    def work(self) -> None:
        """Solve until done or stopped."""
        run = self._run
        with run.statistics.timing(Turn("greedy")) as turn:
            search = self._chosen()
            turn.solutions = turn.bounds = int(not isinstance(search, AcyclicSearch))
        set_up = CALL / 5 * self._network.arc_count  # The search over paths cannot stop in it.
        if isinstance(search, MaximumFlow):
            with run.statistics.timing(Turn("greedy")):
                search.work(run)
            if not self._is_large() or run.seconds_left() < set_up or run.stopped:
                return
            try:
                self._search = search = CyclicSearch(search.usable, run)
            except TooLongError:
                return
        search.work()

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        return (None, None) if self._search is None else self._search.bounds()

    def answer(self) -> UFlowAnswer:
        """Return the best u-flow."""
        if self._search is None and self._is_large():
            self._run.say_now("waiting for a first u-flow, which no time limit can cut short")
        return self._chosen().answer()

    def _is_large(self) -> bool:
        return self._network.arc_count > MOST_ARCS_FOR_PATHS_FIRST

    def _chosen(self) -> AcyclicSearch | CyclicSearch | MaximumFlow:
        """Set up a search that has an answer, or wait for the thread that has begun to."""
        with self._choosing:
            if self._search is None:
                self._search = self._first_search()
            return self._search

    def _first_search(self) -> AcyclicSearch | CyclicSearch | MaximumFlow:
        usable = usable_part(self._network)
        if self._method == "auto" and cycle_in_use(usable, usable.capacities) is None:
            return AcyclicSearch(self._network, usable, self._run, self._proof)
        with contextlib.suppress(TooLongError):
            if not self._is_large():
                return CyclicSearch(usable, self._run)
        return MaximumFlow(usable)


def widening_paths(flows: Flows) -> Iterator[int]:
    """Yield the widths of ever wider paths from the source to the sink, up to the widest.

    Each is a lower bound. A blocking u-flow saturates an arc of the path, and no arc carries more
    than the value.
    """
    widths = np.unique(flows.capacity[flows.capacity > 0])
    low, high = 0, len(widths)
    while low < high:
        middle = (low + high) // 2
        room = flows.room(np.where(flows.capacity >= widths[middle], flows.capacity, 0))
        if flows.reached(room, flows.is_source)[flows.sink]:
            yield int(widths[middle])
            low = middle + 1
        else:
            high = middle


def _affordable_steps(run: Run) -> float:
    """Return how many arcs the paths of an answer may have in all, in the time that is left.

    About ten arcs of paths are found, verified and written in the time of one `CALL`.
    """
    seconds = 0 if run.interrupted else run.seconds_left()
    return 10 * max(seconds, GRACE_SECONDS / 2) / CALL


def _greedy(roads: Roads, most_steps: float = math.inf) -> Incumbent:
    first = roads.filled({}, most_steps=most_steps)[0]
    widest = max(widening_paths(roads.flows), default=0)
    return Incumbent(first, sum(first.values()), widest, "greedy")


class AcyclicSearch:
    """The search for a network without usable cycles, which it hands to `FlowSearch`."""

    def __init__(self, network: Network, usable: Network, run: Run, proof: Proof | None) -> None:
        self._usable, self._run = usable, run
        # A proof may assume only that nothing returns. What else it fills touches no s-t path.
        searched = network.without_return() if proof else self._usable
        self._search = FlowSearch(searched, "auto", run, proof)
        self.work, self.bounds = self._search.work, self._search.bounds

    def answer(self) -> UFlowAnswer:
        """Return the best u-flow."""
        found = self._search.answer()
        uflow: Paths | Exact
        uflow = amounts = self._usable.capacities.like(found.solution * self._usable.is_open)
        with contextlib.suppress(TooLongError):
            uflow = decompose(self._usable, amounts, _affordable_steps(self._run))
        return UFlowAnswer(uflow, True, found.bound, found.method)


class MaximumFlow:
    """A u-flow that needs no paths: a maximum flow less its cycles, which never cross its cut."""

    def __init__(self, usable: Network) -> None:
        self.usable, self._flows = usable, Flows(usable, np.zeros(1, dtype=np.int64))
        room = self._flows.room(self._flows.capacity)
        self._value = self._flows.push(room, usable.source, usable.sink)
        amounts = usable.capacities.like(self._flows.without_cycles(room[1::2]))
        # Any path is as wide as the narrowest arc; see `widening_paths`.
        narrowest = int(usable.capacities.units[usable.is_open].min()) if self._value else 0
        self._answer = UFlowAnswer(amounts, False, narrowest, "greedy")

    def work(self, run: Run) -> None:
        """Raise the bound. No better u-flow is sought, since that would need paths."""
        for bound in widening_paths(self._flows):
            self._answer = replace(self._answer, bound=bound)
            if run.stopped:
                return

    def bounds(self) -> Bounds:
        """Return the value and the bound."""
        return self._value, self._answer.bound

    def answer(self) -> UFlowAnswer:
        """Return the u-flow."""
        return self._answer


class CyclicSearch:
    """The search for a network with cycles.

    It is exact if the paths can be listed. Otherwise it saturates the cuts that its bound suggests.
    """

    def __init__(self, usable: Network, run: Run) -> None:
        self.roads, self.run = Roads(usable, run.halt, may_shrink=True, parts=PARTS), run
        self.best = _greedy(self.roads, _affordable_steps(run))
        self._bench = RoadWorkbench(self.roads, self.best)

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        return self.roads.unit * self.best.value, self.roads.unit * self.best.bound

    def work(self) -> None:
        """Solve until done or stopped."""
        with self.run.statistics.timing(Turn("listing")):
            if listed := all_paths(self.roads.flows):
                self._bench.paths = PathProgram(self.roads, listed)
        with contextlib.suppress(Stopped):
            if not self.best.proven and (rough := in_rough_unit(self.roads.flows)):
                self._solve_roughly(rough, listed)
            run_engines(self._bench, self.run)

    def _solve_roughly(self, rough: Rough, listed: list[tuple[int, ...]] | None) -> None:
        """Search without the errors of floats, and carry each improvement over at once.

        The rough network has the same arcs, and so the same paths.
        """
        roads = Roads(rough.flows.network, self.run.halt, parts=PARTS)
        unit = rough.unit * roads.unit
        bench = RoadWorkbench(roads, found := _greedy(roads))
        bench.paths = PathProgram(roads, listed) if listed else None

        carried = math.inf

        def carry_over() -> None:
            nonlocal carried
            self.best.raise_bound(unit * found.bound - rough.error, found.method)
            if found.value < carried:
                carried = found.value
                scaled = {path: unit * amount for path, amount in found.solution.items()}
                uflow = self.roads.filled(scaled)[0]
                self.best.offer(uflow, sum(uflow.values()), found.method)

        found.listener = carry_over
        carry_over()
        run_engines(bench, self.run)

    def answer(self) -> UFlowAnswer:
        """Return the best u-flow, raised to a maximal one if the paths are listed."""
        best, roads = self.best, self.roads
        bound, method, uflow, maximal = best.bound, best.method, best.solution, False
        if self._bench.paths is not None:
            seconds = (
                1.0 if self.run.interrupted else max(1.0, min(self.run.seconds_left(), LP_SECONDS))
            )
            fuller, most = self._bench.paths.fullest(roads.loads(uflow), seconds)
            if fuller is not None:
                uflow, maximal = fuller, sum(roads.loads(fuller)) == most
        return UFlowAnswer(roads.as_paths(uflow), maximal, roads.unit * bound, method)
