"""Which columns of a list hold the two ends of its edges."""

from __future__ import annotations

import itertools
import re

import numpy as np

from mmtool.formats.errors import FormatError, Note, excerpt
from mmtool.formats.options import Options
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import are_numbers, is_value
from mmtool.formats.text.quoting import ARROWS, split_fields
from mmtool.formats.text.rows import Rows

Places = tuple[int, int]
_SAMPLE = 2000
_MAX_COMPARED = 6
_RELATIONS = {*ARROWS, "<-", "pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "to"}
_EDGE_NAME = re.compile(r"(.+?) \([^()]+\) (.+)")
_TIME = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*")


def layout(header: list[str], rows: Rows, options: Options, note: Note) -> tuple[list[str], Places]:
    """Return the header, aligned with the rows, and the columns of the two ends."""
    if header and (rows.widths == len(header) + 1).all() and _counts_rows(rows.column(0)):
        header = ["", *header]  # R leaves out the name of its row numbers
    if options.ends is not None:
        return header, _stated(options.ends, header, int(rows.widths.max()))
    if named := names.end_columns(header):
        return header, named
    if not header:
        places = _by_content(list(range(int(rows.widths[0]))), rows, options)
        if places != (0, 1) and rows.row(0)[1] not in ARROWS:
            note(f"took columns {places[0] + 1} and {places[1] + 1} as the ends (--ends A,B)")
        return header, places
    others = _candidates(header, rows)
    if len(others) < 2:
        if len(header) == 2 and (names.find(header, names.CAPACITY + names.WEIGHT)):
            raise FormatError(f"the columns {' and '.join(header)} are not the two ends of an edge")
        return header, (0, 1)
    places = _by_content(others, rows, options)
    if places != (0, 1) or any(not are_numbers(rows[:100].column(k)).all() for k in others[2:3]):
        ends = " and ".join(excerpt(header[place]) for place in places)
        note(f"took {ends} as the ends (--ends A,B names others)")
    return header, places


def _stated(ends: str, header: list[str], width: int) -> Places:
    known = {str(place + 1): place for place in range(width)}
    known |= {name.casefold(): place for place, name in reversed(list(enumerate(header)))}
    wanted = split_fields(ends, ",")
    for name in wanted:
        if name.casefold() not in known:
            held = ", ".join(header) or f"1 to {width}"
            raise FormatError(f"--ends names {excerpt(name)}, but the columns are: {held}")
    places = [header.index(name) if name in header else known[name.casefold()] for name in wanted]
    if len(set(places)) != 2 or len(places) != 2:
        raise FormatError(f"--ends A,B takes two different columns, not {excerpt(ends)}")
    return places[0], places[1]


def _counts_rows(column: Fields) -> bool:
    texts = column[:100].texts()
    return texts == [str(number) for number in range(1, len(texts) + 1)]


def _candidates(header: list[str], rows: Rows) -> list[int]:
    """Leave out the columns whose names say that they are something else."""
    numbers = {names.find(header, names.CAPACITY), names.find(header, names.WEIGHT)}
    others = [place for place, name in enumerate(header) if name and name not in numbers]
    starts_with_id = len(others) > 2 and names.is_identifier(header[others[0]])
    if starts_with_id and not rows.column(others[0]).has_repeats():
        others = others[1:]
    kept = [k for k in others if not (names.is_relation(header[k]) or names.is_date(header[k]))]
    return kept if len(kept) > 1 else others


def _by_content(places: list[int], rows: Rows, options: Options) -> Places:
    """Take the first two columns, unless others share their values and these do not."""
    if len(places) < 3:
        return (places[0], places[1]) if places[1:] else (0, 1)
    sample = rows[:_SAMPLE][rows.widths[:_SAMPLE] > places[2]]
    values = {k: set(sample.column(k).distinct()[0]) - {""} for k in places[:_MAX_COMPARED]}
    first, second, third = places[:3]
    if values[second] <= set(ARROWS):
        return first, third
    if options.format is not None or len(sample) < 2 or values[first] & values[second]:
        return first, second
    if all(map(_TIME.fullmatch, values[first])) and values[second] & values[third]:
        return second, third
    wordy = [k for k, held in values.items() if not all(map(is_value, held))]
    is_relation = values[second] <= _RELATIONS
    if second in wordy and first not in wordy and third not in wordy:
        is_relation |= len(values[second]) == 1 and bool(values[first] & values[third])
    if is_relation:
        return first, third
    for pair in itertools.combinations(wordy, 2):
        if values[pair[0]] & values[pair[1]] and pair[0] <= second:
            return pair
    if {second, third} <= set(wordy) and 2 * len(values[second]) <= len(values[third]):
        cause = "could have a relation in the middle; --ends A,B names the columns of the ends"
        raise FormatError(f"{sample.shown(0)} {cause}", sample.line(0))
    return first, second


def in_edge_names(header: list[str], rows: Rows) -> Fields | None:
    """Return the ends in Cytoscape's column of names such as `a (pp) b`, if it has no others."""
    name = names.find(header, ("sharedname", "name"))
    if name is None or names.named_ends(header):
        return None
    column = rows.column(header.index(name))
    if not _EDGE_NAME.fullmatch(column.text(0)):
        return None
    relation = names.find(header, ("sharedinteraction", "interaction"))
    kinds = rows.column(header.index(relation)).texts() if relation else [""] * len(rows)
    ends: list[str] = []
    for text, kind in zip(column.texts(), kinds, strict=True):
        parts = text.split(f" ({kind}) ") if kind else re.split(r" \([^()]+\) ", text)
        ends += parts if len(parts) == 2 else ["", ""]
    column.refuse(np.array([not end for end in ends[::2]]), "expected 'a (relation) b', not {}")
    return Fields.of(ends, np.repeat(column.all_lines(), 2).tolist())
