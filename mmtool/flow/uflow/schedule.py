"""This module has the engines for u-flows with cycles, and their shares of the time."""

from __future__ import annotations

import math
import random
import threading

import numpy as np

from mmtool.flow.engines.learning.team import MOST_CLIMBERS
from mmtool.flow.uflow.crossings import Crossings
from mmtool.flow.uflow.limits import opposites
from mmtool.flow.uflow.path_search import PathProgram, search_paths
from mmtool.flow.uflow.roads import Roads
from mmtool.flow.uflow.saturation import Saturator
from mmtool.flow.uflow.throughput import Throughput
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import Schedule
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, Worker, tuned

# The search over listed paths gets this much work alone. More spares further networks the loading
# of numba, and delays the bound of the others.
PATHS_ALONE = tuned(0.3)


class RoadWorkbench:
    """What the u-flow engines share. It has the `paths` if they are few enough to list."""

    def __init__(self, roads: Roads, best: Incumbent) -> None:
        self.roads, self.best = roads, best
        self.paths: PathProgram | None = None
        self._throughput: Throughput | None = None
        self._lock = threading.Lock()

    @property
    def is_two_way(self) -> bool:
        """Say whether most arcs have an opposite. Without that, the cost of a cut says little."""
        return 2 * int((opposites(self.roads.flows) >= 0).sum()) > self.roads.flows.arc_count

    def throughput(self, run: Run) -> Throughput:
        """Return the relaxation, which is built for the bounds at the first call."""
        with self._lock:
            self._throughput = self._throughput or Throughput(self.roads.flows, self.best, run)
            return self._throughput


def _refill(bench: RoadWorkbench, rng: random.Random) -> Worker:
    """Take some paths out of the best u-flow, and fill it up again at random."""
    while True:
        share, paths = rng.random() ** 2, bench.best.solution.items()
        trial, steps = bench.roads.filled({p: x for p, x in paths if rng.random() > share}, rng)
        bench.best.offer(trial, sum(trial.values()), "greedy")
        yield CALL * (1 + steps / 10) + 5 * LOOKUP * len(bench.roads.capacity)


def _randoms(run: Run) -> list[np.random.Generator]:
    return np.random.default_rng(run.seed).spawn(min(run.threads, MOST_CLIMBERS))


def _on_learnt_cuts(bench: RoadWorkbench, run: Run) -> list[Worker]:
    saturator = Saturator(bench.roads, bench.throughput(run), bench.best)
    return [saturator.on_learnt_cuts(own) for own in _randoms(run)]


def _on_cheap_cuts(bench: RoadWorkbench, run: Run) -> list[Worker]:
    saturator = Saturator(bench.roads, bench.throughput(run), bench.best)
    crossings = Crossings(bench.roads.flows, bench.best)
    return [saturator.on_cheap_cuts(crossings, own) for own in _randoms(run)]


REFILLING = Engine[RoadWorkbench](
    "refilling", Gives.SOLUTIONS, lambda bench, run: [_refill(bench, random.Random(run.seed))]
)
CROSSINGS = Engine[RoadWorkbench](
    "crossings",
    Gives.BOUNDS,
    lambda bench, run: [Crossings(bench.roads.flows, bench.best).raise_bound()],
)
PATHS = Engine[RoadWorkbench](
    "paths",
    Gives.BOUNDS,
    lambda bench, run: [search_paths(bench.paths, bench.best, run.seed)] if bench.paths else [],
    fits=lambda bench: bench.paths is not None,
)
LEARNING = Engine[RoadWorkbench](
    "learning",
    Gives.BOUNDS,
    lambda bench, run: bench.throughput(run).team.workers(),
    set_up=lambda bench: 0.0 if bench.paths is None else PATHS_ALONE,
)
SATURATION = Engine[RoadWorkbench](
    "saturation",
    Gives.SOLUTIONS,
    _on_learnt_cuts,
    fits=lambda bench: bench.paths is None,
    set_up=lambda bench: 2 * LONGEST_SLICE,
)
CHEAP_CUTS = Engine[RoadWorkbench](
    "cheap-cuts",
    Gives.SOLUTIONS,
    _on_cheap_cuts,
    fits=lambda bench: bench.paths is None and bench.is_two_way,
    set_up=lambda bench: 2 * LONGEST_SLICE,
)

SCHEDULE = Schedule({PATHS: [1], LEARNING: [1], SATURATION: [2], CHEAP_CUTS: [16]})


def run_engines(bench: RoadWorkbench, run: Run) -> None:
    """Refill briefly, and then run the others. Under a time limit, saturation never gives up."""
    run_schedule(Schedule({REFILLING: [1]}), [bench], run, LONGEST_SLICE / 4, persist=True)
    run_schedule(Schedule({CROSSINGS: [1]}), [bench], run)
    run_schedule(SCHEDULE, [bench], run, persist=run.time_limit < math.inf)
