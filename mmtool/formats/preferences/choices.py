"""This module reads a sheet with a row for each person, and columns for what they choose.

The people are the left side of the graph. Each edge has a `rank`, from 1.
"""

from __future__ import annotations

import numpy as np

from mmtool.formats.errors import FormatError, ambiguity, excerpt
from mmtool.formats.options import Options
from mmtool.formats.preferences import forms
from mmtool.formats.records import Records, two_sides
from mmtool.formats.text import headers
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.quoting import MISSING
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

_NOTHING = {text.lower() for text in MISSING} | {"-", "--", "no preference", "no choice"}


def read(text: Text, options: Options) -> Records:
    """Read the rows as choices, whatever their columns are called."""
    rows = table_rows(text)
    if not len(rows):
        raise FormatError("the file holds only comments")
    place = None if options.header is False else forms.header_place(rows)
    return from_rows(headers.below_title(rows, place or 0, text), text, options)


def from_rows(rows: Rows, text: Text, options: Options) -> Records:
    """Read the rows. Without names for the choices, all columns after the first are choices."""
    form = None if options.header is False else forms.form_of(rows.row(0), rows[1:])
    if form is None:
        rows = rows[1:] if _has_header(rows, text, options) else rows
        form, keys = forms.Form(list(range(1, int(rows.widths.max(initial=1))))), [0]
    else:
        header = rows.row(0)
        rows = headers.without_repeated_header(rows[1:], header, text)
        rows.refuse(rows.widths > len(header), "{} has more cells than the header")
        keys = forms.full_name(header) or [forms.person_column(header, form.places, rows)]
        others = [name for k, name in enumerate(header) if name and k not in {*keys, *form.places}]
        ignored = f"; ignored {', '.join(map(excerpt, others[:8]))}" if others else ""
        person = excerpt(" ".join(header[key] for key in keys))
        text.note(f"read as each {person} against {len(form.places)} columns of choices{ignored}")
    people = _people(rows, keys)
    cells, owners, positions = _filled_cells(rows, form.places)
    texts, codes = cells.distinct()
    if form.alternatives is None:
        chosen, heads, ranks = texts, codes, positions + 1
    else:
        stated = np.array([(forms.rank_in(cell) or ("", 0))[1] for cell in texts], np.int64)
        cells.refuse(stated[codes] == 0, "expected a rank such as 2 or 2nd, not {}")
        chosen, heads, ranks = form.alternatives, positions, stated[codes]
    if options.format is None and not options.two_sided:
        _refuse_mutual_choices(people, chosen)
    records = two_sides(people, chosen, np.column_stack([owners, heads]))
    records.values["rank"] = Fields.of_counts(ranks)
    return records


def _has_header(rows: Rows, text: Text, options: Options) -> bool:
    """Say whether the first row is a header. By default it is if no other row has its choices."""
    if options.header is not None or len(rows) < 2:
        return bool(options.header)
    is_header = set(rows.row(0)[1:]).isdisjoint(rows[1:].cells()[0].distinct()[0])
    if is_header:
        text.note(f"took {rows.shown(0)} as column names (--no-header: a person)")
    return is_header


def _people(rows: Rows, keys: list[int]) -> list[str]:
    rows.refuse(rows.column(keys[0]).missing, "the row {} does not say who chooses")
    parts = zip(*(rows.column(key).texts() for key in keys), strict=True)
    people = Fields.of([" ".join(part).strip() for part in parts], rows.column(0).all_lines())
    labels, codes = people.distinct()
    people.refuse(codes != np.arange(len(rows)), "{} has a second row; remove or rename one")
    return labels


def _filled_cells(rows: Rows, places: list[int]) -> tuple[Fields, np.ndarray, np.ndarray]:
    """Return the cells that hold a choice, their rows, and their positions among the `places`.

    If some row has 0 twice, then 0 means "no choice" in every row.
    """
    cells, owners, columns = rows.cells()
    position = np.full(max(int(rows.widths.max(initial=0)), *places, 0) + 1, -1)
    position[places] = np.arange(len(places))
    texts, codes = cells.distinct()
    is_filled = ~np.array([text.lower() in _NOTHING for text in texts], dtype=bool)[codes]
    is_filled &= position[columns] >= 0
    if "0" in texts:
        is_zero = is_filled & (codes == texts.index("0"))
        is_filled &= ~is_zero | (np.bincount(owners[is_zero]).max(initial=0) < 2)
    return cells[is_filled], owners[is_filled], position[columns[is_filled]]


def _refuse_mutual_choices(people: list[str], chosen: list[str]) -> None:
    """Refuse a sheet in which people mostly choose each other, as it may be one graph.

    Numbers are exempt, because the two sides may well be numbered alike.
    """
    shared = set(people).intersection(chosen)
    if 2 * len(shared) > len(chosen) and not all(map(is_number, shared)):
        readings = {
            "--two-sided": "those who choose, against those who are chosen",
            "--format adjlist --header": "one graph of people, if the sheet has no other columns",
        }
        raise ambiguity(f"{excerpt(min(shared))} both chooses and is chosen", readings)
