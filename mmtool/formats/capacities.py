"""The capacities of vertices: as `--capacity` gives them, and as a result records them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mmtool.formats.detection.parts import open_beside
from mmtool.formats.errors import FormatError, Note, excerpt, naming
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.jsontext import as_text, loads
from mmtool.formats.text.numbers import is_value, parse_number
from mmtool.formats.text.quoting import BLANK, quote
from mmtool.formats.text.source import Text, display_name
from mmtool.result import label_texts
from reductions.aliases import JsonObject
from reductions.errors import InputError
from reductions.problems.capacities import vertices_by_label, with_capacities
from reductions.problems.graph import Graph

# The origin of the capacities that a stored result records.
RECORDED = "the solution's capacities"
SIDES = ("left", "right")
_NUMBER_NAMES = (*names.CAPACITY, "quota", "quotas", "places", "seats", "limit", "max", "maximum")
JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*\[)')


class Entry(NamedTuple):
    """The fields of one row, such as a label, a number and perhaps a side, with the row's line."""

    fields: list[str]
    line: int | None = None


@dataclass(frozen=True, eq=False)
class Stated:
    """The capacities of vertices as the user states them, before the graph is known.

    They come from the `entries`, or from the node attribute that `attribute` names. A vertex
    without either has the `usual` capacity. `origin` is the text of the flag, or `RECORDED`.

    If `may_have_header` is set, the first entry is a header unless it names a vertex or has a
    number. The `notes` say what was assumed in reading the entries.
    """

    origin: str
    usual: int = 1
    entries: list[Entry] = field(default_factory=list)
    attribute: str | None = None
    may_have_header: bool = False
    notes: list[str] = field(default_factory=list)

    def given_to(self, graph: Graph, note: Note = lambda message: None) -> Graph:
        """Return the graph with the capacities of the entries, and the usual one elsewhere."""
        numbers, text_of = [self.usual] * graph.node_count, label_texts(graph.labels)
        named = {text_of(label): own for label, own in vertices_by_label(graph).items()}
        entries, first_lines = self.entries, dict[int, int | None]()
        with naming(self.origin):
            if self.may_have_header and entries and _is_header(entries[0].fields, named):
                entries = _by_header(entries[0], entries[1:], note)
            for entry in entries:
                vertex, number = _placed(entry, graph, named)
                if vertex in first_lines:
                    first = f", first on line {first_lines[vertex]}" if entry.line else ""
                    cause = f"the vertex {excerpt(entry.fields[0])} has two capacities{first}"
                    raise FormatError(cause, entry.line)
                numbers[vertex], first_lines[vertex] = number, entry.line
        return with_capacities(graph, numbers)


def from_flag(given: str, encoding: str | None) -> Stated:
    """Read the value of `--capacity` as a number, or else a file, or else an attribute's name."""
    if is_value(given):
        return Stated(given, usual=whole(given, None))
    if given != "-" and not os.path.exists(given):
        return Stated(given, attribute=given)
    name, notes = display_name(given), list[str]()
    with naming(name):
        text = open_beside(given, encoding, notes.append, "capacities", _NUMBER_NAMES)
        if JSON_START.match(text.data):
            return Stated(name, entries=_from_json(loads(text.data, _as_rows)), notes=notes)
        return Stated(name, entries=list(_from_lines(text)), may_have_header=True, notes=notes)


def _from_lines(text: Text) -> Iterator[Entry]:
    """Yield an entry for each line. If blanks divide a line, its label may have several words."""
    rows = table_rows(text)
    if not len(rows):
        raise FormatError("the file holds no capacities; expected lines of 'vertex number'")
    for place, line in enumerate(rows.column(0).all_lines().tolist()):
        fields = rows.row(place)
        if rows.fields.delimiter == BLANK and len(fields) > 2 and not is_value(fields[1]):
            cut = -2 if fields[-1] in SIDES else -1
            fields = [" ".join(fields[:cut]), *fields[cut:]]
        yield Entry(fields, line)


def _as_rows(pairs: list[tuple[str, object]]) -> list[list[object]]:
    """Turn a JSON object into rows. Unlike a dict, rows keep a repeated label for the check."""
    return list(map(list, pairs))


def _from_json(rows: object) -> list[Entry]:
    if not isinstance(rows, list) or not all(isinstance(row, list) and row for row in rows):
        raise FormatError("expected capacities as a list of [vertex, number]")
    return [Entry(list(map(as_text, row))) for row in rows]


def _is_header(fields: list[str], named: dict[str, list[int]]) -> bool:
    return len(fields) > 1 and fields[0] not in named and not any(map(is_value, fields[1:]))


def _is_least(name: str) -> bool:
    return not {"min", "minimum", "lower", "least"}.isdisjoint(names.words(name))


def _by_header(header: Entry, entries: list[Entry], note: Note) -> list[Entry]:
    """Keep the column of the labels, that of the numbers, and that of the sides if there is one."""
    columns = header.fields
    side = names.find(columns, ["side"])
    others = [name for name in columns[1:] if name != side and not _is_least(name)]
    number = names.find_word(others, _NUMBER_NAMES) or (others[0] if len(others) == 1 else None)
    if number is None:
        raise FormatError("no column is called capacity or quota", header.line)
    if not entries:
        raise FormatError(f"{excerpt(' '.join(columns))} is no vertex with its number", header.line)
    if len(columns) > 2 or not names.find_word([number], _NUMBER_NAMES):
        note(f"took line {header.line} as column names, and each capacity from {excerpt(number)}")
    places = [0, columns.index(number, 1), *([columns.index(side)] if side else [])]
    for fields, line in entries:
        if len(fields) > len(columns):
            raise FormatError(f"this row has more fields than the header's {len(columns)}", line)
    return [
        Entry([fields[place] for place in places if place < len(fields)], line)
        for fields, line in entries
    ]


def _placed(entry: Entry, graph: Graph, named: dict[str, list[int]]) -> tuple[int, int]:
    """Return an entry's vertex and its capacity."""
    (label, *rest), line = entry
    if not rest or len(rest) > 2 or not set(rest[1:]) <= set(SIDES):
        raise FormatError(f"expected 'vertex number', not {excerpt(' '.join(entry.fields))}", line)
    vertices, where = named.get(label, []), ""
    if rest[1:] and graph.left is not None:
        vertices = [v for v in vertices if SIDES[not graph.left[v]] == rest[1]]
        where = f" on the {rest[1]}"
    if not vertices:
        raise FormatError(f"the graph has no vertex {excerpt(label)}{where}", line)
    if len(vertices) > 1:
        cause = f"both sides have a vertex {excerpt(label)}; add left or right after its number"
        raise FormatError(cause, line)
    return vertices[0], whole(rest[0], line)


def of_attribute(records: Records, wanted: str) -> list[int]:
    """Return the capacity of each vertex, which is 1 where it lacks the attribute."""
    held = records.node_values
    name = wanted if wanted in held else names.find(held, [names.normal(wanted)])
    if name is None:
        others = f"; they have: {', '.join(held)}" if held else ""
        cause = f"there is no such file, and the vertices have no such attribute{others}"
        raise InputError(f"--capacity {excerpt(wanted)}: {cause}")
    cells = zip(held[name].texts(), held[name].all_lines().tolist(), strict=True)
    return [whole(text, line or None) if text else 1 for text, line in cells]


def whole(text: str, line: int | None) -> int:
    """Parse a capacity. "2.0" is 2."""
    number = parse_number(text, "capacity", line, "," if re.search(r",\d\d?$", text) else ".")
    if number < 0 or not isinstance(number, int):
        fault = "is negative" if number < 0 else "is not a whole number"
        raise FormatError(f"the capacity {excerpt(text)} {fault}", line)
    return number


def from_record(content: JsonObject) -> Stated | None:
    """Return what a stored result says in its keys "capacity" and "capacities"."""
    if content.get("capacity") is None and content.get("capacities") is None:
        return None
    usual = whole(as_text(content.get("capacity") or "1"), None)
    return Stated(RECORDED, usual, _from_json(content.get("capacities") or []))


def statement_lines(result: JsonObject) -> Iterator[str]:
    """Yield `capacity: vertex number` for each vertex that has a capacity of its own."""
    for label, *rest in result.get("capacities", ()):
        yield " ".join(["capacity:", quote(label), *map(str, rest)])


def summary_of(result: JsonObject) -> str:
    """Return the line on the capacities for a summary."""
    if not result["capacities"]:
        return f"capacity: {result['capacity']}"
    numbers = np.array([row[1] for row in result["capacities"]])
    span = " to ".join(map(str, dict.fromkeys([numbers.min(), numbers.max()])))
    return f"capacities: {span} at {len(numbers)} of the vertices, and 1 at the others"
