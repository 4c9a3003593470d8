"""Sparse rows in a form that compiled loops take. Importing scipy's would slow every start."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


class Sparse(NamedTuple):
    """Row r has the entries `value[first[r]:first[r + 1]]`, in the columns `column[...]`."""

    first: np.ndarray
    column: np.ndarray
    value: np.ndarray

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.first) - 1

    def owners(self) -> np.ndarray:
        """Return the row of each entry."""
        return np.repeat(np.arange(self.height), np.diff(self.first))

    def sums(self, terms: np.ndarray) -> np.ndarray:
        """Add up, row by row, one term for each entry."""
        return np.diff(np.append(0, terms.cumsum())[self.first])

    def times(self, point: np.ndarray) -> np.ndarray:
        """Return the product with a vector."""
        return self.sums(self.value * point[self.column])

    def take(self, rows: np.ndarray) -> Sparse:
        """Return the rows with these numbers."""
        lengths = np.diff(self.first)[rows]
        places = np.repeat(self.first[rows] - lengths.cumsum() + lengths, lengths)
        places += np.arange(len(places))
        return sparse(lengths, self.column[places], self.value[places])

    def above(self, other: Sparse) -> Sparse:
        """Return these rows, followed by the others."""
        return sparse(
            np.append(np.diff(self.first), np.diff(other.first)),
            np.append(self.column, other.column),
            np.append(self.value, other.value),
        )

    def transposed(self, width: int) -> Sparse:
        """Return the columns as rows."""
        # numpy sorts 16-bit keys in linear time.
        keys = self.column.astype(np.uint16) if width <= 2**16 else self.column
        order = np.argsort(keys, kind="stable")
        lengths = np.bincount(self.column, minlength=width)
        return sparse(lengths, self.owners()[order], self.value[order])


def sparse(lengths: np.ndarray, column: np.ndarray, value: np.ndarray) -> Sparse:
    """Make rows of these lengths from whole numbers."""
    first = np.append(0, lengths.cumsum())
    return Sparse(first.astype(np.int32), column.astype(np.int32), value.astype(np.int32))


def no_rows(height: int = 0) -> Sparse:
    """Return empty rows."""
    return sparse(np.zeros(height, dtype=np.int32), np.zeros(0), np.zeros(0))
