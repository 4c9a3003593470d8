"""The rows of `whatif`, as a table for a person, as JSON, or as a file."""

from __future__ import annotations

import sys
from collections.abc import Iterator

from mmtool.api.what_if import WhatIf
from mmtool.cli.output import terminal
from mmtool.formats import saving
from mmtool.formats.graphs.delimited import DELIMITERS
from mmtool.formats.solutions.writer import problem_name
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.quoting import printable, quote, quote_cell
from mmtool.formats.text.source import format_suffix
from mmtool.instance_keys import capacity_record, forward_record
from reductions import Graph, InputError
from reductions.aliases import JsonObject
from reductions.exact import spell
from reductions.names import MATCHINGS

_NUMBERS = ("gain", "value", "lower_bound")


def check_output(path: str | None, inputs: list[str]) -> None:
    """Refuse an unwritable file before any work is done."""
    if path is not None:
        if format_suffix(path) not in (".json", *DELIMITERS):
            raise InputError(f"cannot write {path}: the rows are stored as .json, .csv or .tsv")
        saving.check_writable(path, inputs)


def deliver(rows: WhatIf, path: str | None, as_json: bool) -> None:
    """Store and print the rows. If storing fails, all the rows are printed."""
    instance = rows.base.instance
    record = capacity_record(instance) if isinstance(instance, Graph) else forward_record(instance)
    content, shown = rows.to_dict() | record, len(rows)
    try:
        if path is not None:
            delimiter = DELIMITERS.get(format_suffix(path))
            saving.save(path, _cell_lines(content, delimiter) if delimiter else [dumps(content)])
        if path is not None or terminal.is_terminal(sys.stdout):
            shown = terminal.ROWS_SHOWN
    finally:
        terminal.show([dumps(content)] if as_json else _readable(content, shown))


def _cell_lines(content: JsonObject, delimiter: str) -> Iterator[str]:
    rows = content["changes"]
    extra = [key for key in ("arc", "side") if rows and key in rows[0]]
    ends = ["vertex"] if rows and "vertex" in rows[0] else ["source", "target"]
    yield delimiter.join([*ends, *extra, *_NUMBERS, "status"])
    for row in rows:
        labels = [quote_cell(printable(label)) for label in row.get("edge") or [row["vertex"]]]
        numbers = [spell(row[key]) for key in _NUMBERS]
        yield delimiter.join([*labels, *(str(row[key]) for key in extra), *numbers, row["status"]])


def _readable(content: JsonObject, limit: int) -> Iterator[str]:
    rows = content["changes"]
    problem = "b-matching" if "capacity" in content else content["problem"]
    proof = (
        f"at least {spell(content['lower_bound'])}" if content["status"] != "optimal" else "optimal"
    )
    proven = sum(row["status"] == "optimal" for row in rows)
    yield f"problem: {problem_name(problem)}"
    if "length" in content:
        yield f"forward by: {quote(content['length'])}"
    yield f"value as it is: {spell(content['value'])} ({proof})"
    untried = f", {content['untried']} not tried" if content["untried"] else ""
    gaining = sum(row["gain"] > 0 for row in rows)
    yield f"changes: {len(rows)}, of which {gaining} gain and {proven} are proven{untried}"
    yield f"time: {content['seconds']:.2f} s"
    arrow = " -- " if problem in MATCHINGS else " -> "
    table = [["gain", "value", "bound", "status", content["change"]]]
    for row in rows[:limit]:
        subject = arrow.join(map(quote, row.get("edge") or [row["vertex"]]))
        subject += f" ({row['side']})" if "side" in row else ""
        gain, *others = (spell(row[key]) for key in _NUMBERS)
        table.append(["+" * (row["gain"] > 0) + gain, *others, row["status"], subject])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for *numbers, status, subject in table if rows else ():
        cells = "  ".join(map(str.rjust, numbers, widths))
        yield f"{cells}  {status:{widths[3]}}  {subject}"
    if len(rows) > limit:
        yield terminal.omission(len(rows) - limit)
