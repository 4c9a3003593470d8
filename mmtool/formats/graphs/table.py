"""Adjacency and biadjacency tables, with or without names in their margins."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text import headers, names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import are_numbers, is_number
from mmtool.formats.text.quoting import BLANK
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

_NO_EDGE = re.compile(r"[-+]?(0+[.,]?0*|[.,]0+)(e[-+]?\d+)?|false|no|na|n/a|-|\.|", re.I)
_ONE = re.compile(r"1([.,]0*(e\+0+)?)?")
_MARK = re.compile(r"true|yes|x", re.I)
_TOTALS = ("total", "totals", "sum", "grandtotal")
_SAMPLE = 200


def recognises(rows: Rows, options: Options) -> bool:
    """Say whether these rows are a table of entries and not a list of edges."""
    rows = _without_size(rows)
    if len(rows) < 2 or rows.widths[:_SAMPLE].max() < 3:
        return False
    top, body = rows.row(0), rows[1:_SAMPLE]
    if rows.fields.delimiter == BLANK and body.widths.max() == 1:
        return False
    if _has_numbered_columns(rows, options):
        return True
    if all(map(is_number, top)) and are_numbers(body.column(0)).all():
        return not options.header and (_is_bare_matrix(rows) or _has_numbered_margins(rows))
    cells, _, columns = body.cells()
    entries, codes = cells[columns > 0].distinct()
    usable = np.array(list(map(_is_entry, entries)), dtype=bool)[codes]
    # In what is plainly a table, a few bad cells are faults to report.
    if usable.sum() < len(usable) * (0.75 if not top[0] else 0.9 if len(top) > 4 else 1):
        return False
    if len(rows) <= len(top) + 1:
        if sorted(rows[1:].column(0).texts()) in (sorted(top[1:]), sorted(top)):
            return True
        if _has_only_column_names(rows) and not names.end_columns(top):
            return _is_bare_matrix(rows[1:])
    return _has_named_margins(top, body, binary=set(entries) <= {"0", "1", ""})


def _has_named_margins(top: list[str], body: Rows, binary: bool) -> bool:
    is_list = names.end_columns(top) or names.find(top[1:], names.CAPACITY + names.WEIGHT)
    if is_list and len(top) < 8:
        return False
    named_rows = not are_numbers(body.column(0)).any()
    if not top[0]:  # else pandas has numbered the rows of a list
        return named_rows or binary or len(top) > 4
    distinct_rows = not body.column(0).has_repeats()
    return not any(map(is_number, top)) and (
        (binary and len(top) > 3) or (named_rows and distinct_rows)
    )


def _without_size(rows: Rows) -> Rows:
    """Drop a first line that gives the size of the matrix below it."""
    if len(rows) < 4 or rows.widths[0] > 2 or not _is_bare_matrix(rows[1:]):
        return rows
    height, width = str(len(rows) - 1), str(rows.widths[1])
    sizes = [[height, width], [height]] if height == width else [[height, width]]
    return rows[1:] if rows.widths[1] > 2 and rows.row(0) in sizes else rows


def _is_entry(text: str) -> bool:
    return is_number(text) or bool(_NO_EDGE.fullmatch(text) or _MARK.fullmatch(text))


def _is_bare_matrix(rows: Rows) -> bool:
    """Numbers are a matrix if all are 0 or 1, square with no diagonal, or wide and sparse."""
    width, sample = int(rows.widths[0]), rows[:_SAMPLE]
    cells, owners, columns = sample.cells()
    texts, codes = cells.distinct()
    if all(_NO_EDGE.fullmatch(text) or _ONE.fullmatch(text) for text in texts):
        return width > 3 or len(rows) > 2
    if (sample.widths[:-1] != width).any() or not all(map(_is_entry, texts)):
        return False
    zero = np.array([bool(_NO_EDGE.fullmatch(text)) for text in texts])[codes]
    if len(rows) == width and zero[owners == columns].all():
        return True
    return width > 4 and bool(zero.mean() > 0.3 and zero[columns == 1].mean() > 0.2)


def _has_numbered_margins(rows: Rows) -> bool:
    """Blanks hide the empty corner above the row numbers."""
    return (
        len(rows) == rows.widths[0] + 1 > 3
        and _lacks_corner(rows)
        and (rows.row(0) == rows[1:].column(0).texts())
    )


def _has_numbered_columns(rows: Rows, options: Options) -> bool:
    """Say whether a first row `0 1 2 ...` or `1 2 3 ...` stands above a bare matrix."""
    top = rows.row(0)
    if options.header is False or len(top) < 3 or len(rows) < 3:
        return False
    numbered = top in (list(Numbered(len(top), first)) for first in (0, 1))
    return numbered and _has_only_column_names(rows) and _is_bare_matrix(rows[1:])


def _lacks_corner(rows: Rows) -> bool:
    return bool(rows.row(0)[0]) and rows.widths[1:].max() == rows.widths[0] + 1


def _has_only_column_names(rows: Rows) -> bool:
    """The first column holds entries if the block is square, or if it repeats 0 and 1."""
    top, first = rows.row(0), rows[1:].column(0)
    if not top[0] or (rows.widths != len(top)).any() or not are_numbers(first).all():
        return False
    return len(first) == len(top) or (len(first) > 2 and set(first.distinct()[0]) <= {"0", "1"})


def read(text: Text, options: Options) -> Records:
    """Read a table whatever its rows look like."""
    return from_rows(headers.without_title(table_rows(text), text, options), text, options)


def from_rows(rows: Rows, text: Text, options: Options) -> Records:
    """Read a table. An entry that is neither empty nor zero is an edge."""
    if not len(rows):
        raise FormatError("the file holds only comments")
    row_names, column_names, body = _margins(_without_size(rows), options)
    skip = int(row_names is not None)
    width = int(body.widths[0]) if column_names is None else len(column_names) + skip
    body.refuse(body.widths > width, f"the row {{}} has more than {width} cells")
    _refuse_short_rows(body, width)
    body = body[:-1] if _drop_total(row_names, "row", text) else body
    width -= _drop_total(column_names, "column", text)
    cells, owners, columns = body.cells()
    inner = (columns >= skip) & (columns < width)
    present = nonzero(cells[inner])
    ends = np.column_stack([owners[inner][present], columns[inner][present] - skip]).astype(
        np.int64
    )
    rights = list(Numbered(width)) if column_names is None else column_names
    lefts = row_names or (rights if len(body) == width else list(Numbered(len(body))))
    records = _join_margins(lefts, rights, ends, options)
    records.values = {"entries": cells[inner][present]}
    if {"NA", "N/A"} & {entry.upper() for entry in cells[inner][~present].distinct()[0]}:
        text.note("took each entry NA as no edge")
    shape = f"a {len(lefts)} x {len(rights)} table"
    sides = "rows against columns" if records.left is not None else "one graph (--two-sided: two)"
    text.note(f"read as {shape}, {sides}; --format edgelist reads a list of edges")
    return records


def _drop_total(margin: list[str] | None, what: str, text: Text) -> bool:
    """Remove a last name such as "Total", and say whether there was one."""
    if margin is None or len(margin) < 2 or names.normal(margin[-1]) not in _TOTALS:
        return False
    text.note(f"skipped the {what} {excerpt(margin.pop())}")
    return True


def nonzero(entries: Fields) -> np.ndarray:
    """Say which entries of a matrix are edges."""
    texts, codes = entries.distinct()
    known = np.array([_is_entry(text) for text in texts], dtype=bool)
    entries.refuse(~known[codes], "the entry {} is not a finite number")
    return np.array([not _NO_EDGE.fullmatch(text) for text in texts], dtype=bool)[codes]


def _margins(rows: Rows, options: Options) -> tuple[list[str] | None, list[str] | None, Rows]:
    """Return the names of the rows and of the columns, where there are any, and the body."""
    top = rows.row(0)
    bare = all(map(_is_entry, top)) and top[0] and not (len(rows) > 1 and _lacks_corner(rows))
    bare = bare and not _has_numbered_columns(rows, options)
    if options.header is False or (bare and not options.header):
        return None, None, rows
    if len(rows) == 1:
        raise FormatError("the table has no rows below its header", rows.line(0))
    body = rows[1:]
    if _has_only_column_names(rows):
        return None, _unique(top, rows.line(0)), body
    body.refuse(body.column(0).missing, "the row {} has no name")
    column_names = _unique(top if _lacks_corner(rows) else top[1:], rows.line(0))
    texts, codes = body.column(0).distinct()
    body.column(0).refuse(codes != np.arange(len(body)), "a second row is named {}")
    return texts, column_names, body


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
