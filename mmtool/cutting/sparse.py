"""This module has sparse rows for compiled loops. Importing scipy's would slow every start."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import compiled, lean


class Sparse(NamedTuple):
    """Row r has the entries `value[first[r]:first[r + 1]]`, in the columns `column[...]`."""

    first: np.ndarray
    column: np.ndarray
    value: np.ndarray

    @property
    def height(self) -> int:
        """This is the number of rows."""
        return len(self.first) - 1

    @property
    def lengths(self) -> np.ndarray:
        """This is the number of entries in each row."""
        return self.first[1:] - self.first[:-1]

    def sums(self, terms: np.ndarray) -> np.ndarray:
        """Add up, row by row, one whole number for each entry."""
        totals = np.zeros(len(terms) + 1, dtype=np.int64)
        totals[1:] = terms
        ends = totals.cumsum(out=totals)[self.first]
        return ends[1:] - ends[:-1]

    def times(self, point: np.ndarray) -> np.ndarray:
        """Return the product with a vector, in floating point."""
        product = np.empty(self.height)
        compiled(_multiply)(self, point.astype(np.float64, copy=False), product)
        return product

    def take(self, rows: np.ndarray) -> Sparse:
        """Return the rows with these numbers."""
        taken = _with_room(self.lengths[rows])
        compiled(_copy_rows)(self, self.first[rows], taken)
        return taken

    def above(self, other: Sparse) -> Sparse:
        """Return these rows, followed by the others."""
        first = np.concatenate([self.first, other.first[1:] + self.first[-1]])
        return Sparse(first, *map(np.concatenate, zip(self[1:], other[1:], strict=True)))

    def transposed(self, width: int) -> Sparse:
        """Return the columns as rows."""
        lengths = np.zeros(width, dtype=np.int32)
        compiled(_count)(self.column, lengths)
        columns = _with_room(lengths)
        compiled(_transpose)(self, columns.first.copy(), columns)
        return columns


def sparse(lengths: np.ndarray, column: np.ndarray, value: np.ndarray) -> Sparse:
    """Make rows of these lengths from whole numbers."""
    first = np.zeros(len(lengths) + 1, dtype=np.int32)
    lengths.cumsum(out=first[1:])
    return Sparse(
        first, np.ascontiguousarray(column, np.int32), np.ascontiguousarray(value, np.int32)
    )


def no_rows(height: int = 0) -> Sparse:
    """Return empty rows."""
    return _with_room(np.zeros(height, dtype=np.int32))


def _with_room(lengths: np.ndarray) -> Sparse:
    size = int(lengths.sum())
    return sparse(lengths, np.empty(size, dtype=np.int32), np.empty(size, dtype=np.int32))


@lean
def _multiply(rows: Sparse, point: np.ndarray, product: np.ndarray) -> None:
    for row in range(len(product)):
        total = 0.0
        for place in range(rows.first[row], rows.first[row + 1]):
            total += rows.value[place] * point[rows.column[place]]
        product[row] = total


@lean
def _copy_rows(source: Sparse, starts: np.ndarray, target: Sparse) -> None:
    for row in range(len(starts)):
        shift = starts[row] - target.first[row]
        for place in range(target.first[row], target.first[row + 1]):
            target.column[place] = source.column[place + shift]
            target.value[place] = source.value[place + shift]


@lean
def _count(columns: np.ndarray, lengths: np.ndarray) -> None:
    for column in columns:
        lengths[column] += 1


@lean
def _transpose(rows: Sparse, cursor: np.ndarray, columns: Sparse) -> None:
    """Fill in the columns. `cursor` has the next vacant place of each."""
    for row in range(len(rows.first) - 1):
        for place in range(rows.first[row], rows.first[row + 1]):
            vacant = cursor[rows.column[place]]
            columns.column[vacant], columns.value[vacant] = row, rows.value[place]
            cursor[rows.column[place]] += 1
