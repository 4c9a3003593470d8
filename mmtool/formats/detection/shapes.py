"""Telling what plain rows hold: edges, a table, lists of neighbours, or people's choices.

A *table* is an adjacency matrix. Its *margins* are the names above and beside its entries, and its
*corner* is the cell at the top left.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mmtool.formats.errors import FormatError, ambiguity, excerpt
from mmtool.formats.graphs import adjlist
from mmtool.formats.options import Options
from mmtool.formats.preferences import forms
from mmtool.formats.text import headers, margins, names
from mmtool.formats.text.numbers import are_numbers, is_number
from mmtool.formats.text.quoting import BLANK
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

_SAMPLE = 200


def shape_of(everything: Rows, text: Text, options: Options) -> tuple[str, Rows]:
    """Return the name of the reader, and the rows that it gets, which leave out any title."""
    notes: list[str] = []
    rows = headers.without_title(everything, replace(text, note=notes.append), options)
    reader, is_open = "edgelist", options.format is None
    if options.ends is None and not (is_open and headers.read_comments(text).announce_list()):
        if options.header is not False and (place := forms.header_place(everything)) is not None:
            return "choices", headers.below_title(everything, place, text)
        if _is_table(margins.without_size(rows), options):
            reader = "table"
        elif is_open and _is_adjacency(everything, options):
            text.note("read as an adjacency list (--format edgelist: one edge on each line)")
            return "adjlist", everything
        if is_open:
            _refuse_wide_margins(rows)
    for note in notes:
        text.note(note)
    return reader, rows


def _is_table(rows: Rows, options: Options) -> bool:
    """Say whether these rows are a table of entries and not a list of edges."""
    if len(rows) < 2 or rows.widths[:_SAMPLE].max() < 3:
        return False
    top, body = rows.row(0), rows[1:_SAMPLE]
    if rows.fields.delimiter == BLANK and body.widths.max() == 1:
        return False
    if margins.has_numbered_columns(rows, options):
        return True
    if all(map(is_number, top)) and are_numbers(body.column(0)).all():
        # Blanks hide the empty corner above the numbers of the rows.
        is_square = len(rows) == len(top) + 1 > 3 and margins.lacks_corner(rows)
        has_margins = is_square and top == rows[1:].column(0).texts()
        return not options.header and (has_margins or margins.is_bare_matrix(rows))
    cells, _, columns = body.cells()
    entries, codes = cells[columns > 0].distinct()
    usable = ~np.array(list(map(margins.is_name, entries)), dtype=bool)[codes]
    # An empty corner or many columns speak for a table. A few bad cells are then faults to report.
    if usable.sum() < len(usable) * (0.75 if not top[0] else 0.9 if len(top) > 4 else 1):
        return False
    if len(rows) <= len(top) + 1:
        if sorted(rows[1:].column(0).texts()) in (sorted(top[1:]), sorted(top)):
            return True
        if margins.has_only_column_names(rows) and not names.end_columns(top):
            return margins.is_bare_matrix(rows[1:])
    return _has_named_margins(top, body, binary=set(entries) <= {"0", "1", ""})


def _has_named_margins(top: list[str], body: Rows, binary: bool) -> bool:
    """Say whether the top row and the first column look like the names of a table.

    `binary` says that every entry is 0, 1 or empty.
    """
    is_list = names.end_columns(top) or names.find(top[1:], names.CAPACITY + names.WEIGHT)
    if is_list and len(top) < 8:
        return False
    named_rows = not are_numbers(body.column(0)).any()
    if not top[0]:  # Otherwise pandas has numbered the rows of a list.
        return named_rows or binary or len(top) > 4
    distinct_rows = not body.column(0).has_repeats()
    return not any(map(is_number, top)) and (
        (binary and len(top) > 3) or (named_rows and distinct_rows)
    )


def _refuse_wide_margins(rows: Rows) -> None:
    """Refuse a table that has several rows of names above it, or several columns beside it.

    The entries of a table have many zeros, unlike the numbers that follow an edge in a list.
    """
    width = int(rows.widths[:_SAMPLE].max(initial=0))
    if len(rows) < 3 or width < 4:
        return
    table = [row + [""] * (width - len(row)) for row in map(rows.row, range(min(len(rows), 50)))]
    is_worded = [not all(map(margins.is_entry, row[-2:])) for row in table]
    depth = max((k + 1 for k in range(min(len(table) - 2, 8)) if is_worded[k]), default=0)
    body = table[depth:]
    if not depth or any(is_worded[depth:]) or any(map(names.named_ends, table[:depth])):
        return
    columns = list(zip(*body, strict=True))
    named = [k for k, own in enumerate(columns) if 2 * sum(map(margins.is_entry, own)) < len(own)]
    start = max(named, default=0) + 1
    if named == [1] and all(map(str.isdecimal, columns[0])) and len(set(columns[0])) == len(body):
        named = [0, 1]  # The rows have numbers before their names.
    entries = [cell for row in body for cell in row[start:]]
    if 6 * sum(map(margins.is_no_edge, entries)) < len(entries):
        return
    tops = (list(filter(None, row[start:])) for row in table[:depth])
    if sum(all(map(margins.is_name, cells)) for cells in tops if cells) > 1:
        cause = "this table has several rows of names in its top margin; keep only one of them"
        raise FormatError(cause, rows.line(depth - 1))
    if len(named) < 2 or depth > 1:
        return
    top, (first, second) = table[0], named[:2]
    has_key = any(len(set(columns[place])) == len(body) for place in named)
    is_one_set = not set(columns[first]).isdisjoint(columns[second])
    has_ends = names.end_columns(top) and names.node_key(top) is None
    is_list = is_one_set or has_ends or names.twins(top[:2])
    if has_key and not is_list and not names.find_word(top, names.CAPACITY + names.WEIGHT):
        example = f"{excerpt(body[0][first])} to {excerpt(body[0][second])}"
        readings = {
            "--format table": f"a table with {len(named)} columns of names in its margin",
            f"--ends {first + 1},{second + 1}": f"a list of edges, such as {example}",
        }
        raise ambiguity("this could be a table or a list", readings, rows.line(0))


def _is_adjacency(rows: Rows, options: Options) -> bool:
    """Say whether these rows are better read as neighbours than as edges with numbers.

    No vertex may start two rows. If the lengths of the rows vary widely, that is enough. If they
    vary a little, each neighbour must start a row too. Rows of one length look just like edges with
    numbers, so each vertex must also be listed by all its neighbours.
    """
    if not len(rows) or options.header or options.weighted or options.wanted == "flow":
        return False
    if rows.widths.min() == rows.widths.max() < 3 or rows.column(0).missing.any():
        return False
    if headers.has_counts_on_two_lines(rows):
        return False
    if any(part.column(0).has_repeats() for part in (rows[:1000], rows)):
        return False
    records, lengths = adjlist.neighbours(rows), np.unique(rows.widths)
    if len(records.labels) > len(rows):
        varied = lengths[-1] > 3 and len(lengths) > 2
        return bool(varied) and not any(names.end_columns(rows.row(k)) for k in range(3))
    if len(lengths) > 1 and (lengths[-1] > 2 or (rows.widths == 1).sum() > 1):
        return True
    tails, heads = records.ends.T
    forth, back = np.sort(tails * len(rows) + heads), np.sort(heads * len(rows) + tails)
    return bool((tails != heads).all()) and np.array_equal(forth, back)
