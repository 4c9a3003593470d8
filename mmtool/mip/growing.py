"""A packing program whose columns come and go, in floating point. It proves nothing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.mip.highs import loaded, optimise
from mmtool.mip.job import Job
from mmtool.mip.model import Model

# The nominal seconds of a simplex iteration, for each entry of the matrix.
SECONDS_PER_ENTRY = 6e-9


class GrowingProgram:
    """Maximise the gain of x >= 0 under a ceiling on each row. A column lists the rows of its 1s.

    After `maximise`, `prices` holds the rows' multipliers, and `work` its nominal seconds.
    """

    def __init__(self, ceiling: np.ndarray) -> None:
        model, none = Model(), np.zeros(0, dtype=np.int64)
        model.add_rows(len(ceiling), upper=ceiling)
        model.add_entries(none, none)
        self._highs = loaded(Job(model, options={"presolve": "off", "simplex_strategy": 4}))
        self.columns: list[np.ndarray] = []
        self.prices, self.work, self._losses = 0 * ceiling, 0.0, np.zeros(0)

    def add(self, columns: list[np.ndarray], gains: Sequence[float]) -> None:
        """Add columns. The basis stays."""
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
        """Return the x above 0 of the last solve, by column."""
        return {j: x for j, x in enumerate(self._highs.getSolution().col_value) if x > 1e-12}

    def competitive(self) -> np.ndarray:
        """Return the columns that lose least at the last prices, as all those in use do."""
        return np.flatnonzero(self._losses <= self._losses.min() + 1e-6)

    def drop_idle(self, spare: int) -> None:
        """Once the other columns far outnumber the competitive ones, keep only `spare` of them."""
        used = len(self.competitive())
        if len(self.columns) > 2 * (used + spare):
            order = np.argsort(self._losses, kind="stable")
            kept, dropped = np.sort(order[: used + spare]), np.sort(order[used + spare :])
            self._highs.deleteCols(len(dropped), dropped)
            self.columns, self._losses = [self.columns[j] for j in kept], self._losses[kept]
