"""A linear program for column generation. It works in floating point, so it proves no bound."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.mip.highs import loaded, optimise
from mmtool.mip.job import Job
from mmtool.mip.model import Model

# The estimated seconds of a simplex iteration, for each entry of the matrix.
SECONDS_PER_ENTRY = 6e-9


class GrowingProgram:
    """Maximise the total gain of x >= 0, where the sum of each row has a ceiling.

    The matrix holds only 0 and 1, and a column is given as the array of the rows that have a 1.
    After `maximise`, `prices` holds the dual value of each row, and `work` estimates the seconds
    that the solve took.
    """

    def __init__(self, ceiling: np.ndarray) -> None:
        model, none = Model(), np.zeros(0, dtype=np.int64)
        model.add_rows(len(ceiling), upper=ceiling)
        model.add_entries(none, none)
        self._highs = loaded(Job(model, options={"presolve": "off", "simplex_strategy": 4}))
        self.columns: list[np.ndarray] = []
        self.prices, self.work, self._losses = 0 * ceiling, 0.0, np.zeros(0)

    def add(self, columns: list[np.ndarray], gains: Sequence[float]) -> None:
        """Add columns with these gains. The simplex basis of the last solve is kept."""
        if columns:
            lengths, rows = np.array(list(map(len, columns))), np.concatenate(columns)
            limits = np.zeros(len(columns)), np.full(len(columns), np.inf)
            matrix = len(rows), lengths.cumsum() - lengths, rows, np.ones(len(rows))
            self._highs.addCols(len(columns), -np.array(gains, dtype=float), *limits, *matrix)
            self.columns += columns

    def maximise(self) -> float:
        """Solve from the last basis, and return the gain."""
        optimise(self._highs)
        solution, info = self._highs.getSolution(), self._highs.getInfo()
        self.prices, self._losses = -np.array(solution.row_dual), np.array(solution.col_dual)
        entries = self._highs.getNumNz() + len(self.prices)
        self.work = SECONDS_PER_ENTRY * entries * (10 + info.simplex_iteration_count)
        return -float(info.objective_function_value)

    def solution(self) -> dict[int, float]:
        """Return the positive values of x in the last solve, by the number of their column."""
        return {j: x for j, x in enumerate(self._highs.getSolution().col_value) if x > 1e-12}

    def competitive(self) -> np.ndarray:
        """Return the columns of least reduced cost in the last solve. All with x > 0 are such."""
        return np.flatnonzero(self._losses <= self._losses.min() + 1e-6)

    def drop_idle(self, spare: int) -> None:
        """Keep only the competitive columns and the `spare` next best ones.

        Nothing is dropped until the program has over twice that many columns.
        """
        used = len(self.competitive())
        if len(self.columns) > 2 * (used + spare):
            order = np.argsort(self._losses, kind="stable")
            kept, dropped = np.sort(order[: used + spare]), np.sort(order[used + spare :])
            self._highs.deleteCols(len(dropped), dropped)
            self.columns, self._losses = [self.columns[j] for j in kept], self._losses[kept]
