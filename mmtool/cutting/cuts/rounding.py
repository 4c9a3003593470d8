"""This module computes Chvatal-Gomory cuts from their derivations, so none can be invalid."""

from __future__ import annotations

import numpy as np

from mmtool.cutting.program import LOWER, UPPER, Program, Rows
from mmtool.cutting.sparse import Sparse, sparse
from mmtool.runtime.compiler.jit import compiled, inlined, lean

# The sums of one call have at most this many entries, which bounds its memory.
ROOM = 10**6
# A larger coefficient does not fit a sparse row.
_LARGEST_ENTRY = 2**31 - 1


def rounded_sums(program: Program, sums: Sparse, divisor: np.ndarray, point: np.ndarray) -> Rows:
    """Add up rows of the program, divide and round, and return the resulting cuts.

    Each row of `sums` lists rows of the program with positive multipliers, and gives one cut. A
    coefficient is rounded up to a multiple of the divisor with the help of the column's lower
    bound, or down with the help of its upper bound. The direction is the one that weakens the cut
    less at `point`. Sums that exceed `ROOM` or could overflow are left out.
    """
    matrix = program.rows.matrix
    entries = sums.sums(matrix.lengths[sums.column])
    # No whole number that `_round` computes can leave 64 bits.
    sizes = sums._replace(value=np.abs(sums.value)).times(program.magnitudes)
    fits = sizes + divisor * entries * program.reach.max() < 2**62
    kept = np.flatnonzero(fits & (entries.cumsum() <= ROOM))
    sums, divisor, room = sums.take(kept), divisor[kept], int(entries[kept].sum())
    cuts = Sparse(np.zeros_like(sums.first), np.empty(room, np.int32), np.empty(room, np.int32))
    demand = sums.sums(sums.value * program.rows.demand[sums.column])
    total = np.zeros(len(point), dtype=np.int64)
    compiled(_round)(matrix, program.bounds, sums, divisor, point, total, cuts, demand)
    end = cuts.first[-1]
    premises = sparse(sums.lengths, program.serial[sums.column], sums.value)
    return Rows(Sparse(cuts.first, cuts.column[:end], cuts.value[:end]), demand, premises, divisor)


@lean
def _round(
    matrix: Sparse,
    bounds: np.ndarray,
    sums: Sparse,
    divisors: np.ndarray,
    point: np.ndarray,
    total: np.ndarray,
    cuts: Sparse,
    demand: np.ndarray,
) -> None:
    """Compute the cuts. `total` is zero between cuts, and `demand` starts as that of the sums.

    A cut with a coefficient that is too large becomes 0 >= 0, which no point violates.
    """
    for cut in range(len(divisors)):
        divisor, start = divisors[cut], cuts.first[cut]
        end, fits = start, True
        for place in range(start, _add_up(matrix, sums, cut, total, cuts)):
            column = cuts.column[place]
            quotient, rest = total[column] // divisor, total[column] % divisor
            lower, upper, total[column] = bounds[LOWER, column], bounds[UPPER, column], 0
            below, above = point[column] - lower, upper - point[column]
            if lower == upper or rest * above < (divisor - rest) * below:
                demand[cut] -= rest * upper
            elif rest:
                quotient += 1
                demand[cut] += (divisor - rest) * lower
            if quotient:
                cuts.column[end], cuts.value[end] = column, quotient
                end, fits = end + 1, fits and abs(quotient) <= _LARGEST_ENTRY
        cuts.first[cut + 1] = end if fits else start
        demand[cut] = -(-demand[cut] // divisor) if fits else 0


@inlined
def _add_up(matrix: Sparse, sums: Sparse, cut: int, total: np.ndarray, cuts: Sparse) -> int:
    """Add a sum's rows to `total`, list their columns in the cut's place, and return the end."""
    end = cuts.first[cut]
    for term in range(sums.first[cut], sums.first[cut + 1]):
        row = sums.column[term]
        for place in range(matrix.first[row], matrix.first[row + 1]):
            total[matrix.column[place]] += sums.value[term] * matrix.value[place]
            cuts.column[end] = matrix.column[place]
            end += 1
    return end
