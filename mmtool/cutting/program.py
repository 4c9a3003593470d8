"""This module holds a program of bounded integers, with its cuts and the derivation of each.

It minimises `cost @ z`. Every row has whole coefficients and reads `row @ z >= demand`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse, no_rows

# In place of a divisor: a row of the model itself, and a cut that the problem derives its own way.
GIVEN, STATED = -1, 0
# The rows of an array of bounds. A decision tightens one of them, and is named after it.
LOWER, UPPER = 0, 1
# No row's terms can add up to more than this, so that a sum of 2 ** 20 rows still fits 64 bits.
LARGEST_ROW = 2**42

# (column, LOWER, v) says that the column is at least v. With UPPER, it is at most v.
Decision = tuple[int, int, int]


class Rows(NamedTuple):
    """Rows are inequalities, together with the reasons why they hold.

    If a row's `divisor` is above 1, the row is a rounded sum. Its `premises` list the serial
    numbers of earlier rows, with multipliers. Those rows are added up, the columns' bounds make the
    coefficients divisible, and the sum is divided and rounded up. The `premises` of a `STATED` cut
    hold whatever its problem needs to derive it.
    """

    matrix: Sparse
    demand: np.ndarray
    premises: Sparse
    divisor: np.ndarray

    def take(self, rows: np.ndarray) -> Rows:
        """Return the rows with these numbers."""
        matrix, premises = self.matrix.take(rows), self.premises.take(rows)
        return Rows(matrix, self.demand[rows], premises, self.divisor[rows])

    def above(self, other: Rows) -> Rows:
        """Return these rows, followed by the others."""
        if not len(other.demand):
            return self
        return Rows(
            self.matrix.above(other.matrix),
            np.append(self.demand, other.demand),
            self.premises.above(other.premises),
            np.append(self.divisor, other.divisor),
        )

    def magnitudes(self, reach: np.ndarray) -> np.ndarray:
        """Return for each row the most that the absolute terms and demand can add up to."""
        matrix = self.matrix._replace(value=np.abs(self.matrix.value))
        return matrix.times(reach) + np.abs(self.demand)

    def units(self, reach: np.ndarray) -> np.ndarray:
        """Return the size of a typical term in each row, or 1 if all columns are 0 or 1."""
        if reach.max() == 1:
            return np.ones(len(self.demand))
        terms = self.magnitudes(reach) - np.abs(self.demand)
        return np.maximum(terms / np.maximum(self.matrix.lengths, 1), 1)


class Point(NamedTuple):
    """A point has a value for each column, and a multiplier for each row that `serial` names."""

    primal: np.ndarray
    dual: np.ndarray
    serial: np.ndarray


def plain_rows(matrix: Sparse, demand: np.ndarray, kind: int) -> Rows:
    """Return rows without premises, which are all `GIVEN` or all `STATED`."""
    height = matrix.height
    return Rows(matrix, demand.astype(np.int64), no_rows(height), np.full(height, kind))


@dataclass(frozen=True)
class Program:
    """A program is a model with the cuts that have been added to it.

    The first `given` rows are the model, and the first `equations` of those hold with equality. The
    cuts follow. Each row has a `serial` number, which stays the same when other rows are dropped.
    The serial numbers ascend.

    `reach` has the largest magnitude that each column can take, but at least 1. `unit` is the
    typical cost of a column at its reach. The floating-point solvers scale both to 1.
    """

    cost: np.ndarray
    bounds: np.ndarray
    reach: np.ndarray
    unit: float
    equations: int
    given: int
    rows: Rows
    serial: np.ndarray
    next_serial: int

    @cached_property
    def columns(self) -> Sparse:
        """This is the matrix by columns."""
        return self.rows.matrix.transposed(len(self.cost))

    @cached_property
    def row_units(self) -> np.ndarray:
        """This is the size of a typical term in each row, which counts as 1 in floating point."""
        return self.rows.units(self.reach)

    @cached_property
    def magnitudes(self) -> np.ndarray:
        """The magnitude of each row."""
        return self.rows.magnitudes(self.reach)

    def admits(self, point: np.ndarray) -> bool:
        """Say exactly whether a point of whole numbers within the bounds meets every row."""
        slack = self.rows.matrix.times(point) - self.rows.demand  # Floats hold all of LARGEST_ROW.
        return bool((slack >= 0).all() and not slack[: self.equations].any())

    def revised(self, keep: np.ndarray, cuts: Rows) -> Program:
        """Return the program with the old cuts in the mask `keep`, followed by the new `cuts`.

        The given rows always stay. This is the only way in which a cut enters a program.
        """
        kept = np.flatnonzero(keep | (self.rows.divisor == GIVEN))
        end = self.next_serial + len(cuts.demand)
        serial = np.append(self.serial[kept], np.arange(self.next_serial, end))
        return replace(self, rows=self.rows.take(kept).above(cuts), serial=serial, next_serial=end)

    def carried(self, multipliers: np.ndarray, serial: np.ndarray) -> np.ndarray:
        """Carry multipliers over from the rows of another revision. New rows get 0."""
        if serial is self.serial:
            return multipliers
        cuts = self.serial[self.given :]
        places = np.minimum(serial.searchsorted(cuts), len(serial) - 1)
        carried = multipliers[places] * (serial[places] == cuts)
        return np.concatenate([multipliers[: self.given], carried])


def new_program(
    cost: np.ndarray, bounds: np.ndarray, matrix: Sparse, demand: np.ndarray, equations: int = 0
) -> Program:
    """Return a program without cuts. It needs a row, and no row may list a column twice.

    `bounds` has the rows `LOWER` and `UPPER`. Numbers too large for 64-bit sums are a ValueError.
    """
    reach, given = np.maximum(np.abs(bounds.astype(np.float64)).max(axis=0), 1), len(demand)
    rows = plain_rows(matrix, demand, GIVEN)
    largest = max(rows.magnitudes(reach).max(), reach.max())
    if largest > LARGEST_ROW or ((np.abs(cost.astype(np.float64)) + 4) * reach).sum() > 2**61:
        raise ValueError("the numbers of this program are too large for exact sums")
    unit = max(1.0, float((np.abs(cost) * reach).sum()) / max(int(np.count_nonzero(cost)), 1))
    # Each open node has its own bounds, so those of a program of small numbers take a byte each.
    bounds = bounds.astype(np.int8 if reach.max() < 64 else np.int64, order="C")
    serial = np.arange(given)
    return Program(
        cost.astype(np.int64), bounds, reach, unit, equations, given, rows, serial, given
    )
