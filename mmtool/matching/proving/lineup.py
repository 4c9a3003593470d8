"""The engines that prove a component's bound, and those that only supply solutions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.record import Record
from mmtool.matching.lineup import Lineup, Memory
from mmtool.proofs.log import Proof
from mmtool.proofs.matching_rows import Piece
from mmtool.runtime.portfolio import Engine, Task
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

    def tasks(self) -> list[Task]:
        """Return the tasks of the method, and branch and cut with its record."""
        twin, best = self.component.best, self._proven.best
        twin.offer(best.solution, best.value, best.method)
        suppliers = [task for task in super().tasks() if task.goal is twin]
        tasks = suppliers + self._branch_and_cut(self._proven, self._record)
        return [Task(self._sharing(task.engine), task.goal, task.share, task.due) for task in tasks]

    def refutation(self, bound: int, flag: str) -> Iterator[str | bytes] | None:
        """Return the steps from `@better` to `~flag`, if the search has got that far."""
        steps = self._record.refutation(bound, flag)
        return None if steps is None else self._after_rows(steps)

    def _after_rows(self, steps: Iterator[str | bytes]) -> Iterator[str | bytes]:
        yield from self._piece.vertex_rows(self._weighted)
        yield from self._piece.edge_rows(self._proven.required)
        yield from steps

    def _cutting(self) -> list[Task]:
        return []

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
