"""Telling the entries of a table from the names in its *margins*: the top row and first column."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats.options import Options
from mmtool.formats.records import Numbered
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import are_numbers, is_number
from mmtool.formats.text.quoting import FAILED_CELLS
from mmtool.formats.text.rows import Rows

_NO_EDGE = re.compile(r"[-+]?(0+[.,]?0*|[.,]0+)(e[-+]?\d+)?|false|no|na|n/a|-|\.|", re.I)
_ONE = re.compile(r"1([.,]0*(e\+0+)?)?")
_MARK = re.compile(r"true|yes|x", re.I)
_SAMPLE = 200


def is_no_edge(text: str) -> bool:
    """Say whether an entry is empty, zero or the like."""
    return bool(_NO_EDGE.fullmatch(text))


def is_entry(text: str) -> bool:
    """Say whether a cell could be an entry, be it an edge or not."""
    return is_number(text) or is_no_edge(text) or bool(_MARK.fullmatch(text))


def is_name(text: str) -> bool:
    """Say whether a cell is neither an entry nor a formula that failed to give one."""
    return not (is_entry(text) or text in FAILED_CELLS)


def nonzero(entries: Fields) -> np.ndarray:
    """Say which entries of a matrix are edges."""
    texts, codes = entries.distinct()
    known = np.array([is_entry(text) for text in texts], dtype=bool)
    entries.refuse(~known[codes], "the entry {} is not a finite number")
    return np.array([not is_no_edge(text) for text in texts], dtype=bool)[codes]


def without_size(rows: Rows) -> Rows:
    """Drop a first line that gives the size of the matrix below it."""
    if len(rows) < 4 or rows.widths[0] > 2 or rows.widths[1] < 3 or not is_bare_matrix(rows[1:]):
        return rows
    height, width = str(len(rows) - 1), str(rows.widths[1])
    sizes = [[height, width], [height]] if height == width else [[height, width]]
    return rows[1:] if rows.row(0) in sizes else rows


def is_bare_matrix(rows: Rows) -> bool:
    """Say whether the rows are a matrix without margins.

    They are if all entries are 0 or 1, if they form a square with zeros on its diagonal, or if they
    are wide and have many zeros.
    """
    width, sample = int(rows.widths[0]), rows[:_SAMPLE]
    cells, owners, columns = sample.cells()
    texts, codes = cells.distinct()
    if all(is_no_edge(text) or _ONE.fullmatch(text) for text in texts):
        return width > 3 or len(rows) > 2
    if (sample.widths[:-1] != width).any() or not all(map(is_entry, texts)):
        return False
    zero = np.array(list(map(is_no_edge, texts)))[codes]
    if len(rows) == width and zero[owners == columns].all():
        return True
    return width > 4 and bool(zero.mean() > 0.3 and zero[columns == 1].mean() > 0.2)


def has_numbered_columns(rows: Rows, options: Options) -> bool:
    """Say whether a first row `0 1 2 ...` or `1 2 3 ...` stands above a bare matrix."""
    top = rows.row(0)
    if options.header is False or len(top) < 3 or len(rows) < 3:
        return False
    numbered = top in (list(Numbered(len(top), first)) for first in (0, 1))
    return numbered and has_only_column_names(rows) and is_bare_matrix(rows[1:])


def lacks_corner(rows: Rows) -> bool:
    """Say whether the header has no cell above the names of the rows."""
    return bool(rows.row(0)[0]) and rows.widths[1:].max() == rows.widths[0] + 1


def has_only_column_names(rows: Rows) -> bool:
    """Say whether a table names its columns but not its rows.

    The first column must hold numbers. They are entries if the block is square, or all are 0 or 1.
    """
    top, first = rows.row(0), rows[1:].column(0)
    if not top[0] or (rows.widths != len(top)).any() or not are_numbers(first).all():
        return False
    return len(first) == len(top) or (len(first) > 2 and set(first.distinct()[0]) <= {"0", "1"})
