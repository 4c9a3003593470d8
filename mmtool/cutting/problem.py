"""This module defines what a problem gives the branch and cut."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.cutting.cuts.finder import Separator
from mmtool.cutting.cuts.parity import PARITY
from mmtool.cutting.program import LOWER, UPPER, Decision, Point, Program
from mmtool.cutting.sparse import Sparse, no_rows
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import CALL, Slices, tuned

# The name under which the branch and cut improves the incumbent.
METHOD = "cutting"
# An LP takes so many steps from a nearby point. More gives better bounds, and time for fewer LPs.
STEPS = tuned(140)


class Problem:
    """A problem is a program, its incumbent, and the `branching` columns, which are split first.

    A subclass may add its own separators, rounding and symmetry. If the incumbent has no solution,
    its value must exceed that of every point within the bounds.

    The program may be a relaxation that counts in other units: a solution of the value
    `offset + grain * v` must give a point that costs at most v. Only the first `splittable` columns
    are ever split, and `settle` takes over once those are fixed.

    These attributes affect only the speed:

    - `weights` says how much each branching column matters.
    - `followers` lists for each branching column the columns that rise when it is lowered.
    - `column_moves` says how far each column is expected to move in the LP.
    - `row_moves` says the same of the multiplier of each given row.
    - `steps` is the number of iterations of one LP.
    - `cut_room` limits the entries of the cuts that one round adds.
    """

    def __init__(self, program: Program, best: Incumbent, branching: slice = slice(None)) -> None:
        self.program, self.best = program, best
        self.offset, self.grain = 0, 1
        self.branching, self.splittable = range(len(program.cost))[branching], len(program.cost)
        self.separators: Sequence[Separator] = [PARITY]
        self.steps, self.weights = STEPS, np.ones(len(self.branching))
        self.followers: Sparse = no_rows(len(self.branching))
        self.column_moves, self.row_moves = np.ones(len(program.cost)), np.ones(program.given)
        self.cut_room = 2 * len(program.rows.matrix.value)

    @property
    def limit(self) -> int:
        """Every solution that beats the incumbent gives a point that costs less than this."""
        return -((self.offset - self.best.value) // self.grain)

    @property
    def floor(self) -> int:
        """This is the incumbent's bound, as a cost."""
        return (self.best.counted - self.offset) // self.grain

    def value_of(self, cost: int) -> int:
        """Turn a bound on the cost into one on the value."""
        return self.offset + self.grain * cost

    def rule_out(self, cost: float) -> None:
        """Publish that nothing below this cost, which may be infinite, beats the incumbent."""
        below = self.value_of(int(min(cost, self.limit)))
        self.best.rule_out_better(METHOD, below, is_logged=True)

    def start(self) -> Point:
        """Return the point from which the first relaxation is solved."""
        program = self.program
        middle = program.bounds.mean(axis=0, dtype=np.float32)
        return Point(middle, np.zeros(program.given, dtype=np.float32), program.serial)

    def offer(self, point: np.ndarray) -> None:
        """Take a feasible point of whole numbers. Afterwards the incumbent must cost no more."""
        self.best.offer(point, int(self.program.cost @ point), METHOD)

    def settle(self, bounds: np.ndarray) -> str:
        """Offer the best solution, if any, of a node whose `splittable` columns are all fixed.

        Return the `pol` step that shows a proof checker that the node has no better solution,
        without the word `pol`. Return "" if propagation on the rows already shows this.
        """
        point = bounds[LOWER].astype(np.int64)
        if self.program.admits(point):
            self.offer(point)
        return ""

    def round(self, primal: np.ndarray) -> Slices[None]:
        """Try to make a solution out of a fractional point."""
        lower, upper = self.program.bounds[LOWER], self.program.bounds[UPPER]
        point = np.rint(np.nan_to_num(primal)).astype(np.int64).clip(lower, upper)
        if self.program.admits(point):
            self.offer(point)
        yield CALL

    def study(self, work: float) -> Slices[None]:
        """Spend up to this work on what pays only in a large tree, such as finding symmetries."""
        yield from ()

    def implied(self, decisions: Sequence[Decision], bounds: np.ndarray) -> list[Decision]:
        """Return decisions that a node may add, because what they cut off is searched elsewhere.

        Each decision must tighten `bounds`. A search that writes a proof never calls this method.
        """
        return []
