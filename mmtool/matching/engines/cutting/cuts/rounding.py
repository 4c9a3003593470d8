"""Chvatal-Gomory cuts from their derivations, so that a separator cannot make an invalid one."""

from __future__ import annotations

import numpy as np

from mmtool.matching.engines.cutting.program import Program, Rows
from mmtool.mip.sparse import Sparse, sparse
from mmtool.runtime.jit import compiled, lean


def rounded_sums(program: Program, sums: Sparse, divisor: np.ndarray, point: np.ndarray) -> Rows:
    """Return a cut for each of the `sums`, which list rows of the program and positive multipliers.

    A coefficient goes up to a multiple of the divisor by z >= 0, or down by z <= 1, whichever
    weakens the cut less at the `point`.
    """
    matrix = program.rows.matrix
    room = int(np.diff(matrix.first)[sums.column].sum())
    cuts = Sparse(np.zeros_like(sums.first), np.empty(room, np.int32), np.empty(room, np.int32))
    demand = sums.sums(sums.value * program.rows.demand[sums.column])
    total = np.zeros(len(point), dtype=np.int64)
    compiled(_round)(matrix, sums, divisor, point, total, cuts, demand)
    end = cuts.first[-1]
    premises = sparse(np.diff(sums.first), program.serial[sums.column], sums.value)
    return Rows(Sparse(cuts.first, cuts.column[:end], cuts.value[:end]), demand, premises, divisor)


@lean
def _round(
    matrix: Sparse,
    sums: Sparse,
    divisors: np.ndarray,
    point: np.ndarray,
    total: np.ndarray,
    cuts: Sparse,
    demand: np.ndarray,
) -> None:
    """`total` is zero between cuts. `demand` comes as that of the sums."""
    end = 0
    for cut in range(len(divisors)):
        divisor, start = divisors[cut], end
        listed = start
        for term in range(sums.first[cut], sums.first[cut + 1]):
            row = sums.column[term]
            for place in range(matrix.first[row], matrix.first[row + 1]):
                total[matrix.column[place]] += sums.value[term] * matrix.value[place]
                cuts.column[listed] = matrix.column[place]
                listed += 1
        for place in range(start, listed):
            column = cuts.column[place]
            quotient, rest = total[column] // divisor, total[column] % divisor
            total[column] = 0
            if rest * (1 - point[column]) < (divisor - rest) * point[column]:
                demand[cut] -= rest
            elif rest:
                quotient += 1
            if quotient:
                cuts.column[end], cuts.value[end] = column, quotient
                end += 1
        cuts.first[cut + 1], demand[cut] = end, -(-demand[cut] // divisor)
