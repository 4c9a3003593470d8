"""UCINET's DL: a full matrix, an edge list or a node list, with one mode or two."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.graphs.table import nonzero
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.quoting import BLANK, unquote
from mmtool.formats.text.source import Text

_FIELD = re.compile(r"\"[^\"]*\"|'[^']*'|[^\s,]+")
_SETTING = re.compile(r"(?i)\b(n|nr|nc|nm|format|diagonal)\b[\s=:]*(\w+)")
_LABELS = re.compile(r"(?i)\b(?:(row|col|column|matrix|level) +)?labels *(embedded *:?|:)")
_SHORT = {"fm": "fullmatrix", "el1": "edgelist1", "el2": "edgelist2"}
_SHORT |= {"nl1": "nodelist1", "nl2": "nodelist2"}
_LAYOUTS = set(_SHORT.values())
Entry = tuple[str, str, str, int]  # a row, a column, the value and the line


class _Side:
    """The rows or the columns. Data names them by number, or by label if labels are embedded."""

    def __init__(self, count: int, labels: list[str], embedded: bool) -> None:
        if labels and len(labels) != count:
            raise FormatError(f"declares {count} nodes, but lists {len(labels)} labels")
        self.count, self.embedded, self._names = count, embedded, labels
        self._index = {label.casefold(): place for place, label in enumerate(labels)}
        if len(self._index) < len(labels):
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


def read(text: Text, options: Options) -> Records:
    """Read one relation. As in UCINET, the case of a label does not matter."""
    content = text.data.decode()
    start = re.search(r"(?i)\bdata *:", content)
    if start is None:
        raise FormatError("the line 'data:' is missing; is the file cut short?")
    stated, rows, columns = _header(content[: start.start()])
    layout = _SHORT.get(stated["format"], stated["format"])
    if layout not in _LAYOUTS or stated.get("nm", "1") != "1":
        raise FormatError(
            "of UCINET's DL, mmtool reads one relation as a fullmatrix, edgelist or nodelist; "
            "export it so"
        )
    first = content.count("\n", 0, start.end()) + 1
    lines = [(k, _fields(line)) for k, line in enumerate(content[start.end() :].split("\n"), first)]
    if layout == "fullmatrix":
        has_diagonal = stated.get("diagonal") != "absent"
        entries = list(_of_matrix(lines, rows, columns, has_diagonal))
    else:
        entries = list(_of_lists(lines, layout.startswith("node")))
    places = [(rows.place(u, line), columns.place(v, line)) for u, v, _, line in entries]
    values = Fields.of([entry[2] for entry in entries], [entry[3] for entry in entries])
    present = nonzero(values) | values.missing
    ends = np.array(places, np.int64).reshape(-1, 2)[present]
    if rows is columns and not options.two_sided:
        records = Records(rows.labels(), ends, directed=None, in_matrix=layout == "fullmatrix")
    else:
        records = two_sides(rows.labels(), columns.labels(), ends)
    records.values = {} if values.missing.all() else {"entries": values[present]}
    records.weights_optional = True
    return records


def _fields(line: str) -> list[str]:
    return [unquote(field, BLANK) for field in _FIELD.findall(line)]


def _header(head: str) -> tuple[dict[str, str], _Side, _Side]:
    """Return the settings, the rows and the columns; with one mode those are the same."""
    settings, *parts = _LABELS.split(head)
    labels: dict[str, list[str]] = {}
    embedded = {""} if re.search(r"(?i)\bembedded\b", settings) else set()
    for owner, kind, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        owner = (owner or "").lower()[:3]
        if kind == ":":
            listed, *more = re.split(r"(?i)(?=\b(?:format|diagonal) *=)", rest, maxsplit=1)
            labels[owner], rest = _fields(listed), "".join(more)
        else:
            embedded.add(owner)
        settings += " " + rest
    stated = {"format": "fm"} | dict(_SETTING.findall(settings.lower()))

    def side(size: str, owner: str) -> _Side:
        count = limits.declared_vertices(stated.get(size, stated.get("n", "")), 1)
        return _Side(count, [*labels.get(owner, labels.get("", []))], bool({"", owner} & embedded))

    rows, columns = side("nr", "row"), side("nc", "col")
    is_one_mode = "nr" not in stated or (rows.labels() == columns.labels() and "row" in labels)
    return stated, rows, rows if is_one_mode else columns


def _of_lists(lines: list[tuple[int, list[str]]], of_nodes: bool) -> Iterator[Entry]:
    for line, fields in lines:
        if of_nodes or len(fields) < 2:
            yield from ((fields[0], head, "", line) for head in fields[1:])
        elif len(fields) > 3:
            raise FormatError(f"expected 'u v value', not {excerpt(' '.join(fields))}", line)
        else:
            yield fields[0], fields[1], "".join(fields[2:]), line


def _of_matrix(
    lines: list[tuple[int, list[str]]], rows: _Side, columns: _Side, has_diagonal: bool
) -> Iterator[Entry]:
    cells = [(field, line) for line, fields in lines for field in fields]
    needed = rows.count * (columns.count + rows.embedded - (not has_diagonal))
    needed += columns.count * columns.embedded
    if len(cells) != needed:
        raise FormatError(f"the matrix needs {needed} fields, but the file has {len(cells)}")
    stream = iter(cells)
    heads = [next(stream)[0] if columns.embedded else name for name in Numbered(columns.count)]
    for head in heads:
        columns.place(head, lines[0][0])
    for row, number in enumerate(Numbered(rows.count)):
        tail = next(stream)[0] if rows.embedded else number
        for column, head in enumerate(heads):
            if has_diagonal or row != column:
                yield tail, head, *next(stream)
