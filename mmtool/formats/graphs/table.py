"""Adjacency and biadjacency tables, with or without names in their margins."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text import headers, margins, totals
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.quoting import BLANK
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

_SAMPLE = 200


def read(text: Text, options: Options) -> Records:
    """Read the file as a table, without checking that its rows have the shape of one."""
    return from_rows(headers.without_title(table_rows(text), text, options), text, options)


def from_rows(rows: Rows, text: Text, options: Options) -> Records:
    """Read a table. An entry that is neither empty nor zero is an edge."""
    if not len(rows):
        raise FormatError("the file holds only comments")
    row_names, column_names, body, skip = _margins(margins.without_size(rows), options)
    width = int(body.widths[0]) if column_names is None else len(column_names) + skip
    body.refuse(body.widths > width, f"the row {{}} has more than {width} cells")
    _refuse_short_rows(body, width)
    cells, owners, columns = body.cells()
    cells, places = (
        cells[columns >= skip],
        np.column_stack([owners, columns - skip])[columns >= skip],
    )
    texts, codes = cells.distinct()
    present = ~np.array(list(map(margins.is_no_edge, texts)), dtype=bool)[codes]
    if any(entry.upper() in ("NA", "N/A") for entry in texts):
        text.note("took each entry NA as no edge")
    cells, ends = cells[present], places[present].astype(np.int64)
    if row_names is not None and column_names is not None:
        cells, ends = _without_totals(cells, ends, (row_names, column_names), text)
    margins.nonzero(cells)  # This refuses the entries that are no numbers.
    rights = list(Numbered(width)) if column_names is None else column_names
    lefts = row_names or (rights if len(body) == len(rights) else list(Numbered(len(body))))
    records = _join_margins(lefts, rights, ends, options)
    records.values = {"entries": cells}
    shape = f"a {len(lefts)} x {len(rights)} table"
    sides = "rows against columns" if records.left is not None else "one graph (--two-sided: two)"
    text.note(f"read as {shape}, {sides}; --format edgelist reads a list of edges")
    return records


def _without_totals(
    cells: Fields, ends: np.ndarray, margin_names: tuple[list[str], list[str]], text: Text
) -> tuple[Fields, np.ndarray]:
    """Return the entries outside the totals, and remove the names of those from the margins."""
    is_one_set = set(margin_names[0]) == set(margin_names[1])
    digits, places, valid = cells.decimals()
    numbers, kept = np.where(valid, digits / 10.0**places, np.nan), np.ones(len(ends), dtype=bool)
    spans = [
        totals.span_without_totals(margin, ends[:, axis], ends[:, 1 - axis], numbers, is_one_set)
        for axis, margin in enumerate(margin_names)
    ]
    if is_one_set and spans[0] != spans[1]:
        return cells, ends
    for axis, (margin, span) in enumerate(zip(margin_names, spans, strict=True)):
        for name in margin[: span.start] + margin[span.stop :]:
            text.note(f"skipped the {('row', 'column')[axis]} {excerpt(name)}, as a total")
        margin[:] = margin[span.start : span.stop]
        kept &= (ends[:, axis] >= span.start) & (ends[:, axis] < span.stop)
    return cells[kept], ends[kept] - [span.start for span in spans]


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
    while skip < len(top) - 1 and all(map(margins.is_name, body[:_SAMPLE].column(skip).texts())):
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


def _unique(column_names: list[str], line: int) -> list[str]:
    for name, count in Counter(column_names).items():
        if count > 1 or not name:
            cause = f"{count} columns are named {excerpt(name)}" if name else "a column has no name"
            raise FormatError(cause, line)
    return column_names


def _refuse_short_rows(body: Rows, width: int) -> None:
    """Refuse a row with too few cells. Empty cells at its end count if they have delimiters."""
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
    """Say whether R could have made this column name from the row name.

    R rewrites "New York" as "New.York", and "1" as "X1" or "V1".
    """
    plain = re.sub(r"\W", ".", row_name)
    return column_name in (row_name, plain, "X" + plain, "V" + plain)
