"""One row for each instance, as a line of JSON or of CSV, and reading such lines back."""

from __future__ import annotations

import csv
import json
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from mmtool.formats.solutions.claim import SWITCHES
from mmtool.formats.solutions.writer import path_line, row_lines, rows_of
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.quoting import printable, quote_cell
from mmtool.result import FORMAT_VERSION
from reductions.aliases import JsonObject
from reductions.exact import Number, spell

COLUMNS = (
    *("name", "problem", "status", "value", "lower_bound", "nodes", "edges", "method", "seconds"),
    *("options", "graph6", "solution", "notes", "error"),
)
Row = JsonObject
_encode = json.JSONEncoder(check_circular=False).encode


def columns(bound: str) -> list[str]:
    """Return the columns of a sweep whose bound has this name."""
    return [bound if column == "lower_bound" else column for column in COLUMNS]


def header(bound: str) -> str:
    """Return the first line of CSV."""
    return ",".join(columns(bound))


def error_row(identity: Row, message: str) -> Row:
    """Return the row of an instance that could not be solved. Its message has one line."""
    message = message.replace(":\n  ", ": ").replace("\n  ", "; ")
    return {**identity, "format_version": FORMAT_VERSION, "status": "error", "error": message}


def as_line(row: Row, as_csv: bool) -> str:
    """Spell a row. A row of CSV never spans lines."""
    if not as_csv:
        try:
            return _encode(row)
        except TypeError:  # It holds exact numbers.
            return dumps(row)
    cells = {**row, **row.get("instance", {}), "notes": "; ".join(row.get("notes", ()))}
    if row["status"] != "error":
        cells |= {"solution": solution_text(row), "options": options_text(row)}
    return csv_line(cells, columns("upper_bound") if "upper_bound" in row else COLUMNS)


def csv_line(cells: Row, names: Sequence[str]) -> str:
    """Spell the cells of these columns."""
    return ",".join([_cell(cells.get(column, "")) for column in names])


def solution_text(result: Row) -> str:
    """Return the lines of a solution, joined by semicolons."""
    lines = map(path_line, result["paths"]) if "paths" in result else row_lines(rows_of(result))
    return "; ".join(lines)


def encoded(lines: list[str]) -> bytes:
    """Return lines as they stand in a file."""
    return "".join(line + "\n" for line in lines).encode(errors="backslashreplace")


def options_text(flags: Row) -> str:
    """Return the names of the switches that are on, followed by any capacity= and length=."""
    words = [name.replace("_", "-") for name in SWITCHES if flags.get(name)]
    named = {"capacity": flags.get("capacities_from"), "length": flags.get("length")}
    return " ".join(
        words + [f"{key}={printable(str(text))}" for key, text in named.items() if text]
    )


def parsed(line: str, as_csv: bool, bound: str) -> Row:
    """Parse a stored row, with its value as a fraction. Raise `ValueError` if it is not a row."""
    if as_csv:
        row = cells_of(line, columns(bound))
    else:
        row = json.loads(line, parse_float=Decimal)
        if not isinstance(row, dict) or not {"name", "status"} <= row.keys():
            raise ValueError("not a row")
        row["options"] = options_text(row)
    value = None if row["status"] == "error" else Fraction(str(row.get("value")))
    return {**row, "value": value}


def cells_of(line: str, names: Sequence[str]) -> Row:
    """Return the cells of a line of CSV by their columns. Raises `ValueError` if it has others."""
    csv.field_size_limit(max(len(line), csv.field_size_limit()))
    try:
        return dict(zip(names, next(csv.reader([line])), strict=True))
    except csv.Error as error:
        raise ValueError(error) from None


def stored_text(text: str, as_csv: bool) -> str:
    """Return a name or a graph as `parsed` gives it back."""
    return next(csv.reader([_cell(text) + ","]))[0] if as_csv else text


def _cell(content: str | Number) -> str:
    if isinstance(content, str):
        return content and quote_cell(printable(content))
    return str(content) if isinstance(content, int) else spell(content)
