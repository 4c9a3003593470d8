"""This module reads a sheet with a row for each person, and columns for what they choose.

The people are the left side of the graph. Each edge has the `rank` of its column, from 1.
"""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats.errors import FormatError, ambiguity, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records, two_sides
from mmtool.formats.text import headers, margins, names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.quoting import MISSING
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_CHOOSING = re.compile(r"choice|pref|pick|wish|priority|rank|bid|wahl|wunsch|choix|v(oe|œ)u")
_PEOPLE = ("student", "name", "person", "applicant", "candidate", "voter", "participant", "pupil")
_NOTHING = {text.lower() for text in MISSING} | {"-", "--"}
_SAMPLE = 200


def _rank_in(name: str) -> tuple[str, int] | None:
    """Split a name such as "2nd choice" or "Choice 2" into its other words and its number."""
    words = re.findall(r"[^\W\d_]+|\d{1,3}(?:st|nd|rd|th)?", " ".join(_apart(name)).lower())
    for place, word in enumerate(words):
        if word in _ORDINALS or word[0].isdecimal():
            rank = _ORDINALS.index(word) + 1 if word in _ORDINALS else int(word.rstrip("stndrh"))
            rest = " ".join(words[:place] + words[place + 1 :])
            return rest or ("" if word.isdecimal() else "choice"), rank
    return None


def _apart(name: str) -> list[str]:
    return re.split(r"(?<=[a-z])(?=[A-Z])", name[:200])


def _ranked_columns(header: list[str], body: Rows) -> list[int]:
    """Return the columns of the choices in order, if the header numbers some from 1."""
    groups: dict[str, dict[int, int]] = {}
    for place, name in enumerate(header[:_SAMPLE]):
        if (found := _rank_in(name)) and found[0]:
            stem = "choice" if _CHOOSING.search(found[0]) else found[0]
            groups.setdefault(stem, {}).setdefault(found[1], place)
    for stem, group in sorted(groups.items(), key=lambda item: item[0] != "choice"):
        places = [group[rank] for rank in sorted(group)]
        if sorted(group) != list(range(1, len(group) + 1)) or not 1 < len(group) < len(header):
            continue
        if not min(places) and not re.search("(?i)choice|pref", header[0]):
            continue  # "First, Second, Weight" is a list of edges.
        cells = set(body[:_SAMPLE].columns(*places).distinct()[0]) - {""}
        if all(margins.is_entry(cell) and (cell in "01" or not is_number(cell)) for cell in cells):
            continue  # These are the marks in a table.
        # Other names, such as "Project 1", need three columns of words and nothing else.
        is_plain = 2 < len(places) == len(header) - 1 and not any(map(is_number, cells))
        if stem == "choice" or is_plain:
            return places
    return []


def header_place(rows: Rows) -> int | None:
    """Return the row that names the columns of choices, if one of the first does."""
    place = next(
        (k for k in range(min(len(rows), headers.MAX_TITLE_ROWS)) if rows.widths[k] > 2), 0
    )
    header, body = rows[place:].row(0) if len(rows) else [], rows[place + 1 : _SAMPLE]
    places = _ranked_columns(header, body)
    if not places or names.named_ends(header) or set(header) & set(body.cells()[0].texts()):
        return None
    if min(places) < 2:
        return place
    # In "player1, player2, rank1, rank2" the numbered columns only describe the ends of an edge.
    pairs = list(zip(body.column(0).texts(), body.column(1).texts(), strict=True))
    are_ends = {tail for tail, head in pairs if tail != head} & {head for _, head in pairs} - {""}
    return None if are_ends or names.twins(header[:2]) else place


def read(text: Text, options: Options) -> Records:
    """Read the rows as choices, whatever their columns are called."""
    rows = table_rows(text)
    if not len(rows):
        raise FormatError("the file holds only comments")
    place = None if options.header is False else header_place(rows)
    return from_rows(headers.below_title(rows, place or 0, text), text, options)


def from_rows(rows: Rows, text: Text, options: Options) -> Records:
    """Read the rows. Without names for the choices, all columns after the first are choices."""
    places = [] if options.header is False else _ranked_columns(rows.row(0), rows[1:])
    if places:
        header, rows = rows.row(0), rows[1:]
        rows.refuse(rows.widths > len(header), "{} has more cells than the header")
        person = _person_column(header, places, rows)
        others = [name for k, name in enumerate(header) if name and k not in (person, *places)]
        ignored = f"; ignored {', '.join(map(excerpt, others[:8]))}" if others else ""
        text.note(f"read as each {excerpt(header[person])} against {len(places)} choices{ignored}")
    else:
        rows = rows[1:] if options.header else rows
        person, places = 0, list(range(1, int(rows.widths.max(initial=1))))
    people = rows.column(person)
    rows.refuse(people.missing, "the row {} does not say who chooses")
    lefts, codes = people.distinct()
    people.refuse(codes != np.arange(len(rows)), "{} has a second row; remove or rename one")
    cells, owners, columns = rows.cells()
    rank_of = np.zeros(max(int(rows.widths.max(initial=0)), *places, 0) + 1, np.int64)
    rank_of[places] = np.arange(1, len(places) + 1)
    texts, codes = cells.distinct()
    is_blank = np.array([text.lower() in _NOTHING for text in texts], dtype=bool)[codes]
    is_choice = (rank_of[columns] > 0) & ~is_blank
    rights, heads = cells[is_choice].distinct()
    if options.format is None and not options.two_sided:
        _refuse_mutual_choices(lefts, rights)
    records = two_sides(lefts, rights, np.column_stack([owners[is_choice], heads]))
    ranks = Fields.of(list(map(str, range(len(places) + 1))), [0] * (len(places) + 1))
    records.values["rank"] = ranks[rank_of[columns[is_choice]]]
    return records


def _person_column(header: list[str], choices: list[int], rows: Rows) -> int:
    """Prefer a column that tells the rows apart, and among those one that is named for people."""
    others = [k for k, name in enumerate(header[:_SAMPLE]) if k not in choices]

    def fitness(place: int) -> tuple[bool, ...]:
        column, name = rows.column(place), header[place]
        is_key = not (column.has_repeats() or column.missing.any())
        is_timeless = not (names.is_date(name) or "time" in names.words(name))
        return is_timeless, place < min(choices), is_key, bool(names.find_word([name], _PEOPLE))

    return max(others, key=fitness)


def _refuse_mutual_choices(people: list[str], chosen: list[str]) -> None:
    """People may choose each other, as partners. Numbers may well repeat on the two sides."""
    shared = set(people).intersection(chosen)
    if 2 * len(shared) > len(chosen) and not all(map(is_number, shared)):
        readings = {
            "--two-sided": "those who choose, against those who are chosen",
            "--format adjlist --header": "one graph of people, if the sheet has no other columns",
        }
        raise ambiguity(f"{excerpt(min(shared))} both chooses and is chosen", readings)
