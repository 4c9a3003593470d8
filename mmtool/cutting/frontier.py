"""This module keeps the open subproblems, which the threads of a search share."""

from __future__ import annotations

import heapq
import itertools
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from mmtool.cutting.program import Decision, Point
from mmtool.cutting.record import Trace

# Beyond this many open nodes the search goes depth first, so that their number stops growing.
MOST_NODES = 200_000


@dataclass(slots=True, eq=False)
class Node:
    """A node stands for the solutions that agree with its `decisions`.

    Each such solution that beats the incumbent costs at least `bound` and lies within `bounds`.
    `start` is the point from which the node's LP is solved, and `value` estimates the optimum of
    the LP that gave this point. `moved` is how far the last decision moves its column away from
    `start`, or 0 once the node has been solved. `close_calls` counts the nodes on its path that the
    LP nearly closed. The node has a `trace` if a proof is being written.
    """

    decisions: tuple[Decision, ...]
    bound: int
    bounds: np.ndarray
    start: Point
    value: float
    moved: float = 0.0
    close_calls: int = 0
    trace: Trace | None = None


class Frontier:
    """The frontier hands out the node of least bound first, and the newest among equals.

    When the nodes take more than `memory` bytes, those that are due last give up their own arrays
    and share those of the `root`. Their bounds are later rebuilt from their decisions.
    """

    def __init__(self, root: Node, memory: int) -> None:
        self.root = root
        self._heap = [(root.bound, 0, replace(root))]
        self._workers: set[int] = set()
        self._lent: dict[int, int] = {}
        self._numbers, self._lock = itertools.count(1), threading.Lock()
        self._memory, self._used = memory, 0
        self._is_whole = True

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Hold the lock. A change that fails half way may lose nodes, so it ends the search."""
        with self._lock:
            if not self._is_whole:
                raise MemoryError
            self._is_whole = False
            yield
            self._is_whole = True

    def lend(self, worker: int, count: int) -> list[Node]:
        """Hand out up to `count` nodes, but leave a fair part for each other idle worker.

        The lent nodes still count for the bound of the search until `give_back`.
        """
        with self._changing():
            self._workers.add(worker)
            part = math.ceil(len(self._heap) / len(self._workers - self._lent.keys()))
            taken = [heapq.heappop(self._heap) for _ in range(min(count, part))]
            if taken:
                self._lent[worker] = taken[0][0]
            self._used -= sum(self._bytes(node) for _, _, node in taken)
            return [node for _, _, node in taken]

    def give_back(self, worker: int, nodes: list[Node]) -> float:
        """Replace a worker's lent nodes by these. Return the least open bound, or infinity."""
        with self._changing():
            inherited = self._lent.pop(worker)
            # Nodes that inherit their parents' key come first, so the search goes depth first.
            is_full = len(self._heap) > MOST_NODES
            for node in nodes:
                key = inherited if is_full else node.bound
                heapq.heappush(self._heap, (key, -next(self._numbers), node))
                self._used += self._bytes(node)
            if self._used > self._memory:
                self._make_room()
            return min([math.inf, *self._lent.values(), *(key for key, _, _ in self._heap[:1])])

    def resign(self, worker: int, nodes: list[Node]) -> None:
        """Take back the nodes of a worker that has failed, for the other workers to solve.

        The worker may have left their arrays half changed, so each node falls back on the root's
        arrays, and keeps its `decisions` and its `bound`.
        """
        for node in nodes:
            self._fall_back(node)
        self.give_back(worker, nodes)
        with self._changing():
            self._workers.remove(worker)

    def _fall_back(self, node: Node) -> None:
        node.bounds, node.start, node.moved = self.root.bounds, self.root.start, 0.0

    def _make_room(self) -> None:
        self._heap.sort()
        for _, _, node in reversed(self._heap):
            if self._used <= self._memory // 2:
                return
            self._used -= self._bytes(node)
            self._fall_back(node)

    def _bytes(self, node: Node) -> int:
        if node.bounds is self.root.bounds:
            return 0
        return node.bounds.nbytes + node.start.primal.nbytes + node.start.dual.nbytes
