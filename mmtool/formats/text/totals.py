"""Finding the rows and columns at the rim of a table that only hold totals of the others."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats.text import names

_TOTAL = re.compile(r"(grand|row|col|column)?(totals?|sums?)")
# Ecologists add such a row or column to a table of two kinds of species.
_TALLY = re.compile(r"total.+|(abundances?|frequency)(of.*)?|(number|num|no)of.+|n|samplesize")
# A table has no more totals than this at one end. The limit keeps the work linear.
_MOST = 5


def span_without_totals(
    margin: list[str], own: np.ndarray, across: np.ndarray, numbers: np.ndarray, is_one_set: bool
) -> range:
    """Return the range of rows that remain without the totals above and below them.

    `margin` has the names of the rows. The k-th nonzero entry is in row `own[k]` and column
    `across[k]`, and has the value `numbers[k]`. With `own` and `across` swapped, the same is done
    for columns. `is_one_set` says that the rows and the columns have the same names.

    A row is a total if it holds the sums of the others. So is a row with a name such as "Total" or
    "Abundance", if it has a number in nearly every column that has any.
    """
    span, width = range(len(margin)), int(across.max(initial=-1)) + 1
    for end in (-1,) if is_one_set else (-1, 0):
        for _ in range(min(_MOST, len(span) - 1)):
            is_own = own == span[end]
            is_other = (own >= span.start) & (own < span.stop) & ~is_own
            stated, sums = (np.bincount(across[k], numbers[k], width) for k in (is_own, is_other))
            addends = np.bincount(across[is_other], minlength=width)
            # The corner between two totals may be empty.
            inner = slice(None, -1 if width > 2 and not stated[-1] else None)
            is_sum = (addends[inner] > 1).sum() > 1 and np.allclose(stated[inner], sums[inner])
            name = names.normal(margin[span[end]])
            is_named = _TOTAL.fullmatch(name) or (_TALLY.fullmatch(name) and not is_one_set)
            is_full = is_own.sum() >= 0.75 * np.count_nonzero(addends)
            if not (is_sum or (is_named and is_full)):
                break
            span = span[:-1] if end else span[1:]
    return span
