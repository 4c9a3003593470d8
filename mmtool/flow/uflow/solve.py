"""Choosing and running the u-flow engines."""

from __future__ import annotations

import contextlib
import math
import random
from dataclasses import dataclass

import numpy as np

from mmtool.flow import tuning
from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.solve import FlowSearch
from mmtool.flow.uflow.path_search import PathProgram, search_paths
from mmtool.flow.uflow.roads import Roads
from mmtool.flow.uflow.saturation import Saturator
from mmtool.flow.uflow.throughput import Throughput
from mmtool.proofs.log import Proof
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.portfolio import Engine, Task, limited, run_portfolio
from mmtool.runtime.run import Bounds, Run
from reductions.errors import InputError, NotApplicableError
from reductions.exact import Exact, Rational
from reductions.problems.amounts.paths import Paths, TooLongError, decompose
from reductions.problems.network import Network
from reductions.problems.uflow import usable_part
from reductions.rules.acyclic_uflow import uflow_to_flow


@dataclass(frozen=True)
class Answer:
    """A blocking u-flow, whether it is known to be maximal, and a bound in units of capacity.

    Where the paths are too long for the time left, it is given by amounts that hold no cycle.
    """

    paths: Paths | Exact
    maximal: bool
    bound: Rational
    method: str


def uflow_search(
    network: Network, method: str, run: Run, proof: Proof | None = None
) -> AcyclicSearch | CyclicSearch | MaximumFlow:
    """Return the search that suits the network."""
    if proof is not None:
        if method != "auto":
            raise InputError(f"the method {method} writes no proof; auto does")
        return AcyclicSearch(network, run, proof)
    with contextlib.suppress(NotApplicableError):
        if method == "auto":
            return AcyclicSearch(network, run)
    try:
        return CyclicSearch(network, run)
    except TooLongError:
        return MaximumFlow(network)


def _affordable_steps(run: Run) -> float:
    seconds = 0 if run.interrupted else run.seconds_left()
    return tuning.PATH_STEPS_PER_SECOND * max(seconds, tuning.LEAST_PATH_SECONDS)


class AcyclicSearch:
    """Like `FlowSearch`, to which it hands the network."""

    def __init__(self, network: Network, run: Run, proof: Proof | None = None) -> None:
        self._usable, self._run = uflow_to_flow(network).target, run
        # A proof may assume only that nothing returns. What else it fills touches no s-t path.
        searched = network.without_return() if proof else self._usable
        self._search = FlowSearch(searched, "auto", run, proof)
        self.work, self.bounds = self._search.work, self._search.bounds

    def answer(self) -> Answer:
        """Return the best u-flow."""
        found = self._search.answer()
        uflow: Paths | Exact
        uflow = amounts = self._usable.capacities.like(found.flow * self._usable.is_open)
        with contextlib.suppress(TooLongError):
            uflow = decompose(self._usable, amounts, _affordable_steps(self._run))
        return Answer(uflow, True, found.bound, found.method)


class MaximumFlow:
    """A u-flow that needs no paths: a maximum flow less its cycles, which never cross its cut."""

    def __init__(self, network: Network) -> None:
        usable, never = usable_part(network), np.zeros(1, dtype=np.int64)
        flows = Flows(usable, never)
        room = flows.room(flows.capacity)
        self._value = flows.push(room, flows.source, flows.sink)
        amounts = usable.capacities.like(flows.without_cycles(room[1::2]))
        self._answer = Answer(amounts, False, Roads(usable, never).widest_path(), "greedy")

    def work(self) -> None:
        """Every search needs paths, so there is no more to do."""

    def bounds(self) -> Bounds:
        """Return the value and the bound."""
        return self._value, self._answer.bound

    def answer(self) -> Answer:
        """Return the u-flow."""
        return self._answer


class CyclicSearch:
    """Exact if the paths can be listed. Otherwise it saturates the cuts that its bound suggests."""

    def __init__(self, network: Network, run: Run) -> None:
        self.roads, self.run = Roads(usable_part(network), run.halt), run
        self._random = random.Random(run.seed)
        first = self.roads.filled({}, most_steps=_affordable_steps(run))[0]
        self.best = Incumbent(first, sum(first.values()), self.roads.widest_path(), "greedy")
        self._paths: PathProgram | None = None

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        return self.best.value, self.best.bound

    def work(self) -> None:
        """Solve until done or stopped."""
        roads, best, run = self.roads, self.best, self.run
        listed = roads.all_paths()
        self._paths = PathProgram(roads, listed) if listed else None
        with contextlib.suppress(Stopped):
            run_portfolio([Task(limited(self._refill(), tuning.REFILLING), best)], run)
            if self._paths is not None:
                engines = [search_paths(self._paths, best, run.seed)]
                run_portfolio([Task(limited(engines[0], tuning.PATHS_ALONE), best)], run)
            if best.proven or run.stopped:
                return
            throughput = Throughput(roads.flows, best, run)
            if self._paths is None:
                saturator = Saturator(roads, throughput, best)
                randoms = np.random.default_rng(run.seed).spawn(
                    min(run.threads, tuning.MAX_CLIMBERS)
                )
                engines = [saturator.run(random, run.time_limit < math.inf) for random in randoms]
            helpers = (Task(engine, best, tuning.SATURATION_SHARE) for engine in engines)
            run_portfolio([*throughput.team.tasks(), *helpers], run)

    def answer(self) -> Answer:
        """Return the best u-flow, raised to a maximal one if the paths are listed."""
        best, roads = self.best, self.roads
        bound, method, uflow, maximal = best.bound, best.method, best.solution, False
        if self._paths is not None:
            seconds = (
                1.0
                if self.run.interrupted
                else max(1.0, min(self.run.seconds_left(), tuning.LP_SECONDS))
            )
            fuller, most = self._paths.fullest(roads.loads(uflow), seconds)
            if fuller is not None:
                uflow, maximal = fuller, sum(roads.loads(fuller)) == most
        return Answer(roads.as_paths(uflow), maximal, bound, method)

    def _refill(self) -> Engine:
        """Take some paths out of the best u-flow, and fill it up again at random."""
        while True:
            share, paths = self._random.random() ** 2, self.best.solution.items()
            kept = {path: x for path, x in paths if self._random.random() > share}
            trial, steps = self.roads.filled(kept, self._random)
            self.best.offer(trial, sum(trial.values()), "greedy")
            yield 2e-5 + 2e-6 * steps + 1e-7 * len(self.roads.capacity)
