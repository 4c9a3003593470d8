"""Solution files that list vertices."""

from __future__ import annotations

import re
from collections.abc import Container

from mmtool.formats.errors import FormatError
from mmtool.formats.solutions.claim import Claim
from mmtool.formats.solutions.statements import take_statement
from mmtool.formats.text import names
from mmtool.formats.text.quoting import BLANK, split_fields, unquote
from mmtool.formats.text.source import Text, is_comment

_HEADERS = ("vertex", "vertices", "node", "nodes", "id", "name", "label", "cover", "solution")
_PACE = re.compile(r"s vc \d+ (\d{1,18})")


def read_vertices(text: Text, labels: Container[str]) -> Claim:
    """Read labels, one or several to a line.

    A line that consists of the instance's labels is never taken as a header or a statement.
    """
    claim = Claim(vertices=[])
    lines = [(n, line.strip(" \t,;\xa0")) for n, line in text.lines()]
    rows: list[list[str]] = []
    is_pace = any(_PACE.fullmatch(line) for _, line in lines)
    for number, line in lines:
        if is_comment(line):
            take_statement(claim, number, line.lstrip("#%/").strip(), labels, in_comment=True)
        elif known := _known(line, labels):
            rows.append(known)
        elif found := _PACE.fullmatch(line):
            claim.value = int(found[1])
        elif not line or (is_pace and line.startswith("c ")):
            continue
        elif not (take_statement(claim, number, line, labels) or _is_header(line, rows)):
            rows.append(_fields(line, "," if "," in line else BLANK))
    if not rows and claim.value is None:
        raise FormatError("the file holds no solution; for an empty one write 'value: 0'")
    listed = [label for row in rows for label in row]
    if claim.value is None and rows[0] == [str(len(listed) - 1)]:
        if listed[0] not in labels or listed[0] in listed[1:]:
            claim.value = int(listed.pop(0))
        elif len(rows) > 1:
            text.note(f"took the first line, {listed[0]}, as a vertex; 'value: N' states a count")
    claim.vertices = listed
    return claim


def _known(line: str, labels: Container[str]) -> list[str] | None:
    readings = [[unquote(line, BLANK)], [unquote(line, ",")]]
    for content in (line, line.strip("[]{}()")):
        readings += [_fields(content, delimiter) for delimiter in ("\t", ";", ",", BLANK)]
    return next((row for row in readings if row and all(label in labels for label in row)), None)


def _fields(line: str, delimiter: str) -> list[str]:
    return [field for field in split_fields(line, delimiter) if field]


def _is_header(line: str, rows: list[list[str]]) -> bool:
    return not rows and names.normal(line) in _HEADERS
