"""This module solves and cuts the relaxation of a whole problem in turns."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.cutting.batch import Batch
from mmtool.cutting.cuts.finder import Finder, Separator
from mmtool.cutting.problem import Problem
from mmtool.cutting.record import Record
from mmtool.runtime.work import Slices


class Relaxation:
    """A relaxation has the `program` with its cuts, and the `point` where the last solve ended.

    `multipliers` belong to that point, and prove roughly `bound`. `value` is an estimate of the
    LP's optimum. If there is a `record`, it gets the derivation of every cut.
    """

    def __init__(
        self,
        problem: Problem,
        separators: Sequence[Separator],
        seed: int,
        record: Record | None = None,
    ) -> None:
        self._problem, self._record = problem, record
        self.program, self.point = problem.program, problem.start()
        self.multipliers = np.zeros(self.program.given)
        self.bound = self.value = -np.inf
        self._finder = Finder(separators, len(self.program.cost), seed)

    def solve(self, bounds: np.ndarray, steps: int) -> Slices[None]:
        """Take so many steps from the last point, with the columns within these bounds."""
        batch = Batch(self._problem, self.program)
        batch.load(0, bounds, self.point)
        yield batch.set_up
        (self.bound,), (self.value,) = yield from batch.solve(steps)
        self.point, self.multipliers = batch.point(0), batch.multipliers(0)

    def revise(
        self, point: np.ndarray, keep: np.ndarray, most: int, room: int, is_thorough: bool = False
    ) -> Slices[int]:
        """Cut off a point, drop the cuts outside the mask `keep`, and return how many are new.

        `most`, `room` and `is_thorough` are as for `Finder.cuts`. Only one thread may call this.
        """
        cuts = yield from self._finder.cuts(self.program, point, most, room, is_thorough)
        if self._record is not None:
            self._record.add_cuts(self.program, cuts)
        self.program = self.program.revised(keep, cuts)
        return len(cuts.demand)
