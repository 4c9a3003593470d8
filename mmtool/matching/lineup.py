"""Which engines work on a component, and for what share of the time.

The shares only decide how soon an answer comes. They follow from two cheap signs: how many vertices
a better solution must expose, and how wide the decompositions are.
"""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.core.cover_model import Cuts
from mmtool.matching.engines.bitset.engine import branch_and_bound
from mmtool.matching.engines.bitset.weighted import weighted_search
from mmtool.matching.engines.cutting.relaxation import Relaxation
from mmtool.matching.engines.dp.engine import Decomposition, dynamic_program, path_order, tree_order
from mmtool.matching.engines.integer_program import solve_integer_program
from mmtool.matching.engines.local.engine import local_search
from mmtool.matching.engines.local.windows import windows
from mmtool.mip.job import NO_NODE_LIMIT
from mmtool.runtime.portfolio import Engine, Task, run_portfolio, take_turn
from mmtool.runtime.run import Run

# The stacks of the bitset search take 8 bytes per pair of free vertices.
MAX_BRANCH_VERTICES = 5000
# HiGHS needs minutes for the root LP of a larger component, so it is tried only without a limit.
MAX_MIP_EDGES = 60_000
MIN_WINDOW_VERTICES = 400
# A decomposition is narrow if 2 ** width, summed over its bags, is below this.
NARROW = 2**22
FIRST_NODE_LIMIT = 200
MAX_LP_ROUNDS, LP_ROUNDS_BEFORE_MIP = 22, 9


class Shared(NamedTuple):
    """One HiGHS and two large passes of the dynamic program may exist at a time."""

    highs: threading.Semaphore
    memory: threading.Semaphore
    component_count: int


def run_engines(components: list[Component], method: str, run: Run) -> None:
    """Run the engines of a method on all these components at once."""
    components = [component for component in components if not component.best.proven]
    shared = Shared(threading.Semaphore(1), threading.Semaphore(2), len(components))
    for component in components:
        component.large = True  # The engines below load numba anyway.
    lineups = [Lineup(c, method, run, shared) for c in components]
    run_portfolio([task for lineup in lineups for task in lineup.tasks()], run)


class Lineup:
    """The tasks for one component."""

    def __init__(self, component: Component, method: str, run: Run, shared: Shared) -> None:
        self.component, self.method, self.run, self._shared = component, method, run, shared
        self._weighted = component.weights is not None
        self._free = int(np.count_nonzero(~component.forced))
        self._tree = Decomposition(component, tree_order, run.seed)
        self._path = Decomposition(component, path_order, run.seed)
        # Heuristics give up by themselves only where no other engine is left to end the run.
        self._persist = method == "auto" and run.time_limit < np.inf
        run.also_halt(component.best.halt)

    def tasks(self) -> list[Task]:
        """Return the tasks of the method."""
        makers = {
            "auto": [self._local, self._branch, self._dp, self._lp, self._windows],
            "branch": [self._branch],
            "dp": [self._dp],
            "cover": [self._local, self._lp],
            "local": [self._local, self._lp, self._windows],
        }
        return [task for make in makers[self.method] for task in make()]

    def _task(self, engine: Engine, share: float = 1.0, due: float = 0.0) -> Task:
        return Task(engine, self.component.best, share, due)

    def _local(self) -> list[Task]:
        if self._weighted:
            return []
        return [self._task(local_search(self.component, self.run.seed, self._persist))]

    def _windows(self) -> list[Task]:
        component = self.component
        if component.vertex_count < MIN_WINDOW_VERTICES and self.method == "auto":
            return []
        engine = windows(component, self.run.seed, self._persist)
        return [self._task(engine, 1.0, 0.05 + 3e-6 * component.edge_count)]

    def _branch(self) -> list[Task]:
        component = self.component
        if self._free > MAX_BRANCH_VERTICES:
            return []
        if self._weighted:
            return [self._task(weighted_search(component))] if self.method == "branch" else []
        engines = branch_and_bound(component, parts=self.run.threads)
        start = 2e-4 + 1e-8 * self._free**2
        return [self._task(self._by_depth(engine), 1 / len(engines), start) for engine in engines]

    def _by_depth(self, engine: Engine) -> Engine:
        for work in engine:
            yield work / self._branch_share()

    def _branch_share(self) -> float:
        """The search is as deep as the exposed set is large, and its bound needs density."""
        component = self.component
        if self._weighted:
            return 0.0
        exposed = min(component.vertex_count - 2 * component.best.value, self._free)
        crowding = 2 * len(component.required) / max(self._free, 1)
        if exposed <= 24 or (exposed <= 36 and crowding > 5):
            return 24.0
        if exposed <= 45 or (exposed <= 100 and crowding > 7):
            return 4.0 if crowding > 4 else 0.5
        return 0.1

    def _dp(self) -> list[Task]:
        start = 2e-4 + 1e-7 * self.component.edge_count
        return [
            self._task(self._by_width(self._tree, self._path), due=start),
            self._task(self._by_width(self._path, self._tree), due=start),
        ]

    def _by_width(self, own: Decomposition, other: Decomposition) -> Engine:
        """A path needs no joins and can price every square, so it may be wider than a tree."""
        for work in dynamic_program(self.component, own, self.run.seed, self._shared.memory):
            share = 4.0 if own.size < NARROW or self._weighted else 1.0
            if self._path.size > 4 * self._tree.size and own is self._path:
                share /= 6
            if self._path.size < self._tree.size / 2 and own is self._tree:
                share /= 6
            yield work / share

    def _lp(self) -> list[Task]:
        return [self._task(self._relax_then_branch(), 2.0, 6e-4)]

    def _relax_then_branch(self) -> Engine:
        component, run = self.component, self.run
        with_mip = self.method == "cover" or (
            self.method == "auto"
            and (component.edge_count <= MAX_MIP_EDGES or run.time_limit == np.inf)
        )
        relaxation = Relaxation(component, run.seed)
        yield from self._relax(relaxation, LP_ROUNDS_BEFORE_MIP if with_mip else MAX_LP_ROUNDS)
        if not with_mip:
            return
        waited = 0.0
        while waited < self._mip_delay():
            pause = 0.02 + waited / 2
            waited += pause
            yield pause
            if relaxation.rounds < MAX_LP_ROUNDS and waited > 0.2:
                yield from self._relax(relaxation, relaxation.rounds + 1)
        yield from self._integer_program(relaxation.prices.cuts)

    def _integer_program(self, cuts: Cuts) -> Engine:
        """HiGHS cannot pause. If it may block other work, it restarts with ever more nodes."""
        component, run = self.component, self.run
        blocks = (run.threads == 1 and self.method == "auto") or self._shared.component_count > 1
        nodes = FIRST_NODE_LIMIT if blocks else NO_NODE_LIMIT
        while not (component.best.proven or run.stopped):
            with (yield from take_turn(self._shared.highs)):
                solve_integer_program(component, cuts, "cover", run, self.method == "auto", nodes)
            if nodes == NO_NODE_LIMIT:
                return
            yield 1.0 + 2e-5 * nodes * component.edge_count
            nodes = min(8 * nodes, NO_NODE_LIMIT)

    def _relax(self, relaxation: Relaxation, rounds: int) -> Engine:
        """Improve the bound, and round each fractional matching greedily."""
        while not relaxation.converged and relaxation.rounds < rounds:
            yield from relaxation.improve()
            x = relaxation.matching
            likely = np.flatnonzero(x > 0.05)
            self.component.offer(likely[np.argsort(-x[likely], kind="stable")], "lp")

    def _mip_delay(self) -> float:
        """HiGHS takes a whole thread, so likelier engines go first for a while."""
        best = self.component.best
        if self.method == "cover":
            return 0.0 if self.run.threads > 1 else 2e-4 * self.component.edge_count
        delay = 0.04 if self.run.threads > 1 else 0.4
        if min(self._tree.size, self._path.size) < NARROW:
            delay += 1.0
        if self._branch_share() > 1:
            delay += 0.1 * self._branch_share()
        if not self._weighted and best.value - best.bound > 12:
            delay += 5.0
        return delay
