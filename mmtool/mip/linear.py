"""A small linear program that is solved many times, with exact answers.

HiGHS only finds the basis. The solution is recomputed from the basis in fractions, and the bound is
checked in integers, so neither depends on a tolerance.

The *limits* of a row are its floor and its ceiling. They may span more digits than HiGHS can tell
apart. Then HiGHS solves again in a magnified neighbourhood of its last answer (iterative
refinement; Gleixner, Steffy and Wolter 2016).
"""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mmtool.mip.highs import loaded, optimise
from mmtool.mip.job import Job
from mmtool.mip.model import Model
from mmtool.runtime.shortage import require_room_for_blas
from reductions.exact import Rational

# The dual values are rounded to multiples of 1 / DENOMINATOR. That keeps them exact if they are
# fractions with a small denominator.
DENOMINATOR = 720720
# HiGHS can tell two limits apart up to the ratio NARROW. Refinement has at most so many rounds.
NARROW, MAX_REFINEMENTS = 10**6, 100


class PackingProgram:
    """Maximise `gain @ x` over x >= 0, where each row's sum lies between a floor and a ceiling.

    Column j has a 1 in the rows `rows[starts[j]:starts[j + 1]]`, and in at least one.
    """

    def __init__(
        self,
        starts: np.ndarray,
        rows: np.ndarray,
        floor: Sequence[Rational],
        ceiling: Sequence[Rational],
    ) -> None:
        self._starts, self._rows, self._floor, self._ceiling = starts, rows, floor, ceiling
        self._unit = Fraction(max(ceiling), 10**4)
        self._is_wide = any(floor) or max(ceiling) > NARROW * min(ceiling)
        model = Model()
        columns = model.add_columns(len(starts) - 1, upper=np.inf, integer=False)
        self._rough_ceiling = _floats(ceiling, self._unit)
        model.add_rows(len(ceiling), upper=self._rough_ceiling)
        model.add_entries(rows, np.repeat(columns, np.diff(starts)))
        self._highs = loaded(Job(model, options={"presolve": "off", "simplex_strategy": 4}))

    def column_sums(self, per_row: np.ndarray) -> np.ndarray:
        """Return, for each column, the sum of these numbers over its rows."""
        return np.add.reduceat(per_row[self._rows], self._starts[:-1])

    def maximise(self, gain: np.ndarray, seconds: float) -> Fraction:
        """Solve for whole-number gains, and return a proven upper bound on the maximum."""
        highs = self._highs
        highs.changeColsCost(len(gain), np.arange(len(gain), dtype=np.int32), -gain.astype(float))
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        if self._is_wide:
            self._refine()
        else:
            optimise(highs)
        self._solution = highs.getSolution()
        duals = np.clip(np.nan_to_num(-np.array(self._solution.row_dual)), -1e6, 1e6)
        prices = np.rint(duals * DENOMINATOR).astype(np.int64)
        # Any prices prove a bound once every column costs at least its gain.
        prices += max(0, (DENOMINATOR * gain - self.column_sums(prices)).max())
        limits = zip(prices.tolist(), self._floor, self._ceiling, strict=True)
        return Fraction(sum(p * (high if p > 0 else low) for p, low, high in limits), DENOMINATOR)

    def open_rows(self) -> np.ndarray:
        """Return the mask of the rows that seem to be below their ceiling."""
        if self._is_wide:
            return np.array(
                list(map(operator.lt, self._sums(self._basic_solution()), self._ceiling))
            )
        return np.array(self._solution.row_value) < (1 - 1e-9) * self._rough_ceiling

    def solution(self) -> dict[int, Fraction] | None:
        """Return the non-zero x of the last basis, or None if they are not exactly feasible."""
        values = self._basic_solution()
        return None if self._violation(values) else values

    def _refine(self) -> None:
        """Solve by iterative refinement, until the basic solution is feasible or stops changing.

        Each round shifts the program so that the last basic solution is the origin, and scales it
        so that the largest violation of that solution is 1.
        """
        origin, unit = dict[int, Fraction](), self._unit
        count = len(self._starts) - 1
        for _ in range(MAX_REFINEMENTS):
            for row, total in enumerate(self._sums(origin)):
                limits = [self._floor[row] - total, self._ceiling[row] - total]
                self._highs.changeRowBounds(row, *_floats(limits, unit))
            lower = np.zeros(count)
            lower[list(origin)] = -_floats(list(origin.values()), unit)
            columns = np.arange(count, dtype=np.int32)
            self._highs.changeColsBounds(count, columns, lower, np.full(count, np.inf))
            optimise(self._highs)
            before, origin = origin, self._basic_solution()
            unit = self._violation(origin)
            if not unit or (before and origin == before):
                return

    def _basic_solution(self) -> dict[int, Fraction]:
        basis = self._highs.getBasis()
        if not basis.valid:
            return {}
        statuses = [status.name for status in basis.row_status]
        rows = [row for row, status in enumerate(statuses) if status != "kBasic"]
        basic = np.array(self._highs.getBasicVariables()[1])
        columns = basic[basic >= 0].tolist()
        matrix = np.array([np.isin(rows, self._rows_of(j)) for j in columns], dtype=np.int64).T
        limits = [(self._ceiling if statuses[r] == "kUpper" else self._floor)[r] for r in rows]
        values = _solve(matrix, limits) if columns else []
        return {column: x for column, x in zip(columns, values, strict=False) if x}

    def _sums(self, values: dict[int, Fraction]) -> list[Fraction]:
        sums = [Fraction(0)] * len(self._ceiling)
        for column, value in values.items():
            for row in self._rows_of(column):
                sums[row] += value
        return sums

    def _violation(self, values: dict[int, Fraction]) -> Fraction:
        limits = zip(self._floor, self._sums(values), self._ceiling, strict=True)
        beyond = (max(low - total, total - high) for low, total, high in limits)
        return Fraction(max(0, -min(values.values(), default=0), *beyond))

    def _rows_of(self, column: int) -> list[int]:
        return self._rows[self._starts[column] : self._starts[column + 1]].tolist()


def _floats(numbers: Sequence[Rational], unit: Fraction) -> np.ndarray:
    """Return the numbers as floats in this unit, clipped to at most `NARROW` in size."""
    far = Fraction(NARROW)
    return np.array([float(min(max(number / unit, -far), far)) for number in numbers])


def _solve(matrix: np.ndarray, right: Sequence[Rational]) -> list[Fraction]:
    """Solve a square system of 0s and 1s exactly (Wan 2006). Return [] if it seems singular.

    Each round applies the floating-point inverse to the exact residual, which gains some digits of
    the solution. The determinant is a common denominator of the solution. So twice as many digits
    as the determinant has are enough to recover the fractions.
    """
    require_room_for_blas()
    sign, logarithm = np.linalg.slogdet(matrix)
    if not sign:
        return []
    inverse, bits = np.linalg.inv(matrix), max(int(logarithm / math.log(2)), 0) + 2
    scale, one = math.lcm(*(number.denominator for number in right)), 1 << 2 * bits + 64
    residual = np.array([int(number * scale) * one for number in right], dtype=object)
    solution, shift = 0 * residual, math.inf
    while (smaller := max(abs(residual).max().bit_length() - 30, 0)) < shift:
        shift = smaller
        step = np.rint(inverse @ (residual >> shift).astype(float)).astype(np.int64)
        solution += step.astype(object) << shift
        residual -= (matrix @ step).astype(object) << shift
    return [Fraction(x, one).limit_denominator(1 << bits) / scale for x in solution]
