"""This module runs the balance search, which refutes ever higher costs on any number of threads."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.balance.loads import Loads, new_loads
from mmtool.matching.engines.balance.search import STUCK, Stack, explore
from mmtool.matching.orders.by_degree import MOST_VERTICES
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler import LANES
from mmtool.runtime.compiler.jit import compiled
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, LOOKUP, STEP, WAIT, Worker, next_slice, tuned

# A subproblem gets so many rounds of scaling. More refutes it more often, and takes longer.
ROUNDS = tuned(3)
# The cost to refute rises in longer strides until the work grows by this factor. More skips more
# easy costs, and risks a refutation that the time does not allow.
GROWTH = tuned(2.5)
# A weight starts at its greatest value divided by this. More lets it grow further, in coarser
# steps.
HEADROOM = tuned(128)
# The stacks have room for so many weights.
ROOM = 2**24


@dataclass
class Refutation:
    """An attempt to show that no solution has this `cost` or less.

    Its search is divided into parts, and has succeeded once no part is `unfinished`. The `spare`
    parts wait for a thread.
    """

    cost: int
    spare: list[Stack]
    unfinished: int = 1
    work: float = 0.0


class Balance:
    """The balance search takes an unweighted bipartite component, of which `left` is one side."""

    def __init__(self, component: Component, left: np.ndarray) -> None:
        self._component, self._best = component, component.best
        self._sides = np.array(sorted((left, ~left), key=np.count_nonzero))
        self._lock = threading.Lock()
        self._refutation: Refutation | None = None
        self._stride, self._last_work, self._ceiling = 1, 0.0, self._best.value

    def climb(self, threads: int = 1) -> Worker:
        """Refute ever higher costs while that is possible. `threads` threads may each run this."""
        loads = new_loads(*self._graph)
        n = len(loads.weight)
        room = min(LANES * (n + 2), ROOM // (threads * (n + 1)))
        stack = Stack(*(np.empty((room, width), dtype=np.float32) for width in (n, 2, 2)))
        while (refutation := self._current(loads)) is not None:
            with self._lock:
                part = refutation.spare.pop() if refutation.spare else None
            if part is None:
                yield WAIT
                continue
            try:
                yield from self._search(refutation, part, loads, stack)
            except Exception:
                # The search works on a copy, so another thread can start the part afresh.
                refutation.spare.append(part)
                raise

    @cached_property
    def _graph(self) -> tuple[Adjacency, int]:
        """The graph of the free vertices, numbered side by side, and the size of its first side."""
        component = self._component
        side, free = np.nonzero(self._sides & ~component.forced)
        number = np.zeros(component.vertex_count, dtype=np.int32)
        number[free] = np.arange(len(free))
        edges = number[component.edges[component.required]]
        return adjacency(len(free), edges), int(np.count_nonzero(side == 0))

    def _matters(self, cost: int) -> bool:
        return self._best.bound <= cost < min(self._best.value, self._ceiling)

    def _current(self, loads: Loads) -> Refutation | None:
        """Return the refutation under way, or a new one, or None if no cost is left to try."""
        with self._lock:
            if self._refutation is None or not self._matters(self._refutation.cost):
                bound, limit = self._best.bound, min(self._best.value, self._ceiling)
                if bound >= limit:
                    return None
                cost = bound + min(self._stride - 1, (limit - bound) // 2)
                self._refutation = Refutation(cost, [self._root(loads, cost)])
            return self._refutation

    def _root(self, loads: Loads, cost: int) -> Stack:
        component, weight = self._component, loads.heaviest // HEADROOM + 1
        degree = len(component.required) / np.maximum(np.diff(loads.start), 1)
        allowed = cost - (self._sides & component.forced).sum(axis=1)
        weights = np.full((1, len(loads.weight)), weight)
        return Stack(weights, allowed[None], weight**2 * (1 + degree[None]))

    def _search(self, refutation: Refutation, part: Stack, loads: Loads, stack: Stack) -> Worker:
        """Search a part, and keep a piece of it spare for the other threads."""
        size, m = len(part.weight), len(self._component.required)
        each = 2 * STEP * (m + 12 * len(loads.weight))
        for array, rows in zip(stack, part, strict=True):
            array[:size] = rows
        while size > 0 and self._matters(refutation.cost):
            work = next_slice(refutation.work)
            batches = 1 + int(work / each)
            size = compiled(explore)(loads, stack, size, batches, ROUNDS)
            with self._lock:
                refutation.work += batches * each
                if size == STUCK:
                    self._ceiling = min(self._ceiling, refutation.cost)
                elif size == 0:
                    self._finish_part(refutation)
                elif size > 2 * LANES and not refutation.spare:
                    refutation.spare.append(Stack(*(array[:LANES].copy() for array in stack)))
                    refutation.unfinished, size = refutation.unfinished + 1, size - LANES
                    for array in stack:
                        array[:size] = array[LANES : LANES + size]
            yield batches * each

    def _finish_part(self, refutation: Refutation) -> None:
        refutation.unfinished -= 1
        if not refutation.unfinished:
            self._best.raise_bound(refutation.cost + 1, "branch")
            is_cheap = refutation.work < GROWTH * self._last_work
            self._stride = self._stride + 1 if is_cheap else max(self._stride // 2, 1)
            self._last_work = refutation.work


def _workers(bench: Workbench, run: Run) -> list[Worker]:
    assert bench.component.left is not None
    search = Balance(bench.component, bench.component.left)
    return [search.climb(run.threads) for _ in range(run.threads)]


def _fits(bench: Workbench) -> bool:
    """The search finds no solutions and logs nothing, so it is of no use to a proof."""
    is_plain = not bench.is_weighted and bench.component.log is None
    return is_plain and bench.free_count <= MOST_VERTICES and bench.component.left is not None


BALANCE = Engine(
    "balance",
    Gives.BOUNDS,
    _workers,
    _fits,
    set_up=lambda bench: 50 * CALL + LOOKUP * bench.free_count**2,
)
