"""A sparse mixed-integer model, built from whole arrays."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# With larger coefficients, the solver's tolerances of about 1e-6 can make its bounds wrong.
MAX_COEFFICIENT = 10**5


class Model:
    """Minimise `cost @ x` subject to `row_lower <= A @ x <= row_upper` and bounds on x.

    The optimum of every model here is an integer, which lets bounds be rounded up.
    """

    def __init__(self) -> None:
        self.cost, self.lower, self.upper = np.zeros(0), np.zeros(0), np.zeros(0)
        self.integer = np.zeros(0, dtype=bool)
        self.row_lower, self.row_upper = np.zeros(0), np.zeros(0)
        self._entries: list[tuple[np.ndarray, ...]] = []

    def add_columns(
        self,
        count: int,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = 1,
        integer: ArrayLike = True,
    ) -> np.ndarray:
        """Add variables and return their indices. Each argument is one value or one per column."""
        first = len(self.cost)
        self.cost = _extended(self.cost, cost, count)
        self.lower = _extended(self.lower, lower, count)
        self.upper = _extended(self.upper, upper, count)
        self.integer = _extended(self.integer, integer, count)
        return np.arange(first, first + count)

    def add_rows(
        self, count: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> np.ndarray:
        """Add empty constraints and return their indices."""
        first = len(self.row_lower)
        self.row_lower = _extended(self.row_lower, lower, count)
        self.row_upper = _extended(self.row_upper, upper, count)
        return np.arange(first, first + count)

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1) -> None:
        """Add to the matrix. The arguments are broadcast, and repeated entries add up."""
        arrays = np.broadcast_arrays(rows, columns, np.asarray(values, dtype=np.float64))
        self._entries.append(tuple(array.ravel() for array in arrays))

    @property
    def entry_count(self) -> int:
        """The number of entries added."""
        return sum(len(rows) for rows, _, _ in self._entries)

    def matrix(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the matrix by rows: where each starts, its columns and its values."""
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        width = len(self.cost)
        keys, place = np.unique(rows.astype(np.int64) * width + columns, return_inverse=True)
        sums = np.bincount(place, weights=values, minlength=len(keys))
        keys, sums = keys[sums != 0], sums[sums != 0]
        starts = np.searchsorted(keys, np.arange(len(self.row_lower) + 1) * width)
        return starts.astype(np.int32), (keys % width).astype(np.int32), sums

    def admits(self, point: np.ndarray) -> bool:
        """Say whether a point meets the rows and is whole where it must be.

        The tolerance is generous. The bounds of the columns are not checked.
        """
        starts, columns, values = self.matrix()
        rows, terms = (
            np.repeat(np.arange(len(starts) - 1), np.diff(starts)),
            values * point[columns],
        )
        sums = np.bincount(rows, terms, len(starts) - 1)
        error = 1e-4 * (1 + np.bincount(rows, np.abs(terms) + np.abs(values), len(sums)))
        in_rows = (self.row_lower - error <= sums) & (sums <= self.row_upper + error)
        return bool(in_rows.all() and (np.abs(point - np.rint(point)) < 1e-4)[self.integer].all())

    def safe_bound(self, bound: float) -> int:
        """Round a solver's lower bound up to an integer, after allowing for its tolerances."""
        reach = np.abs(self.cost) @ np.maximum(np.abs(self.lower), np.abs(self.upper))
        return math.ceil(bound - 1e-4 - 1e-9 * abs(bound) - 1e-10 * reach)


def coarse_unit(units: np.ndarray) -> int:
    """Return the least whole divisor that brings all these numbers within `MAX_COEFFICIENT`."""
    return max(1, -(-int(np.abs(units).max(initial=0)) // MAX_COEFFICIENT))


def _extended(array: np.ndarray, values: ArrayLike, count: int) -> np.ndarray:
    return np.concatenate([array, np.broadcast_to(np.asarray(values, dtype=array.dtype), count)])
