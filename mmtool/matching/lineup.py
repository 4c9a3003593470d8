"""Which engines work on a component, and for what share of the time.

The shares only decide how soon an answer comes. They follow from two cheap signs: how many vertices
a better solution must expose, and how wide the decompositions are.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.balance.engine import Balance
from mmtool.matching.engines.bitset.engine import branch_and_bound
from mmtool.matching.engines.bitset.weighted import weighted_search
from mmtool.matching.engines.cutting.completion import offer_rounded
from mmtool.matching.engines.cutting.engine import BranchAndCut
from mmtool.matching.engines.cutting.record import Record
from mmtool.matching.engines.cutting.relaxation import Relaxation
from mmtool.matching.engines.dp.engine import Decomposition, dynamic_program, path_order, tree_order
from mmtool.matching.engines.dp.plan import MAX_WIDTH
from mmtool.matching.engines.local.annealing import annealing
from mmtool.matching.engines.local.engine import local_search
from mmtool.matching.engines.local.guided import guided_search
from mmtool.matching.engines.local.windows import windows
from mmtool.matching.engines.quota.engine import refute, seek
from mmtool.matching.engines.quota.pricing import has_many_cuts
from mmtool.runtime.portfolio import Engine, Task, run_portfolio
from mmtool.runtime.run import Run

_DP = "the dynamic program"


class Memory(NamedTuple):
    """The turns for large passes of the dynamic program, and the bytes for each tree's nodes."""

    passes: threading.Semaphore
    nodes: int


def shared_memory(components: int) -> Memory:
    """Divide the memory between this many components."""
    sharers = min(max(components, 1), tuning.MEMORY_SHARERS)
    return Memory(threading.Semaphore(tuning.LARGE_PASSES), tuning.NODE_MEMORY // sharers)


def run_engines(components: list[Component], method: str, run: Run) -> None:
    """Run the engines of a method on all these components at once."""
    components = [component for component in components if not component.best.proven]
    memory = shared_memory(len(components))
    for component in components:
        component.large = True  # The engines below load numba anyway.
    lineups = (Lineup(one, method, run, memory) for one in components if not run.stopped)
    run_portfolio([task for lineup in lineups for task in lineup.tasks()], run)


class Lineup:
    """The tasks for one component."""

    def __init__(self, component: Component, method: str, run: Run, memory: Memory) -> None:
        self.component, self.method, self.run, self._memory = component, method, run, memory
        self._weighted = component.weights is not None
        self._is_huge = component.edge_count > tuning.HUGE_EDGES
        self._free = int(np.count_nonzero(~component.forced))
        self._searched = 0.0  # The work of a thread of the bitset search.
        self._tree = Decomposition(component, tree_order, run.seed)
        self._path = Decomposition(component, path_order, run.seed)
        width = min(tuning.FLAT * component.vertex_count**0.5, MAX_WIDTH)
        self._narrow = max(tuning.NARROW, 2.0**width)
        # Heuristics give up by themselves only where no other engine is left to end the run.
        self._persist = method != "local"
        run.also_halt(component.best.halt)

    def tasks(self) -> list[Task]:
        """Return the tasks of the method."""
        costly = [self._one_by_one] if self._is_huge else [self._dp, self._cutting]
        makers = {
            "auto": [self._local, self._branch, self._balance, *costly, self._windows],
            "branch": [self._branch, self._balance],
            "dp": [self._dp],
            "cutting": [self._local, self._cutting],
            "local": [self._local, self._lp, self._windows],
        }
        return [task for make in makers[self.method] for task in make()]

    def _task(self, name: str, engine: Engine, share: float = 1.0, due: float = 0.0) -> Task:
        return Task(engine, self.component.best, share, due, name)

    def _heuristic(self, engine: Engine, due: float = 0.0) -> Task:
        return Task(engine, self.component.best, due=due, name="local search", is_heuristic=True)

    def _local(self) -> list[Task]:
        search = annealing if self._weighted else local_search
        return [self._heuristic(search(self.component, self.run.seed, self._persist))]

    def _windows(self) -> list[Task]:
        component = self.component
        if component.vertex_count < tuning.MIN_WINDOW_VERTICES and self.method == "auto":
            return []
        engine = windows(component, self.run.seed, self._persist)
        return [self._heuristic(engine, due=tuning.WINDOWS_START.of(component.edge_count))]

    def _branch(self) -> list[Task]:
        component = self.component
        if self._free > tuning.MAX_BITSET_VERTICES:
            return []
        name = "the bitset search"
        if self._weighted:
            return [self._task(name, weighted_search(component))] if self.method == "branch" else []
        engines = branch_and_bound(component, parts=self.run.threads)
        start = tuning.BITSET_START.of(self._free**2)
        share = 1 / len(engines)
        return [self._task(name, paced(e, self._branch_share), share, start) for e in engines]

    def _branch_share(self, done: float) -> float:
        self._searched = done
        if self._bitset_leads():
            return tuning.LEADING_BITSET_SHARE
        fitting = (share for *limits, share in tuning.BITSET_SHARES if self._is_within(*limits))
        return next(fitting, tuning.LEAST_BITSET_SHARE)

    def _bitset_leads(self) -> bool:
        is_opening = self._searched < tuning.BITSET_OPENING and self._is_within(tuning.FEW_EXPOSED)
        return not self._weighted and (is_opening or self._is_within(*tuning.BITSET_LEADS))

    def _is_within(self, most_exposed: float, least_degree: float = -1) -> bool:
        component = self.component
        exposed = min(component.vertex_count - 2 * component.best.value, self._free)
        return exposed <= most_exposed and 2 * len(component.required) > least_degree * self._free

    def _balance(self) -> list[Task]:
        component, best = self.component, self.component.best
        fits = not self._weighted and self._free <= tuning.MAX_BITSET_VERTICES
        if not (fits and self._is_within(np.inf, tuning.BALANCE_DEGREE)) or component.left is None:
            return []
        search = Balance(component, component.left)

        def share(done: float) -> float:
            outsider, behind, most = tuning.BALANCE_SHARES
            gap, (few, many) = max(best.value - best.bound, 1), tuning.BALANCE_EXPOSED
            if self._is_within(few) or (gap <= tuning.BALANCE_GAP and not self._is_within(many)):
                return outsider
            if search.bound < best.bound and done > tuning.BALANCE_OPENING:
                return behind
            return min(tuning.BALANCE_PER_GAP * gap, most)

        count = min(self.run.threads, tuning.MAX_BITSET_PARTS)
        engines = [paced(search.climb(count), share) for _ in range(count)]
        return [self._task("the balance search", e, due=tuning.BALANCE_START) for e in engines]

    def _dp(self) -> list[Task]:
        edges = self.component.edge_count
        engines = self._passes(self._tree), self._passes(self._path, self._refute())
        tasks = [self._task(_DP, engine, due=tuning.DP_START.of(edges)) for engine in engines]
        start = tuning.SEEK_START.of(edges)
        return [*tasks, self._task("the quota search", self._seek(), tuning.SEEK_SHARE, start)]

    def _refute(self) -> Engine:
        if (order := self._order_for_quotas()) is not None:
            engine = refute(self.component, order, self.run.seed, self._memory.passes)
            yield from (work / tuning.REFUTE_SHARE for work in engine)

    def _seek(self) -> Engine:
        if (order := self._order_for_quotas()) is not None:
            yield from seek(self.component, order, self.run.seed)

    def _order_for_quotas(self) -> np.ndarray | None:
        component, size = self.component, self._path.size
        is_thin = size < tuning.THIN_PATH * component.vertex_count
        is_wide = size >= self._narrow and self.method != "dp"
        if is_thin or is_wide or self._weighted or not has_many_cuts(component):
            return None
        return self._path.order

    def _passes(self, own: Decomposition, interlude: Iterable[float] = ()) -> Engine:
        least, most = tuning.PATH_TO_TREE
        turns = self._memory.passes
        for work in dynamic_program(self.component, own, self.run.seed, turns, interlude):
            share = tuning.NARROW_SHARE if own.size < self._narrow else 1.0
            if self._path.size > most * self._tree.size and own is self._path:
                share /= tuning.WORSE_ORDER_SLOWDOWN
            if self._path.size < least * self._tree.size and own is self._tree:
                share /= tuning.WORSE_ORDER_SLOWDOWN
            yield work / share

    def _one_by_one(self) -> list[Task]:
        """Let the engines that need much memory for each edge follow one another."""
        lead, *others = self._cutting()
        return [replace(lead, engine=self._after_passes(lead.engine)), *others]

    def _after_passes(self, engine: Engine) -> Engine:
        for decomposition in (self._path, self._tree):
            with self.run.surviving(_DP):
                yield from self._passes(decomposition)
        yield from engine

    def _cutting(self) -> list[Task]:
        return self._branch_and_cut(self.component, None)

    def _branch_and_cut(self, component: Component, record: Record | None) -> list[Task]:
        run = self.run
        search = BranchAndCut(component, run.seed, self._memory.nodes, record is None, record)
        helpers = range(1, 1 if self._is_huge else min(run.threads, tuning.MAX_CUTTING_THREADS))
        engines = [(search.lead(), tuning.CUTTING_START)]
        engines += [(search.follow(number), tuning.HELPER_START) for number in helpers]
        tasks = [
            Task(paced(engine, self._cutting_share), component.best, due=due, name="branch and cut")
            for engine, due in engines
        ]
        if not self._weighted and component.vertex_count >= tuning.MIN_GUIDED_VERTICES:
            guided = guided_search(self.component, search.fractional_solution, run.seed)
            guided = paced(guided, lambda done: min(self._cutting_share(done), tuning.GUIDED_SHARE))
            tasks.append(self._heuristic(guided, due=tuning.GUIDED_START))
        return tasks

    def _cutting_share(self, done: float) -> float:
        outsider, least, most = tuning.CUTTING_SHARES
        is_narrow = min(self._tree.size, self._path.size) < self._narrow
        if self.method == "auto" and (is_narrow or self._bitset_leads()):
            return outsider if done > tuning.CUTTING_OPENING else most
        return min(least + done / tuning.CUTTING_RAMP, most)

    def _lp(self) -> list[Task]:
        return [self._task("the LP", self._relax(), tuning.CUTTING_SHARES[0], tuning.CUTTING_START)]

    def _relax(self) -> Engine:
        """Improve the bound, and round each fractional matching greedily."""
        relaxation = Relaxation(self.component, self.run.seed)
        while not relaxation.converged and relaxation.rounds < tuning.MAX_PRICE_ROUNDS:
            yield from relaxation.improve()
            offer_rounded(self.component, relaxation.primal, "lp")


def paced(engine: Engine, share: Callable[[float], float]) -> Engine:
    """Give an engine a share that may change, and may depend on the work that it has done."""
    done = 0.0
    for work in engine:
        done += work
        yield work / share(done)
