"""The engines that prove a component's bound, and those that only supply solutions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.record import Record
from mmtool.matching.lineup import Lineup, Memory, paced
from mmtool.proofs.log import Proof
from mmtool.proofs.matching_rows import Piece
from mmtool.runtime.portfolio import Engine, Task, limited
from mmtool.runtime.run import Run


class ProvingLineup(Lineup):
    """The usual engines work on a twin, so that their bounds do not count. Solutions cross over.

    Once the twin is solved they stop, and all the time goes to the proof.
    """

    def __init__(
        self,
        component: Component,
        method: str,
        run: Run,
        memory: Memory,
        piece: Piece,
        proof: Proof,
    ) -> None:
        super().__init__(
            Component(component.edges, component.forced, component.weights), method, run, memory
        )
        self._proven, self._piece, self._record = component, piece, Record(piece, proof)
        run.also_halt(component.best.halt)

    def proving_tasks(self, enumeration: Engine | None) -> list[Task]:
        """Return the tasks of the method, and those of the engines that log."""
        twin, best = self.component.best, self._proven.best
        twin.offer(best.solution, best.value, best.method)
        tasks = self.tasks() + self._branch_and_cut(self._proven, self._record)
        if enumeration is not None:
            start = tuning.BITSET_START.of(self._free**2)
            tasks.append(Task(paced(enumeration, self._enumeration_share), best, due=start))
        return [replace(task, engine=self._sharing(task.engine)) for task in tasks]

    def refutation(self, bound: int, flag: str) -> Iterator[str | bytes] | None:
        """Return the steps from `@better` to `~flag`, if the search has got that far."""
        steps = self._record.refutation(bound, flag)
        return None if steps is None else self._after_rows(steps)

    def _after_rows(self, steps: Iterator[str | bytes]) -> Iterator[str | bytes]:
        yield from self._piece.vertex_rows(self._weighted)
        yield from self._piece.edge_rows(self._proven.required)
        yield from steps

    def _balance(self) -> list[Task]:
        """It finds no solutions, so it is only of use if it soon ends the work on the twin."""
        work = tuning.BALANCE_BESIDE_PROOF
        return [replace(task, engine=limited(task.engine, work)) for task in super()._balance()]

    def _cutting(self) -> list[Task]:
        return []

    def _one_by_one(self) -> list[Task]:
        """On a huge component the search that logs needs all the memory."""
        return []

    def _enumeration_share(self, _done: float) -> float:
        """It waits for the compiled search on the twin, which finds the optimum far sooner."""
        twin = self.component
        exposed = min(twin.vertex_count - 2 * twin.best.value, self._free)
        is_crowded = 2 * len(twin.required) > tuning.CROWDED * self._free
        if exposed <= tuning.FEW_EXPOSED and is_crowded and twin.left is None:
            return tuning.ENUMERATION_SHARE if twin.best.proven else 1.0
        return tuning.LEAST_BITSET_SHARE

    def _sharing(self, engine: Engine) -> Engine:
        for work in engine:
            self._share()
            yield work
        self._share()

    def _share(self) -> None:
        better, worse = sorted((self.component, self._proven), key=lambda one: one.best.value)
        if better.best.value < worse.best.value:
            worse.offer(np.asarray(better.best.solution), better.best.method)
        if self._proven.best.proven:
            self.component.best.raise_bound(self._proven.best.bound, self._proven.best.method)
