"""This module solves a node's relaxation by the dual simplex method of HiGHS, from the last basis.

A solve takes many times as long as one of the first-order method, but has about ten correct digits
instead of three. Its multipliers, too, prove nothing until they are checked.
"""

from __future__ import annotations

import numpy as np

from mmtool.cutting.program import LOWER, UPPER, Point, Program
from mmtool.mip.highs import loaded, optimise
from mmtool.mip.job import Job
from mmtool.mip.model import Model
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, Slices

_OPTIONS: dict[str, float | str] = {
    "presolve": "off",
    "dual_feasibility_tolerance": 1e-10,
    "primal_feasibility_tolerance": 1e-9,
    "simplex_dual_edge_weight_strategy": 1,  # Devex weights cost nothing to set up after a change.
}


class Simplex:
    """A solver for one program, scaled as for the first-order method so they can share points."""

    def __init__(self, program: Program) -> None:
        self._program, matrix, model = program, program.rows.matrix, Model()
        reach, units = program.reach, program.row_units
        self._columns = model.add_columns(
            len(reach), program.cost * reach / program.unit, 0, 1, False
        )
        demand = program.rows.demand / units
        is_equation = np.arange(len(demand)) < program.equations
        rows = model.add_rows(len(demand), demand, np.where(is_equation, demand, np.inf))
        row = np.repeat(rows, matrix.lengths)
        model.add_entries(row, matrix.column, matrix.value * reach[matrix.column] / units[row])
        self._step_work = CALL + LOOKUP * matrix.height
        steps = {"simplex_iteration_limit": 50 + int(LONGEST_SLICE / self._step_work)}
        self._highs = loaded(Job(model, options=_OPTIONS | steps))

    def solve(self, bounds: np.ndarray) -> Slices[tuple[Point, np.ndarray, float] | None]:
        """Return the best point within the bounds with its multipliers and its cost, or None."""
        program, highs = self._program, self._highs
        lower, upper = bounds[LOWER] / program.reach, bounds[UPPER] / program.reach
        highs.changeColsBounds(len(lower), self._columns, lower, upper)
        # The method could cycle, so it gets a few steps for each row, and no more.
        left, status = 5 * len(program.serial), "kIterationLimit"
        while status == "kIterationLimit" and left > 0:
            optimise(highs)
            status, steps = highs.getModelStatus().name, highs.getInfo().simplex_iteration_count
            left -= max(steps, 1)
            yield self._step_work * (20 + steps)
        if status != "kOptimal":
            return None
        solution = highs.getSolution()
        primal, dual = np.array(solution.col_value) * program.reach, np.array(solution.row_dual)
        point = Point(primal.astype(np.float32), dual.astype(np.float32), program.serial)
        return point, dual / program.row_units, float((program.cost * primal).sum())
