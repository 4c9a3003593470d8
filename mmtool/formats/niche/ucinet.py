"""UCINET's DL: a matrix, half of one, an edge list or a node list, with one mode or two.

A file with several relations counts as several graphs.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, counted, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, pick_graph, two_sides
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.margins import nonzero
from mmtool.formats.text.quoting import BLANK, unquote
from mmtool.formats.text.source import Text

_FIELD = re.compile(r"\"[^\"]*\"|'[^']*'|[^\s,]+")
_SETTING = re.compile(r"\b(n|nr|nc|nm|format|diagonal)\b[\s=:]*(\w+)")
_LABELS = re.compile(r"(?i)\b(?:(row|col|column|matrix|level) +)?labels *(embedded *:?|:)")
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_SHORT |= {"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"}
_MATRICES = ("fullmatrix", "upperhalf", "lowerhalf")
Entry = tuple[str, str, str, int]  # An entry has a row, a column, the value and the line.
Lines = list[tuple[int, list[str]]]


class _Side:
    """The rows or the columns of the data.

    The data names them by number. If the labels are *embedded*, it names them by label.
    """

    def __init__(self, count: int, listed: str, embedded: bool) -> None:
        self.count, self.embedded, self._names = count, embedded, _labels_in(listed, count)
        self._index = {label.casefold(): place for place, label in enumerate(self._names)}
        if len(self._index) < len(self._names):
            raise FormatError("two nodes have the same label")

    def place(self, field: str, line: int) -> int:
        if not self.embedded and field in Numbered(self.count):
            return int(field) - 1
        if self.embedded and field.casefold() not in self._index and len(self._names) < self.count:
            self._index[field.casefold()] = len(self._names)
            self._names.append(field)
        if field.casefold() not in self._index:
            raise FormatError(f"{excerpt(field)} is not among the {self.count} nodes", line)
        return self._index[field.casefold()]

    def labels(self) -> list[str] | Numbered:
        return self._names or Numbered(self.count)


def _labels_in(listed: str, count: int) -> list[str]:
    """Split a list of `count` labels at blanks or, if that count is wrong, at lines or commas."""
    ways = [_fields(listed)]
    for pieces in (listed.split("\n"), re.split("[\n,]", listed)):
        ways.append(
            [unquote(piece.strip(" \t,"), BLANK) for piece in pieces if piece.strip(" \t,")]
        )
    for labels in ways:
        if len(labels) in (0, count):
            return labels
    cause = f"declares {count} nodes, but lists {len(ways[0])} labels"
    raise FormatError(f"{cause}; put a label with blanks in quotes")


def read(text: Text, options: Options) -> Records:
    """Read one relation. As in UCINET, the case of a label does not matter."""
    content = text.data.decode()
    start = re.search(r"(?i)\bdata *:", content)
    if start is None:
        raise FormatError("the line 'data:' is missing; is the file cut short?")
    stated, rows, columns = _header(content[: start.start()])
    layout, count = stated["format"], limits.declared(stated.get("nm", "1"), "relations", 1)
    first = content.count("\n", 0, start.end()) + 1
    lines = [(k, _fields(line)) for k, line in enumerate(content[start.end() :].split("\n"), first)]
    lines = _relation(lines, count, pick_graph(count, options, text.note), layout in _MATRICES)
    if layout in _MATRICES:
        entries = list(_of_matrix(lines, rows, columns, layout, stated.get("diagonal") != "absent"))
    else:
        entries = list(_of_lists(lines, layout.startswith("node"), rows))
    places = [(rows.place(u, line), columns.place(v, line)) for u, v, _, line in entries]
    values = Fields.of([entry[2] for entry in entries], [entry[3] for entry in entries])
    present = nonzero(values) | values.missing
    ends = np.array(places, np.int64).reshape(-1, 2)[present]
    if rows is columns and not options.two_sided:
        records = Records(rows.labels(), ends, in_matrix=layout in _MATRICES)
        records.directed = False if layout.endswith("half") else None
    else:
        records = two_sides(rows.labels(), columns.labels(), ends)
    if unnamed := rows.count - len(rows.labels()):
        text.note(f"left out {counted(unnamed, 'declared node')} that the data does not name")
    records.values = {} if values.missing.all() else {"entries": values[present]}
    records.weights_optional, records.one_by_default = True, "entries"
    records.graphs_in_file = count
    return records


def _fields(line: str) -> list[str]:
    return [unquote(field, BLANK) for field in _FIELD.findall(line)]


def _header(head: str) -> tuple[dict[str, str], _Side, _Side]:
    """Return the settings, the rows and the columns; with one mode those are the same."""
    settings, *parts = _LABELS.split(head)
    labels: dict[str, str] = {}
    embedded = {""} if re.search(r"(?i)\bembedded\b", settings) else set()
    for owner, kind, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        owner = (owner or "").lower()[:3]
        if kind == ":":
            setting = r"(?i)(?=\b(?:format|diagonal|n[rcm]?) *=)"
            labels[owner], *more = re.split(setting, rest, maxsplit=1)
            rest = "".join(more)
        else:
            embedded.add(owner)
        settings += " " + rest
    stated = _settings(re.sub(r"(?m)^[ \t]*(#|%|//).*", "", settings.lower()))

    def side(size: str, owner: str) -> _Side:
        count = limits.declared_vertices(stated.get(size, stated.get("n", "")), 1)
        return _Side(count, labels.get(owner, labels.get("", "")), bool({"", owner} & embedded))

    rows, columns = side("nr", "row"), side("nc", "col")
    if {"row", "col"} <= set(labels):
        is_one_mode = rows.labels() == columns.labels()
    else:
        is_one_mode = not {"nr", "nc"} & set(stated) and not stated["format"].endswith("2")
    if not is_one_mode and stated["format"].endswith("half"):
        raise FormatError("half a matrix needs one set of nodes, and this DL file has two")
    return stated, rows, rows if is_one_mode else columns


def _settings(words: str) -> dict[str, str]:
    """Parse the settings. Refuse an unknown word, which could change the data's meaning."""
    stated = {"format": "fm"} | dict(_SETTING.findall(words))
    for word in re.findall(r"\w+", _SETTING.sub("", words)):
        if word not in ("dl", "labels", "embedded"):
            raise FormatError(f"mmtool does not know the DL keyword {excerpt(word)}")
    layout = stated["format"] = _SHORT.get(stated["format"], stated["format"])
    if layout not in _SHORT.values():
        known = ", ".join(_SHORT.values())
        raise FormatError(f"the DL format {excerpt(layout)} is not read; export one of {known}")
    return stated


def _relation(lines: Lines, count: int, wanted: int, are_matrices: bool) -> Lines:
    """Return the data of one relation. Matrices follow each other, and a `!` divides lists."""
    if are_matrices:
        cells = [(line, [field]) for line, fields in lines for field in fields if field != "!"]
        if len(cells) % count:
            raise FormatError(f"{len(cells)} fields do not make {count} relations of one size")
        return cells[wanted * len(cells) // count : (wanted + 1) * len(cells) // count]
    relations: list[Lines] = [[]]
    for line, fields in lines:
        if fields == ["!"]:
            relations.append([])
        elif fields:
            relations[-1].append((line, fields))
    if len(relations) < count or any(relations[count:]):
        raise FormatError(f"declares {count} relations, but '!' divides {len(relations)}")
    return relations[wanted]


def _of_lists(lines: Lines, of_nodes: bool, rows: _Side) -> Iterator[Entry]:
    for line, fields in lines:
        if len(fields) == 1:
            rows.place(fields[0], line)  # This node may have no edge.
        elif of_nodes:
            yield from ((fields[0], head, "", line) for head in fields[1:])
        elif len(fields) > 3:
            raise FormatError(f"expected 'u v value', not {excerpt(' '.join(fields))}", line)
        else:
            yield fields[0], fields[1], "".join(fields[2:]), line


def _of_matrix(
    lines: Lines, rows: _Side, columns: _Side, layout: str, has_diagonal: bool
) -> Iterator[Entry]:
    cells = [(field, line) for line, fields in lines for field in fields]
    height, width = rows.count, columns.count
    needed = height * width if layout == "fullmatrix" else height * (height + 1) // 2
    needed += height * rows.embedded + width * columns.embedded
    needed -= min(height, width) * (not has_diagonal)
    if len(cells) != needed:
        raise FormatError(f"the matrix needs {needed} fields, but the file has {len(cells)}")
    if not cells:
        return
    stream = iter(cells)
    heads = [next(stream)[0] if columns.embedded else name for name in Numbered(width)]
    for head in heads:
        columns.place(head, lines[0][0])
    for row, number in enumerate(Numbered(height)):
        tail = next(stream)[0] if rows.embedded else number
        first, end = (
            (row if layout == "upperhalf" else 0),
            (row + 1 if layout == "lowerhalf" else width),
        )
        for column in range(first, end):
            if has_diagonal or row != column:
                yield tail, heads[column], *next(stream)
