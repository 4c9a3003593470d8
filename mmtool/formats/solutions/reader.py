"""Solution files as people type them. The instance's labels show how a line divides."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from dataclasses import replace

from mmtool.formats import limits
from mmtool.formats.detection.parts import open_beside
from mmtool.formats.errors import FormatError, Note, counted, excerpt, naming
from mmtool.formats.loading import notes_about
from mmtool.formats.solutions import marked
from mmtool.formats.solutions.claim import Claim, from_json
from mmtool.formats.solutions.statements import named_problem, take_statement
from mmtool.formats.solutions.vertex_reader import read_vertices
from mmtool.formats.text import names
from mmtool.formats.text.jsontext import from_python
from mmtool.formats.text.numbers import (
    ambiguous,
    decimal_mark,
    is_amount,
    is_number,
    is_value,
    parse_amount,
)
from mmtool.formats.text.quoting import ARROWS, BLANK, split_fields, unquote
from mmtool.formats.text.source import Path, Text, display_name, is_comment
from reductions.names import TRAITS

_PROBLEM_LINE = re.compile(rb"(?im)^[# ]*problem *:(.*)")
_GROUP = re.compile(r"[(\[{]([^()\[\]{}]+,[^()\[\]{}]+)[)\]}]")
_JSON = re.compile(rb'\s*(\{\s*["}]|\[\s*(\{|\]|\[\s*["\d\[-]))')
_PYTHON_DICT = re.compile(rb"\s*\{\s*('[^'\n]*'|-?\d+) *:")
_DIMACS_ANSWER = re.compile(rb"(?:\s*+(?:c(?:[ \t].*+)?|s[ \t]++\S++[ \t]*+|[fm][ \t].*+)\n)++\s*+")
_DASHED = re.compile(r"\s*(\w+ *- *\w+ *[,;] *)+\w+ *- *\w+\s*")
_NAMED_SET = re.compile(r"\s*[\w*']+ *:?= *([(\[{].*[)\]}])[.;]?\s*")
_PART = re.compile(r'(?:"(?:[^"\\]|\\.)*+"|[^;"])++')
_ARROW = re.compile(r"(.+?)\s*(?:<?-+>|--|\u2192|\u2013|\u2014| - )\s*(.+)")
_TRAILING_AMOUNT = re.compile(r"(.+?)\s*[\s:=]\s*(\S+)")


def open_solution(path: Path, encoding: str | None = None, note: Note | None = None) -> Text:
    """Return the content of a solution file."""
    with naming(display_name(path)):
        return open_beside(path, encoding, notes_about(path, note), "a solution")


def read_claim(path: Path, text: Text, labels: Container[str], problem: str | None = None) -> Claim:
    """Read JSON, a marked graph, or lines of `u v` or `u v amount` between the given labels.

    The lines list vertices instead if the file's problem, or else `problem`, calls for that.
    """
    with naming(display_name(path)):
        if marked.recognises(text):
            return marked.read(text)
        stated = _PROBLEM_LINE.search(text.data[:1000])
        problem = (stated and named_problem(stated[1].decode(errors="ignore"))) or problem
        of_vertices = problem is not None and TRAITS[problem].solution == "vertices"
        if _JSON.match(text.data):
            return from_json(text.data, problem)
        if _PYTHON_DICT.match(text.data):
            return from_json(from_python(text.data), problem)
        if of_vertices:
            return read_vertices(text, labels)
        limits.check_lines(text.data, but=(b"path:", b"  path:", b"[", b"{", b"("))
        return _Reader(_without_dimacs_tags(text, labels), labels).read()


def _without_dimacs_tags(text: Text, labels: Container[str]) -> Text:
    """Turn a DIMACS answer into plain lines: `s VALUE`, with `f U V AMOUNT` or `m U V` below it.

    Vertices may be called s, f, m or c too. So the file needs an `f` line of four fields, which no
    plain row has, or an `s` line although no vertex has that name.
    """
    if not _DIMACS_ANSWER.fullmatch(text.data):
        return text
    has_flows = re.search(rb"(?m)^[ \t]*f(?:[ \t]+\S+){3}", text.data)
    has_value = re.search(rb"(?m)^[ \t]*s[ \t]", text.data) and "s" not in labels
    if not (has_flows or has_value):
        return text
    data = re.sub(rb"(?m)^[ \t]*(?:c(?:[ \t].*)?$|[fm][ \t]+)", b"", text.data)
    return replace(text, data=re.sub(rb"(?m)^[ \t]*s[ \t]+(\S+)[ \t]*$", rb"value: \1", data))


class _Reader:
    """Collects the statements, the header and the rows of a plain file."""

    def __init__(self, text: Text, labels: Container[str]) -> None:
        self._text, self._labels = text, labels
        self._claim = Claim()
        self._rows: list[tuple[int, list[str]]] = []
        self._strays: list[tuple[int, str]] = []  # lines above the rows, perhaps a title
        self._order: list[int] | None = None  # the header's columns: tail, head and amount
        self._delimiter = BLANK

    def read(self) -> Claim:
        for number, line in self._text.lines():
            if line.strip(" \t,;|\xa0") and not re.fullmatch(r'"?sep=."?\W*', line):
                self._take(number, line)
        self._settle_strays()
        if not self._rows and self._claim == Claim() and self._order is None:
            raise FormatError("the file holds no solution; for an empty one write 'value: 0'")
        self._finish_rows()
        return self._claim

    def _take(self, number: int, line: str) -> None:
        if is_comment(line):
            self._take_statement(number, line.strip().lstrip("#%/").strip(), in_comment=True)
            return
        at_top = not self._rows and self._order is None
        fields = self._known_edge(line)
        if fields is None and (named := _NAMED_SET.fullmatch(line)):
            line = named[1]
            if not line.strip("()[]{} "):
                self._order = self._order or [0, 1]  # The empty set is a solution too.
                return
        if at_top and self._take_header(line, fields):
            return
        if fields is not None:
            self._settle_strays()
            self._rows.append((number, fields))
        elif not line.startswith("path:") and self._take_statement(number, line.strip()):
            return
        elif parts := self._between_semicolons(line):
            for part in parts:
                self._take(number, part)
        elif line.startswith("path:"):
            self._take_statement(number, line.strip())
        elif line.count(" -> ") > 1:
            self._take_statement(number, "path: " + line.strip())
        elif groups := _several_edges(line):
            for group in groups:
                self._rows.append(
                    (number, self._known_edge(group) or self._any_edge(number, group))
                )
        elif at_top:
            self._strays.append((number, line))
        else:
            self._rows.append((number, self._any_edge(number, line)))

    def _between_semicolons(self, line: str) -> list[str]:
        """Return the parts of `a b; c d`, as in a sweep's CSV, if each could be a row or a path."""
        line = line.strip()
        for content in (line, unquote(line, ",")):
            parts = [part.strip(" {}") for part in _PART.findall(content) if part.strip()]
            are_rows = all(part.startswith("path:") or any(self._divisions(part)) for part in parts)
            if len(parts) > 1 and are_rows:
                return parts
        return []

    def _known_edge(self, line: str) -> list[str] | None:
        """Return the first way of dividing the line that gives two vertices of the instance."""
        for delimiter, fields in self._divisions(line):
            if fields[0] in self._labels and fields[1] in self._labels:
                self._delimiter = delimiter
                return fields
        return None

    def _any_edge(self, number: int, line: str) -> list[str]:
        """Split a line that names an unknown vertex. The verifier will report that vertex."""
        usual = self._ordered(split_fields(line, self._delimiter))
        if len(usual) == 3 and usual[0] in self._labels and usual[1] in self._labels:
            parse_amount(usual[2], "amount", number)
        found = [fields for _, fields in self._divisions(line) if all(fields)]
        if not found:
            raise FormatError(
                f"expected 'u v' or 'u v amount', not {excerpt(line.strip())}", number
            )
        return max(found, key=lambda fields: sum(end in self._labels for end in fields[:2]))

    def _divisions(self, line: str) -> Iterator[tuple[str, list[str]]]:
        for delimiter, fields in _divide(line, self._delimiter):
            fields = self._ordered(fields)
            if len(fields) == 2 or (len(fields) == 3 and is_amount(fields[2])):
                yield delimiter, fields

    def _ordered(self, fields: list[str]) -> list[str]:
        if self._order is None or max(self._order) >= len(fields):
            return fields
        return [fields[place] for place in self._order]

    def _take_header(self, line: str, as_edge: list[str] | None) -> bool:
        for delimiter, fields in _divide(line, self._delimiter) if as_edge is None else ():
            if any(is_value(field) or len(field.split()) > 3 for field in fields):
                continue
            amount = names.find(fields, names.AMOUNT + names.WEIGHT)
            places = names.end_columns(fields) or ((0, 1) if fields[2:] == [amount] else None)
            if places is None:
                continue
            self._order, self._delimiter = list(places), delimiter
            if amount:
                self._order.append(fields.index(amount))
            elif len(fields) == 3 and 2 not in places:
                self._order.append(2)
            self._skip_title(self._strays)
            self._strays = []
            return True
        return False

    def _take_statement(self, number: int, line: str, in_comment: bool = False) -> bool:
        """Take `value: 3` and the other lines of a summary. A lone number on top is the value."""
        claim = self._claim
        if (
            not in_comment
            and not self._rows
            and claim.value is None
            and re.fullmatch(r"-?[\d.]+", line)
        ):
            claim.value = parse_amount(line, "value", number)
            return True
        return take_statement(claim, number, line, self._labels, in_comment)

    def _settle_strays(self) -> None:
        """Decide whether each unreadable line above the rows is a title or a row.

        A line is a title only if it cannot be a row with a mistake in it.
        """
        strays, self._strays = self._strays, []
        for number, line in strays:
            mentions_vertex = any(
                field in self._labels for _, fields in _divide(line, BLANK) for field in fields[:2]
            )
            is_prose = len(line.split()) > 2 and not mentions_vertex
            if is_prose and not re.search(r"[,;\t]\S|\s[-\d.]+$", line.strip(" \t,;")):
                self._skip_title([(number, line)])
            else:
                self._rows.append((number, self._any_edge(number, line)))

    def _skip_title(self, lines: list[tuple[int, str]]) -> None:
        if lines:
            self._text.note(f"skipped {counted(len(lines), 'title line')}: {excerpt(lines[0][1])}")

    def _finish_rows(self) -> None:
        mark = decimal_mark([row[2] for _, row in self._rows if len(row) == 3], self._delimiter)
        for number, row in self._rows:
            if len(row) != len(self._rows[0][1]):
                have = "has no amount" if len(row) == 2 else "has an amount"
                raise FormatError(f"this row {have}, unlike line {self._rows[0][0]}", number)
            if len(row) == 2:
                self._claim.rows.append((row[0], row[1]))
            elif mark is None and "," in row[2]:
                raise ambiguous(row[2], "amount", number)
            else:
                amount = parse_amount(row[2], "amount", number, mark or ".")
                self._claim.rows.append((row[0], row[1], amount))


def _several_edges(line: str) -> list[str]:
    """Return the parts of `(1, 2), (3, 4)` or `1-2, 3-4`, if the line is such a list."""
    if _DASHED.fullmatch(inner := line.strip().strip("{}")):
        return [part.strip() for part in re.split("[,;]", inner)]
    return [] if _GROUP.sub("", line).strip("()[]{}, \t") else _GROUP.findall(line)


def _divide(line: str, likeliest: str) -> Iterator[tuple[str, list[str]]]:
    """Yield the ways of cutting a line into two fields or more, each with its delimiter."""
    for content in dict.fromkeys([line, re.sub(r"\s#(\s.*)?$", "", line), line.rstrip(",;. ")]):
        for delimiter in dict.fromkeys([likeliest, "\t", ";", ",", "|", BLANK]):
            fields = split_fields(content, delimiter)
            has_arrow = delimiter == BLANK and any(
                f" {a} " in content for a in fields[1:2] if a in ARROWS
            )
            if len(fields) > 1 and not has_arrow:
                yield delimiter, fields
        if found := _ARROW.fullmatch(content) or re.fullmatch(r"([^-:]+)[-:](.+)", content):
            tail = unquote(found[1], BLANK)
            rest = _TRAILING_AMOUNT.fullmatch(found[2].strip())
            if rest and is_number(rest[2]):
                yield BLANK, [tail, unquote(rest[1], BLANK), rest[2]]
            yield BLANK, [tail, unquote(found[2], BLANK)]
