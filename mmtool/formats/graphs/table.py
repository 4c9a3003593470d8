"""Adjacency and biadjacency tables, with or without names in their margins."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text import headers, margins, names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.quoting import BLANK, FAILED_CELLS
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

_TOTAL = re.compile(r"(grand|row|col|column)?(totals?|sums?)")
# Ecologists add such a row or column to a table of two kinds of species.
_TALLY = re.compile(r"(total)?(abundances?|frequency)(of.*)?|(number|num|no)of.+")
_SAMPLE = 200


def read(text: Text, options: Options) -> Records:
    """Read a table whatever its rows look like."""
    return from_rows(headers.without_title(table_rows(text), text, options), text, options)


def from_rows(rows: Rows, text: Text, options: Options) -> Records:
    """Read a table. An entry that is neither empty nor zero is an edge."""
    if not len(rows):
        raise FormatError("the file holds only comments")
    row_names, column_names, body, skip = _margins(margins.without_size(rows), options)
    width = int(body.widths[0]) if column_names is None else len(column_names) + skip
    body.refuse(body.widths > width, f"the row {{}} has more than {width} cells")
    _refuse_short_rows(body, width)
    is_one_set = set(row_names or ()) == set(column_names or ())
    top, bottom = _drop_totals(row_names, "row", is_one_set, text)
    left, right = _drop_totals(column_names, "column", is_one_set, text)
    body, skip, width = body[top : len(body) - bottom], skip + left, width - right
    cells, owners, columns = body.cells()
    inner = (columns >= skip) & (columns < width)
    present = margins.nonzero(cells[inner])
    ends = np.column_stack([owners[inner], columns[inner] - skip])[present].astype(np.int64)
    rights = list(Numbered(width)) if column_names is None else column_names
    lefts = row_names or (rights if len(body) == len(rights) else list(Numbered(len(body))))
    records = _join_margins(lefts, rights, ends, options)
    records.values = {"entries": cells[inner][present]}
    if {"NA", "N/A"} & {entry.upper() for entry in cells[inner][~present].distinct()[0]}:
        text.note("took each entry NA as no edge")
    shape = f"a {len(lefts)} x {len(rights)} table"
    sides = "rows against columns" if records.left is not None else "one graph (--two-sided: two)"
    text.note(f"read as {shape}, {sides}; --format edgelist reads a list of edges")
    return records


def _drop_totals(margin: list[str] | None, what: str, is_one_set: bool, text: Text) -> list[int]:
    """Remove names such as "Total" from both ends of a margin, and return how many from each."""
    dropped = [0, 0]
    for end in (-1,) if is_one_set else (-1, 0):
        while margin is not None and len(margin) > 1:
            name = names.normal(margin[end])
            is_total = _TOTAL.fullmatch(name) or (end and margin[end] == "All")
            if not (is_total or (_TALLY.fullmatch(name) and not is_one_set)):
                break
            text.note(f"skipped the {what} {excerpt(margin.pop(end))}")
            dropped[end] += 1
    return dropped


def _margins(rows: Rows, options: Options) -> tuple[list[str] | None, list[str] | None, Rows, int]:
    """Return the names of the rows and of the columns, where there are any, and the body.

    The last item counts the columns of names. If there are several, a row goes by all of them.
    """
    top = rows.row(0)
    lacks_corner = len(rows) > 1 and margins.lacks_corner(rows)
    bare = all(map(margins.is_entry, top)) and top[0] and not lacks_corner
    bare = bare and not margins.has_numbered_columns(rows, options)
    if options.header is False or (bare and not options.header):
        return None, None, rows, 0
    if len(rows) == 1:
        raise FormatError("the table has no rows below its header", rows.line(0))
    body, skip = rows[1:], 1
    if margins.has_only_column_names(rows):
        return None, _unique(top, rows.line(0)), body, 0
    while skip < len(top) - 1 and all(map(_is_name, body[:_SAMPLE].column(skip).texts())):
        skip += 1
    body.refuse(body.column(skip - 1).missing, "the row {} has no name")
    column_names = _unique(top[skip - lacks_corner :], rows.line(0))
    parts = zip(*(body.column(place).texts() for place in range(skip)), strict=True)
    row_names = Fields.of(
        [" ".join(filter(None, part)) for part in parts], body.column(0).all_lines()
    )
    texts, codes = row_names.distinct()
    row_names.refuse(codes != np.arange(len(body)), "a second row is named {}")
    return texts, column_names, body, skip


def _is_name(cell: str) -> bool:
    return not (margins.is_entry(cell) or cell in FAILED_CELLS)


def _unique(column_names: list[str], line: int) -> list[str]:
    for name, count in Counter(column_names).items():
        if count > 1 or not name:
            cause = f"{count} columns are named {excerpt(name)}" if name else "a column has no name"
            raise FormatError(cause, line)
    return column_names


def _refuse_short_rows(body: Rows, width: int) -> None:
    """Empty cells may end a row, but their delimiters must be there."""
    short = body[body.widths < width]
    cut = np.ones(len(short), dtype=bool)
    if body.fields.delimiter != BLANK:
        fields = body.fields
        for place, (first, filled) in enumerate(zip(short.firsts, short.widths, strict=True)):
            start = fields.stops[first + filled - 1]
            rest = fields.data[start : fields.data.index(b"\n", start)].decode()
            cut[place] = filled + rest.count(str(fields.delimiter)) < width
    short.refuse(cut, f"the row {{}} has fewer than {width} cells")


def _join_margins(
    lefts: list[str], rights: list[str], ends: np.ndarray, options: Options
) -> Records:
    """Make one vertex set if the rows and the columns have the same names, and two otherwise."""
    cut = len(lefts) < len(rights) and lefts == rights[: len(lefts)] and not is_number(lefts[0])
    if cut and not options.two_sided:
        missing = f"the column {excerpt(rights[len(lefts)])} has no row"
        raise FormatError(f"{missing}; is the table cut short? (--two-sided reads it as it is)")
    if options.two_sided or len(lefts) != len(rights):
        return two_sides(lefts, rights, ends)
    if set(lefts) == set(rights):
        place = {name: row for row, name in enumerate(lefts)}
        ends[:, 1] = np.array([place[name] for name in rights], np.int64)[ends[:, 1]]
    elif not all(map(_same_to_r, lefts, rights)):
        return two_sides(lefts, rights, ends)
    return Records(lefts, ends, directed=None, in_matrix=True)


def _same_to_r(row_name: str, column_name: str) -> bool:
    """R rewrites column names: "New York" as "New.York", and "1" as "X1" or "V1"."""
    plain = re.sub(r"\W", ".", row_name)
    return column_name in (row_name, plain, "X" + plain, "V" + plain)
