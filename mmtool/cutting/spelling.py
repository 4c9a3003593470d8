"""These compiled loops write sums of rows as the `pol` steps of a proof. Row s is called `@s`."""

from __future__ import annotations

import numpy as np

from mmtool.cutting.program import Program, Rows
from mmtool.cutting.sparse import Sparse, sparse
from mmtool.runtime.compiler.jit import compiled, inlined, lean

SPACE, AT, PLUS, MINUS, TIMES, NOT, ZERO, NEWLINE = b" @+-*~0\n"
# No term takes more bytes: two numbers of 64 bits or a number and a name, and their operators.
TERM_BYTES = 52


def spell_sum(multipliers: np.ndarray, serial: np.ndarray) -> bytes:
    """Return the text that adds up the rows with these multipliers, or nothing if all are 0.

    A negative multiplier uses `@-s`, the converse of equation s.
    """
    text = np.empty(TERM_BYTES * len(serial), dtype=np.uint8)
    return text[: compiled(_put_sum)(text, 0, multipliers, serial)].tobytes()


def spelled(names: list[str]) -> Sparse:
    """Return the letters of each name as a sparse row. No name may have more than 20."""
    lengths, letters = np.array(list(map(len, names))), "".join(names).encode()
    assert lengths.max() <= 20, "a term would outgrow its room"
    return sparse(lengths, np.frombuffer(letters, dtype=np.uint8), lengths[:0])


def spell_cuts(program: Program, cuts: Rows, names: Sparse) -> list[str]:
    """Return for each cut the text of its sum before division. `names` is from `spelled`."""
    matrix, premises = program.rows.matrix, cuts.premises
    rows = np.searchsorted(program.serial, premises.column)
    terms = len(rows) + int(matrix.lengths[rows].sum()) + len(cuts.demand)
    text, total = np.empty(TERM_BYTES * terms, dtype=np.uint8), np.zeros_like(program.cost)
    sums = Sparse(premises.first, rows.astype(np.int32), premises.value)
    naming = program.serial, names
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
    """Write a sum in postfix notation at `text[end:]`, and return the new end.

    The additions form a balanced tree. After `count` terms, the checker's stack holds one partial
    sum for each set bit of `count`.
    """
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
    names: Sparse,
) -> int:
    """Write one line with the sum of each cut, and return the length of the text.

    Where a cut has rounded a coefficient down, a multiple of z <= 1 is added to the sum. `total` is
    all 0 between cuts.
    """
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
                    for letter in range(names.first[column], names.first[column + 1]):
                        text[end], end = names.column[letter], end + 1
                    end = _put_sign(text, _put_factor(text, end, total[column]), PLUS)
                total[column] = 0
        text[end], end = NEWLINE, end + 1
    return end
