"""This module knows the columns of a sheet in which people state their choices.

Usually each column is a rank, such as "Second choice", and its cells name what was chosen. In the
*grid* of an online form each column is an alternative, and its cells are ranks.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from mmtool.formats.text import headers, margins, names
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.rows import Rows

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_RANKS = {word: rank for rank, word in enumerate(_ORDINALS, 1)} | {"top": 1}
_CHOICE = re.compile(r"(?i)choice|\boption [a-z]\b|pref(erence|\b|\d)|wahl|wunsch|choix|v(oe|œ)u")
# These words speak of choosing only if they are numbered.
_RANKING = re.compile(r"pref|pick|wish|priority|rank|bid")
_RANK_CELL = re.compile(
    rf"(?i)(\d{{1,3}}(st|nd|rd|th)|{'|'.join(_ORDINALS)})( choice| preference)?"
)
_BRACKETED = re.compile(r"[^\[]*+\[([^\[\]]++)\]")
_PEOPLE = ("student", "name", "person", "applicant", "candidate", "voter", "participant", "pupil")
_DETAILS = (*_PEOPLE, "timestamp", "time", "date", "email", "mail", "id", "class", "comments")
_SAMPLE = 200


class Form(NamedTuple):
    """The columns of the choices, in order. For a grid, `alternatives` names each column."""

    places: list[int]
    alternatives: list[str] | None = None


def rank_in(text: str) -> tuple[str, int] | None:
    """Split a text such as "2nd choice" or "Choice 2" into its other words and its number."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).lower()
    words = re.findall(r"[^\W\d_]+|[0-9]{1,3}(?:st|nd|rd|th)?", spaced)
    for place, word in enumerate(words):
        if word in _RANKS or word[0].isdecimal():
            rest = " ".join(words[:place] + words[place + 1 :])
            return rest, _RANKS.get(word) or int(word.rstrip("stndrh"))
    return None


def form_of(header: list[str], body: Rows) -> Form | None:
    """Return the columns of the choices, if the header and some rows show them."""
    header, body = header[:_SAMPLE], body[:_SAMPLE]
    start = body[:3].cells()[0].texts()[:_SAMPLE]
    is_named = any(_CHOICE.search(name) or "[" in name or rank_in(name) for name in header)
    if all(map(is_number, header)) or not (is_named or any(map(_RANK_CELL.fullmatch, start))):
        return None
    cells = [
        set(body.column(place).distinct()[0]) - {"", name} for place, name in enumerate(header)
    ]
    form = _grid(header, cells) or _ranked(header, cells)
    return form if form and 1 < len(form.places) < len(header) else None


def _grid(header: list[str], cells: list[set[str]]) -> Form | None:
    """Return the form of a grid, or None.

    A column is an alternative if it has cells such as "2nd", or numbers below `Rank [Maps]`.
    """
    found = {}
    for place, (name, held) in enumerate(zip(header, cells, strict=True)):
        inner = _BRACKETED.fullmatch(name)
        asks = _CHOICE.search(name) or _RANKING.search(name.lower())
        asks = (
            asks if inner and not (_RANK_CELL.match(inner[1]) or _CHOICE.search(inner[1])) else None
        )
        if (asks or held) and all(
            _RANK_CELL.fullmatch(c) or (asks and c.isdecimal()) for c in held
        ):
            found[place] = inner[1] if inner else name
    is_grid = len(set(found.values())) == len(found) > 1
    return Form(list(found), list(found.values())) if is_grid else None


def _ranked(header: list[str], cells: list[set[str]]) -> Form | None:
    """Return the form whose columns are ranks, or None.

    Names such as "Choice 2" are tried first, and then each group that differs only in a number.
    """
    groups: dict[str, list[tuple[int, int]]] = {"choice": []}
    for place, name in enumerate(header):
        stem, rank = rank_in(name) or (None, len(header))
        if _CHOICE.search(name) or (stem and _RANKING.search(stem)):
            groups["choice"].append((rank, place))
        elif stem is not None and not is_number(name):
            groups.setdefault(stem, []).append((rank, place))
    for stem, group in groups.items():
        # Of the names with one rank the shortest counts, since "Reason for first choice" is none.
        by_length = sorted(group, key=lambda item: -len(header[item[1]]))
        numbered = {rank: place for rank, place in by_length if rank_in(header[place])}
        places = [place for _, place in sorted(numbered.items() if len(numbered) > 1 else group)]
        held = set[str]().union(*(cells[place] for place in places))
        are_marks = all(margins.is_entry(c) and (c in "01" or not is_number(c)) for c in held)
        if len(places) > 1 and not are_marks and _are_choices(stem, places, header, held):
            return Form(places)
    return None


def _are_choices(stem: str, places: list[int], header: list[str], held: set[str]) -> bool:
    """Say whether numbered columns are choices. `stem` is their name without the number.

    Names such as "Second" or "Project 2" could also head the ends of an edge, or its details. So
    they must not come first, and the other columns must only describe a person. A stem such as
    "Project" also needs at least three columns, without numbers in them.
    """
    if stem == "choice":
        return min(places) > 0 or bool(_CHOICE.search(header[0]))
    others = [name for place, name in enumerate(header) if place not in places]
    is_alone = len(others) == 1 or all(names.find_word([name], _DETAILS) for name in others)
    if not (is_alone and min(places)):
        return False
    if not stem:
        is_person = names.find_word(others, (*_PEOPLE, "who"))
        return len(places) > 2 or bool(is_person)
    return len(places) > 2 and not any(map(is_number, held))


def header_place(rows: Rows) -> int | None:
    """Return the first row with at least three cells, if it names columns of choices."""
    wide = (k for k in range(min(len(rows), headers.MAX_TITLE_ROWS)) if rows.widths[k] > 2)
    if (place := next(wide, None)) is None:
        return None
    header, body = rows.row(place), rows[place + 1 : _SAMPLE]
    form = form_of(header, body)
    if form is None or names.named_ends(header):
        return None
    others = [row for row in map(body.row, range(len(body))) if row != header]
    if not {header[k] for k in form.places}.isdisjoint(cell for row in others for cell in row):
        return None  # These names are data.
    # In "player1, player2, rank1, rank2" the numbered columns only describe the ends of an edge.
    pairs = [row[:2] for row in others if min(form.places) > 1 and len(set(row[:2]) - {""}) == 2]
    is_one_set = {tail for tail, _ in pairs} & {head for _, head in pairs}
    are_ends = pairs and (names.twins(header[:2]) or is_one_set) and not full_name(header)
    return None if are_ends else place


def full_name(header: list[str]) -> list[int]:
    """Return the columns of the first name and the surname, if there are both."""
    kinds = ("firstname", "givenname", "forename"), ("lastname", "surname", "familyname")
    found = [names.find(header, wanted) for wanted in kinds]
    return [header.index(name) for name in found if name] if all(found) else []


def person_column(header: list[str], choices: list[int], rows: Rows) -> int:
    """Return the column that says who chooses.

    In order of importance, it holds no times, stands before the choices, tells the rows apart, and
    has a name such as "student".
    """

    def fitness(place: int) -> tuple[bool, ...]:
        column, name = rows.column(place), header[place]
        is_key = not (column.has_repeats() or column.missing.any())
        is_timeless = not (names.is_date(name) or "time" in names.words(name))
        return is_timeless, place < min(choices), is_key, bool(names.find_word([name], _PEOPLE))

    return max((k for k in range(min(len(header), _SAMPLE + 1)) if k not in choices), key=fitness)
