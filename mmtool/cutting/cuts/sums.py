"""Compiled separators write here the sums of rows that they propose for rounding."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.cuts.finder import Request
from mmtool.cutting.cuts.rounding import ROOM, rounded_sums
from mmtool.cutting.program import Rows
from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.jit import inlined

# Places in `Sums.tally`.
COUNT, END, STEPS = 0, 1, 2


class Sums(NamedTuple):
    """A buffer of proposed sums, each with its divisor and its expected violation.

    Each row of `terms` is one sum, and lists rows of the program with their multipliers. A sum that
    does not fit into the buffer is dropped.
    """

    terms: Sparse
    divisor: np.ndarray
    violation: np.ndarray
    tally: np.ndarray


def new_sums(request: Request) -> Sums:
    """Make room for far more sums than cuts are wanted, since a separator repeats itself."""
    count = min(50 * request.most, ROOM)
    terms = Sparse(
        np.zeros(count + 1, np.int32), np.empty(ROOM, np.int32), np.empty(ROOM, np.int32)
    )
    return Sums(terms, np.zeros(count, np.int64), np.zeros(count), np.zeros(3, np.int64))


def best_cuts(request: Request, sums: Sums) -> tuple[Rows, int]:
    """Round the sums of most violation per term. Return the cuts, and the separator's steps."""
    count = sums.tally[COUNT]
    merit = sums.violation[:count] / np.diff(sums.terms.first[: count + 1])
    best = np.argsort(-merit, kind="stable")[: 2 * request.most]
    cuts = rounded_sums(request.program, sums.terms.take(best), sums.divisor[best], request.point)
    return cuts, int(sums.tally[STEPS])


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
