"""Refuting ever higher costs, on any number of threads."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.balance.loads import Loads, new_loads
from mmtool.matching.engines.balance.search import STUCK, Stack, explore
from mmtool.matching.engines.cutting.engine import idle
from mmtool.runtime.jit import compiled
from mmtool.runtime.lanes import LANES
from mmtool.runtime.portfolio import Engine


@dataclass
class Attempt:
    """`cost` is refuted once no part is `unfinished`. The `spare` parts wait for a thread."""

    cost: int
    spare: list[Stack]
    unfinished: int = 1
    work: float = 0.0


class Balance:
    """For an unweighted component with the side `left`. `bound` is what this search has proved."""

    def __init__(self, component: Component, left: np.ndarray) -> None:
        self._component, self._best, self.bound = component, component.best, 0
        self._sides = np.array(sorted((left, ~left), key=np.count_nonzero))
        self._lock = threading.Lock()
        self._attempt: Attempt | None = None
        self._stride, self._last_work, self._ceiling = 1, 0.0, self._best.value

    def climb(self, threads: int = 1) -> Engine:
        """Raise the bound as far as the balance can. So many threads may each run this."""
        loads = new_loads(*self._graph)
        n = len(loads.weight)
        room = min(LANES * (n + 2), tuning.BALANCE_ROOM // (threads * (n + 1)))
        stack = Stack(*(np.empty((room, width), dtype=np.float32) for width in (n, 2, 2)))
        while (attempt := self._current(loads)) is not None:
            with self._lock:
                part = attempt.spare.pop() if attempt.spare else None
            if part is None:
                yield idle()
                continue
            try:
                yield from self._search(attempt, part, loads, stack)
            except Exception:
                # The search works on a copy, so another thread can start the part afresh.
                attempt.spare.append(part)
                raise

    @cached_property
    def _graph(self) -> tuple[Adjacency, int]:
        """The graph of the free vertices, sorted by side, and how many the first side has."""
        component = self._component
        side, free = np.nonzero(self._sides & ~component.forced)
        number = np.zeros(component.vertex_count, dtype=np.int32)
        number[free] = np.arange(len(free))
        edges = number[component.edges[component.required]]
        return adjacency(len(free), edges), int(np.count_nonzero(side == 0))

    def _matters(self, cost: int) -> bool:
        return self._best.bound <= cost < min(self._best.value, self._ceiling)

    def _current(self, loads: Loads) -> Attempt | None:
        """Return the attempt under way, or a new one, or None if no cost is left to try."""
        with self._lock:
            if self._attempt is None or not self._matters(self._attempt.cost):
                bound, limit = self._best.bound, min(self._best.value, self._ceiling)
                if bound >= limit:
                    return None
                cost = bound + min(self._stride - 1, (limit - bound) // 2)
                self._attempt = Attempt(cost, [self._root(loads, cost)])
            return self._attempt

    def _root(self, loads: Loads, cost: int) -> Stack:
        component, weight = self._component, loads.heaviest // tuning.BALANCE_HEADROOM + 1
        degree = len(component.required) / np.maximum(np.diff(loads.start), 1)
        allowed = cost - (self._sides & component.forced).sum(axis=1)
        weights = np.full((1, len(loads.weight)), weight)
        return Stack(weights, allowed[None], weight**2 * (1 + degree[None]))

    def _search(self, attempt: Attempt, part: Stack, loads: Loads, stack: Stack) -> Engine:
        """Search a part, and keep a piece of it spare for the other threads."""
        size, m = len(part.weight), len(self._component.required)
        each = tuning.BALANCE_BATCH.of(m + tuning.BALANCE_VERTEX * len(loads.weight))
        for array, rows in zip(stack, part, strict=True):
            array[:size] = rows
        while size > 0 and self._matters(attempt.cost):
            work = min(tuning.FIRST_SLICE + attempt.work / 4, tuning.LONGEST_SLICE)
            batches = 1 + int(work / each)
            size = compiled(explore)(loads, stack, size, batches, tuning.BALANCE_ROUNDS)
            with self._lock:
                attempt.work += batches * each
                if size == STUCK:
                    self._ceiling = min(self._ceiling, attempt.cost)
                elif size == 0:
                    self._finish_part(attempt)
                elif size > 2 * LANES and not attempt.spare:
                    attempt.spare.append(Stack(*(array[:LANES].copy() for array in stack)))
                    attempt.unfinished, size = attempt.unfinished + 1, size - LANES
                    for array in stack:
                        array[:size] = array[LANES : LANES + size]
            yield batches * each

    def _finish_part(self, attempt: Attempt) -> None:
        attempt.unfinished -= 1
        if not attempt.unfinished:
            self.bound = max(self.bound, attempt.cost + 1)
            self._best.raise_bound(self.bound, "branch")
            is_cheap = attempt.work < tuning.BALANCE_GROWTH * self._last_work
            self._stride = self._stride + 1 if is_cheap else max(self._stride // 2, 1)
            self._last_work = attempt.work
