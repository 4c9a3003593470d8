"""Lower bounds on a least set that meets every row of a matrix of zeros and ones.

The rows are the closed neighbourhoods for domination, and the edges for a cover. Give each row a
price of at least 0, and call the sum of the prices of a vertex's rows its *load*. A set that meets
every row has loads that add up to the sum of all prices or more. So its size is at least that sum,
less all that the loads have above 1. This holds for any prices, and is worked out in integers.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.cutting.batch import BALANCE
from mmtool.cutting.first_order import FirstOrder
from mmtool.cutting.sparse import Sparse

# Prices are rounded down to multiples of one in this many. Sums of 2 ** 31 of them fit 64 bits.
_WHOLE = 2**30


def cautious_prices(rows: Sparse, width: int) -> np.ndarray:
    """Price each row by its vertex that is in the most rows. No load then exceeds 1."""
    frequency = np.bincount(rows.column, minlength=width).astype(np.int32)
    return 1 / np.maximum.reduceat(frequency[rows.column], rows.first[:-1])


def cautious_bound(rows: Sparse, width: int) -> int:
    """Return the bound of the cautious prices, which needs neither loads nor compiled code."""
    return -(-int(_whole(cautious_prices(rows, width)).sum()) // _WHOLE)


def bound_of(prices: np.ndarray, columns: Sparse) -> int:
    """Return the bound that any prices give. `columns` lists the rows of each vertex."""
    whole = _whole(prices)
    excess = np.maximum(columns.sums(whole[columns.column]) - _WHOLE, 0)
    return -(-int(whole.sum() - excess.sum()) // _WHOLE)


def rising_bounds(rows: Sparse, columns: Sparse) -> Iterator[int]:
    """Solve the linear relaxation in rounds, and yield the bound of its prices after each."""
    solver = FirstOrder(np.ones(columns.height), rows, columns, np.ones(rows.height), 0)
    solver.box.upper[:], solver.balance = 1, 2 * BALANCE
    solver.primal.point[:] = rows.height / len(rows.column)
    # A start at which the mean load is 1 saves about a third of the first steps.
    prices = cautious_prices(rows, columns.height)
    solver.dual.point[:] = prices * columns.height / (prices * rows.lengths).sum()
    while True:
        solver.iterate(10)
        yield bound_of(solver.dual.point, columns)


def _whole(prices: np.ndarray) -> np.ndarray:
    return (np.nan_to_num(prices).clip(0, 1) * _WHOLE).astype(np.int64)
