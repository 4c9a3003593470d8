"""This module defines what a problem gives the branch and cut."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.cutting.cuts.finder import Separator
from mmtool.cutting.cuts.parity import PARITY
from mmtool.cutting.program import LOWER, UPPER, Decision, Point, Program
from mmtool.cutting.sparse import Sparse, no_rows
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import Slices

# The name under which the branch and cut improves the incumbent.
METHOD = "cutting"


class Problem:
    """A problem is a program, its incumbent, and the columns to branch on first.

    A subclass may add its own separators, rounding and symmetry. Without a solution, the
    incumbent's value must exceed that of every point within the bounds.

    `followers` lists for each branching column those that lowering it pushes up. `column_moves`
    and `row_moves` say how far each column, and the multiplier of each given row, are expected to
    move in the LP. These three only make the search faster.
    """

    def __init__(self, program: Program, best: Incumbent, branching: slice = slice(None)) -> None:
        self.program, self.best = program, best
        self.branching = range(len(program.cost))[branching]
        self.separators: Sequence[Separator] = [PARITY]
        self.followers: Sparse = no_rows(len(self.branching))
        self.column_moves, self.row_moves = np.ones(len(program.cost)), np.ones(program.given)

    def start(self) -> Point:
        """Return the point from which the first relaxation is solved."""
        program = self.program
        middle = program.bounds.mean(axis=0, dtype=np.float32)
        return Point(middle, np.zeros(program.given, dtype=np.float32), program.serial)

    def offer(self, point: np.ndarray) -> None:
        """Take a feasible point of whole numbers. Afterwards the incumbent must cost no more."""
        self.best.offer(point, int(self.program.cost @ point), METHOD)

    def round(self, primal: np.ndarray) -> None:
        """Try to make a solution out of a fractional point."""
        lower, upper = self.program.bounds[LOWER], self.program.bounds[UPPER]
        point = np.rint(np.nan_to_num(primal)).astype(np.int64).clip(lower, upper)
        if self.program.admits(point):
            self.offer(point)

    def study(self, work: float) -> Slices[None]:
        """Spend up to this work on what pays only in a large tree, such as finding symmetries."""
        yield from ()

    def implied(self, decisions: Sequence[Decision], bounds: np.ndarray) -> list[Decision]:
        """Return decisions that a node may add, because what they cut off is searched elsewhere.

        Each must tighten `bounds`. A search that keeps a record for a proof does not ask for them.
        """
        return []
