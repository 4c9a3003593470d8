"""This module gives quick lower bounds for a system, from prices on its rows.

Give each row a price of at least 0, and call the sum of the prices of a column's rows its *load*. A
solution hits every row, so the loads of its columns add up to at least the sum of all prices. Its
size is therefore at least that sum, less the amounts by which loads exceed 1. This holds for any
prices, and is worked out in integers.
"""

from __future__ import annotations

import numpy as np

from mmtool.vertex_sets.system import System

# Prices are whole multiples of one in this many. Sums of 2 ** 31 of them fit 64 bits.
WHOLE = 2**30


def cautious_prices(system: System) -> np.ndarray:
    """Price each row at 1 / k, where its busiest column is in k rows. No load then exceeds 1."""
    rows = system.rows
    if not rows.height:
        return np.zeros(0, dtype=np.int64)
    busiest = np.maximum.reduceat(system.columns.lengths[rows.column], rows.first[:-1])
    return WHOLE // busiest.astype(np.int64)


def relaxed_prices(system: System) -> np.ndarray:
    """Return the prices after a few steps on the LP, which already give most of its bound."""
    from mmtool.cutting.batch import BALANCE
    from mmtool.cutting.first_order import FirstOrder

    rows, columns, prices = system.rows, system.columns, cautious_prices(system) / WHOLE
    solver = FirstOrder(np.ones(columns.height), rows, columns, np.ones(rows.height), 0)
    solver.box.upper[:], solver.balance = 1, 2 * BALANCE
    solver.primal.point[:] = rows.height / len(rows.column)
    # A start at which the mean load is 1 saves about a third of the steps.
    solver.dual.point[:] = prices * columns.height / (prices * rows.lengths).sum()
    solver.iterate(20)
    return (np.nan_to_num(solver.dual.point).clip(0, 1) * WHOLE).astype(np.int64)


def bound_of(system: System, prices: np.ndarray) -> int:
    """Return the bound that some prices give."""
    excess = np.maximum(system.columns.sums(prices[system.columns.column]) - WHOLE, 0)
    return -(-int(prices.sum() - excess.sum()) // WHOLE)
