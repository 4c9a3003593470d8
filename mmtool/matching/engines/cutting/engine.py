"""Branch and cut against the shared incumbent, on any number of threads."""

from __future__ import annotations

import time
from collections.abc import Iterator

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.record import Record
from mmtool.matching.engines.cutting.search import Search
from mmtool.matching.engines.cutting.symmetry import automorphisms
from mmtool.matching.engines.cutting.tree import Tree
from mmtool.runtime.portfolio import Engine


class BranchAndCut:
    """`lead` alone proves the incumbent optimal. Each `follow` lets one more thread take part.

    Open nodes take about `memory` bytes. Without `symmetry`, every step follows from the rows of
    the program and the value of the incumbent, and a `record` can be kept for a proof.
    """

    def __init__(
        self,
        component: Component,
        seed: int,
        memory: int = tuning.NODE_MEMORY,
        symmetry: bool = True,
        record: Record | None = None,
    ) -> None:
        self._component, self._seed = component, seed
        self._memory, self._symmetry, self._record = memory, symmetry, record
        self.tree: Tree | None = None
        self._has_lost_root = False

    def fractional_solution(self) -> np.ndarray | None:
        """Return x and y from a recent relaxation, once there is one."""
        return None if self.tree is None or self.tree.latest is None else self.tree.latest.primal

    def lead(self) -> Engine:
        """Cut the root, then search. Only this engine adds cuts and looks for symmetry."""
        try:
            self.tree = tree = Tree(self._component, self._seed, self._memory, self._record)
            yield from tree.cut_root()
        except Exception:
            self._has_lost_root = True
            raise
        if self._component.best.proven:
            return
        search, searched, separated = Search(tree), 0.0, 0.0
        wants_symmetry = self._symmetry
        for work in self._explore(search, 0):
            searched += work or 0.0
            if work is not None:
                yield work
            elif wants_symmetry and searched > tuning.SYMMETRY_AFTER:
                wants_symmetry, tree.images = False, (yield from automorphisms(self._component))
            elif separated < tree.cut_share() * searched and tree.latest is not None:
                separated += search.batch.revision_work
                for spent in tree.revise(tree.latest, search.useful_rows(), tuning.TREE_CUTS):
                    separated += spent
                    yield spent

    def follow(self, worker: int) -> Engine:
        """Help with the search. Each helper has its own number, from 1 on."""
        patience = 1.0
        while (tree := self.tree) is None or not tree.is_open:
            if self._component.best.proven or self._has_lost_root:
                return
            yield patience * idle()
            patience = min(patience * tuning.IDLE_GROWTH, tuning.MAX_IDLE_FACTOR)
        yield from filter(None, self._explore(Search(tree), worker))

    def _explore(self, search: Search, worker: int) -> Iterator[float | None]:
        """Yield the work done, and None whenever this worker holds no nodes."""
        best, frontier = self._component.best, search.tree.frontier
        while not best.proven:
            nodes = frontier.lend(worker, search.lanes)
            if not nodes:
                yield idle()
                continue
            try:
                successors = yield from search.expand(nodes)
            except Exception:
                frontier.resign(worker, nodes)
                raise
            best.rule_out_better("cutting", frontier.give_back(worker, successors))
            yield None


def idle() -> float:
    """Wait a moment for other threads, and return the work to report for that."""
    time.sleep(tuning.IDLE_SLEEP)
    return tuning.IDLE_WORK
