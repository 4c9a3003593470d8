"""Compiled loops that write sums of rows as the `pol` steps of a proof. Row s is called `@s`."""

from __future__ import annotations

import numpy as np

from mmtool.matching.engines.cutting.program import Program, Rows
from mmtool.mip.sparse import Sparse
from mmtool.runtime.jit import compiled, inlined, lean

SPACE, AT, PLUS, MINUS, TIMES, NOT, ZERO, NEWLINE, X, Y = b" @+-*~0\nxy"
# No term takes more bytes: two numbers of 64 bits, and their signs and operators.
TERM_BYTES = 52


def spell_sum(multipliers: np.ndarray, serial: np.ndarray) -> bytes:
    """Return the sum of the rows; a negative multiplier takes `@-s`. It is empty if all are 0."""
    text = np.empty(TERM_BYTES * len(serial), dtype=np.uint8)
    return text[: compiled(_put_sum)(text, 0, multipliers, serial)].tobytes()


def spell_cuts(program: Program, cuts: Rows, numbers: np.ndarray) -> list[str]:
    """Return for each cut what is to be divided. `numbers` has that of each column's variable."""
    matrix, premises = program.rows.matrix, cuts.premises
    rows = np.searchsorted(program.serial, premises.column)
    terms = len(rows) + int(np.diff(matrix.first)[rows].sum()) + len(cuts.demand)
    text, total = np.empty(TERM_BYTES * terms, dtype=np.uint8), np.zeros_like(numbers)
    sums = Sparse(premises.first, rows.astype(np.int32), premises.value)
    naming = program.serial, numbers, program.component.edge_count
    end = compiled(_put_cuts)(text, matrix, sums, cuts.matrix, cuts.divisor, total, *naming)
    return text[:end].tobytes().decode().splitlines()


@inlined
def _put_sign(text: np.ndarray, end: int, sign: int) -> int:
    text[end], text[end + 1] = SPACE, sign
    return end + 2


@lean
def _put_number(text: np.ndarray, end: int, number: int) -> int:
    digits, rest = 1, number // 10
    while rest:
        digits, rest = digits + 1, rest // 10
    for place in range(end + digits - 1, end - 1, -1):
        text[place], number = ZERO + number % 10, number // 10
    return end + digits


@lean
def _put_factor(text: np.ndarray, end: int, factor: int) -> int:
    if factor == 1:
        return end
    text[end] = SPACE
    return _put_sign(text, _put_number(text, end + 1, factor), TIMES)


@lean
def _put_sum(text: np.ndarray, end: int, multipliers: np.ndarray, serial: np.ndarray) -> int:
    """The additions form a balanced tree: the stack holds a sum for each bit of `count`."""
    count = 0
    for row in range(len(serial)):
        if multipliers[row]:
            end = _put_sign(text, end, AT)
            if multipliers[row] < 0:
                text[end], end = MINUS, end + 1
            end = _put_factor(text, _put_number(text, end, serial[row]), abs(multipliers[row]))
            carries, count = count, count + 1
            while carries & 1:
                end, carries = _put_sign(text, end, PLUS), carries >> 1
    while count & (count - 1):
        end, count = _put_sign(text, end, PLUS), count & (count - 1)
    return end


@lean
def _put_cuts(
    text: np.ndarray,
    matrix: Sparse,
    sums: Sparse,
    cuts: Sparse,
    divisors: np.ndarray,
    total: np.ndarray,
    serial: np.ndarray,
    numbers: np.ndarray,
    edge_count: int,
) -> int:
    """Where a cut has rounded a coefficient down, z <= 1 is added. `total` is 0 between cuts."""
    end = 0
    for cut in range(len(divisors)):
        for term in range(sums.first[cut], sums.first[cut + 1]):
            row = sums.column[term]
            end = _put_number(text, _put_sign(text, end, AT), serial[row])
            end = _put_factor(text, end, sums.value[term])
            if term > sums.first[cut]:
                end = _put_sign(text, end, PLUS)
            for place in range(matrix.first[row], matrix.first[row + 1]):
                total[matrix.column[place]] += sums.value[term] * matrix.value[place]
        for place in range(cuts.first[cut], cuts.first[cut + 1]):
            total[cuts.column[place]] -= divisors[cut] * cuts.value[place]
        for term in range(sums.first[cut], sums.first[cut + 1]):
            row = sums.column[term]
            for place in range(matrix.first[row], matrix.first[row + 1]):
                column = matrix.column[place]
                if total[column] > 0:
                    end = _put_sign(text, end, NOT)
                    text[end] = X if column < edge_count else Y
                    end = _put_number(text, end + 1, numbers[column])
                    end = _put_sign(text, _put_factor(text, end, total[column]), PLUS)
                total[column] = 0
        text[end], end = NEWLINE, end + 1
    return end
