"""The file of `--positions`, which gives each node its place in a picture."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from mmtool.formats.capacities import JSON_START, SIDES, Entry
from mmtool.formats.detection.parts import open_beside
from mmtool.formats.errors import FormatError, counted, excerpt, naming
from mmtool.formats.text import names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.jsontext import as_text, loads
from mmtool.formats.text.numbers import ambiguous, decimal_mark, is_value, parse_number
from mmtool.formats.text.quoting import BLANK
from mmtool.formats.text.source import Path, Text, display_name
from mmtool.result import label_texts
from reductions import Graph, InputError, Network, coordinates

# A node's label, and its side if the file gives one.
Key = tuple[str, ...]

_SHEET_NAMES = ("positions", "coordinates", "nodes", "vertices", "x", "lat", "latitude")
_NODE_NAMES = ("node", "nodeid", "vertex", "id", "name", "label")
_DIMACS_NODE = re.compile(r"v\s+\d+\s+\S+\s+\S")
_MAX_TITLE_ROWS = 10


@dataclass(frozen=True, eq=False)
class Positions:
    """The places that the file `name` gives. The node `key` lies at `points[rows[key]]`."""

    name: str
    rows: dict[Key, int]
    points: np.ndarray
    are_degrees: bool

    def of(self, instance: Graph | Network) -> np.ndarray:
        """Return the place of each node of the instance. The file may have further nodes."""
        keys = self._keys(instance)
        if missing := [key for key in keys if key not in self.rows]:
            label, *side = missing[0]
            cause = f"the node {excerpt(label)} has no place"
            if side:
                cause += f" on the {side[0]} (both sides have it: end its lines in left or right)"
            if missing[1:]:
                cause += f", like {counted(len(missing) - 1, 'other')}"
            raise InputError(f"{self.name}: {cause}")
        points = self.points[[self.rows[key] for key in keys]]
        return coordinates.projected(points, self.are_degrees)

    def _keys(self, instance: Graph | Network) -> list[Key]:
        """Return the key of each node. It needs a side only if both sides have its label."""
        labels = list(map(label_texts(instance.labels), instance.labels))
        if isinstance(instance, Network) or instance.left is None:
            return [(label,) for label in labels]
        uses, sides = Counter(labels), [SIDES[not left] for left in instance.left]
        keys = zip(labels, sides, strict=True)
        return [key if uses[key[0]] > 1 or key in self.rows else key[:1] for key in keys]


def read_positions(path: Path) -> Positions:
    """Read lines of `node x y` in any format of a list, or JSON."""
    name = display_name(path)
    with naming(name):
        text = open_beside(path, None, lambda note: None, "positions", _SHEET_NAMES)
        if JSON_START.match(text.data):
            return _parsed(name, _from_json(text), None, False)
        if not _is_dimacs(text):
            return _from_list(name, _without_tntp_marks(text))
        found = _from_list(name, replace(text, data=re.sub(rb"(?m)^(v|[cp].*)", b"", text.data)))
        # The road maps of DIMACS count in millionths of a degree.
        return replace(found, points=found.points / 1e6)


def _is_dimacs(text: Text) -> bool:
    lines = text.sample()
    return any(map(_DIMACS_NODE.match, lines)) and all(re.match(r"[cpv]\b", x) for x in lines)


def _without_tntp_marks(text: Text) -> Text:
    """Remove TNTP's semicolons at the ends of lines, and its comments that start with ~."""
    return replace(text, data=re.sub(rb"(?m)^~\s.*|(?<![=;]);[ \t]*$", b"", text.data))


def _from_json(text: Text) -> list[Entry]:
    """Return an entry for each node. Objects are parsed as tuples, to keep a repeated node."""
    content = loads(text.data, objects=tuple)
    if isinstance(content, tuple):
        content = [[node, *_json_place(place)] for node, place in content]
    return [Entry(list(map(as_text, row if isinstance(row, list) else [row]))) for row in content]


def _json_place(place: object) -> list[object]:
    if isinstance(place, tuple) and {"x", "y"} <= (axes := dict(place)).keys():
        return [axes["x"], axes["y"]]
    return place if isinstance(place, list) else [place]


def _from_list(name: str, text: Text) -> Positions:
    rows = table_rows(text)
    cells, delimiter = iter(rows.cells()[0].texts()), rows.fields.delimiter
    lines = zip(rows.widths.tolist(), rows.column(0).all_lines().tolist(), strict=True)
    entries = [Entry(list(islice(cells, width)), line) for width, line in lines]
    if delimiter == BLANK:
        entries = list(map(_with_whole_label, entries))
    for place, header in enumerate(entries[:_MAX_TITLE_ROWS]):
        if axes := coordinates.axes_among(header.fields):
            entries = _by_header(header.fields, *axes[:2], entries[place + 1 :])
            return _parsed(name, entries, delimiter, axes[2])
    is_headed = entries and entries[0].fields[2:] and not any(map(is_value, entries[0].fields))
    return _parsed(name, entries[1:] if is_headed else entries, delimiter, False)


def _with_whole_label(entry: Entry) -> Entry:
    """Join all the words before the two numbers into one label."""
    fields = entry.fields
    cut = len(fields) - 2 - (fields[-1] in SIDES)
    if cut < 2 or is_value(fields[cut - 1]) or not all(map(is_value, fields[cut : cut + 2])):
        return entry
    return Entry([" ".join(fields[:cut]), *fields[cut:]], entry.line)


def _by_header(columns: list[str], x: str, y: str, entries: list[Entry]) -> list[Entry]:
    """Keep the columns of the node, of x and of y, and that of the side if there is one."""
    if len(columns) == 2:  # R gives the column of the row names no name.
        columns = ["node", *columns]
    others = [name for name in columns if name not in (x, y, "")] or columns
    node, side = names.find(others, _NODE_NAMES) or others[0], names.find(others, ["side"])
    places = [columns.index(name) for name in (node, x, y, side) if name is not None]
    for fields, line in entries:
        if not max(places[:3]) < len(fields) <= len(columns):
            found = counted(len(fields), "field")
            raise FormatError(f"this row has {found}, but the header has {len(columns)}", line)
    return [Entry([row[k] for k in places if k < len(row)], line) for row, line in entries]


def _parsed(name: str, entries: list[Entry], delimiter: str | None, are_degrees: bool) -> Positions:
    if not entries:
        raise FormatError("the file holds no positions; expected lines of 'node x y'")
    mark = decimal_mark([text for fields, _ in entries for text in fields[1:3]], delimiter)
    rows, points = dict[Key, int](), list[list[float]]()
    for fields, line in entries:
        if len(fields) < 3 or fields[3:] not in ([], ["left"], ["right"]):
            raise FormatError(f"expected 'node x y', not {excerpt(' '.join(fields))}", line)
        first = rows.setdefault((fields[0], *fields[3:]), len(points))
        if first < len(points):
            where = f", first on line {entries[first].line}" if line else ""
            raise FormatError(f"the node {excerpt(fields[0])} has two places{where}", line)
        try:
            points.append([_coordinate(text, mark) for text in fields[1:3]])
        except FormatError as error:
            raise FormatError(f"for the node {excerpt(fields[0])}, {error}", line) from None
    return Positions(name, rows, np.array(points), are_degrees)


def _coordinate(text: str, mark: str | None) -> float:
    if mark is None and "," in text:
        raise ambiguous(text, "coordinate", None)
    number = parse_number(text, "coordinate", None, mark or ".")
    if not -coordinates.LARGEST < number < coordinates.LARGEST:
        raise FormatError(f"the coordinate {excerpt(text)} is too large")
    return float(number)
