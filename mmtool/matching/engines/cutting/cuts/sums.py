"""Where compiled separators write the sums of rows that they propose for rounding."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.mip.sparse import Sparse
from mmtool.runtime.jit import inlined

# Places in `Sums.tally`.
COUNT, END, STEPS = 0, 1, 2


class Sums(NamedTuple):
    """Each row of `terms` lists rows and multipliers. A sum for which there is no room is lost."""

    terms: Sparse
    divisor: np.ndarray
    violation: np.ndarray
    tally: np.ndarray


def new_sums(count: int, room: int) -> Sums:
    """Make room for `count` sums with `room` terms in all."""
    terms = Sparse(
        np.zeros(count + 1, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)
    )
    return Sums(terms, np.zeros(count, np.int64), np.zeros(count), np.zeros(3, np.int64))


@inlined
def add_term(sums: Sums, row: int, multiplier: int) -> None:
    """Extend the sum that is being written."""
    end = sums.tally[END]
    if end < len(sums.terms.column):
        sums.terms.column[end], sums.terms.value[end] = row, multiplier
    sums.tally[END] += 1


@inlined
def close_sum(sums: Sums, divisor: int, violation: float) -> None:
    """End the sum that is being written."""
    count = sums.tally[COUNT]
    if count < len(sums.divisor) and sums.tally[END] <= len(sums.terms.column):
        sums.terms.first[count + 1] = sums.tally[END]
        sums.divisor[count], sums.violation[count] = divisor, violation
        sums.tally[COUNT] += 1
