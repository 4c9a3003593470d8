"""Handing a result to the user: a summary, JSON or a file."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field

from mmtool.cli.output import terminal
from mmtool.cli.output.pictures import Picture
from mmtool.comparison import Comparison
from mmtool.formats import capacities, saving
from mmtool.formats.errors import naming
from mmtool.formats.models import cnf
from mmtool.formats.solutions import marked
from mmtool.formats.solutions import writer as solution_writer
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.source import format_suffix
from mmtool.result import Result
from mmtool.runtime.shortage import require_room
from mmtool.table import Table
from reductions import Graph, InputError, Network
from reductions.aliases import JsonObject
from reductions.memory import MEGABYTE

# About what it takes to write a row of an answer, and an edge of a marked graph.
_SECONDS_PER_ROW, _SECONDS_PER_MARKED_EDGE = 1e-6, 5e-6
# The address space for matplotlib and the buffers of OpenBLAS.
_DRAWING_BYTES = 200 * MEGABYTE


@dataclass(frozen=True)
class Outlet:
    """Where the answer goes. If `path` is "-" or None, it goes to standard output."""

    path: str | None
    as_json: bool
    quiet: bool
    picture: Picture = field(default_factory=Picture)
    with_statistics: bool = False
    with_comparison: bool = False

    @property
    def _file(self) -> str | None:
        return None if self.path == "-" else self.path

    def check(self, inputs: list[str]) -> None:
        """Refuse an unwritable file before any work is done."""
        if self._file is not None:
            saving.check_writable(self._file, inputs)
        self.picture.check(inputs, self._file)
        if self._file is not None:
            with naming(f"cannot write {self._file}"):
                solution_writer.check_suffix(self._file)

    def check_labels(self, instance: Graph | Network) -> None:
        """Refuse an output that cannot hold these labels, or positions that leave out a node."""
        self.picture.check_instance(instance)
        if self._file is not None:
            with naming(f"cannot write {self._file}"):
                solution_writer.check_labels(self._file, instance.labels)

    def seconds_to_deliver(self, instance: Graph | Network) -> float:
        """Estimate the seconds for writing the answer. The search must end that much earlier."""
        if isinstance(instance, Network):
            edges = rows = instance.arc_count
            if instance.capacities.scale > 1:
                rows *= 2  # Decimals take longer to spell.
        else:
            edges, rows = instance.edge_count, instance.node_count // 2
        is_marked = format_suffix(self._file or "") in marked.SUFFIXES
        return _SECONDS_PER_ROW * rows + _SECONDS_PER_MARKED_EDGE * edges * is_marked

    def deliver(self, result: JsonObject, instance: Graph | Network) -> None:
        """Store and print the result. If storing fails, the whole solution is printed instead."""
        if self._file is not None:
            try:
                saving.save(
                    self._file, solution_writer.solution_lines(result, instance, self._file)
                )
            except InputError:
                self._print(result, rows=sys.maxsize)
                raise
            self._print(result, rows=0)
        else:
            watched = terminal.is_terminal(sys.stdout) and self.path is None
            self._print(result, rows=terminal.ROWS_SHOWN if watched else sys.maxsize)

    def deliver_assignment(self, result: JsonObject) -> None:
        """Print a satisfying assignment, and store it as JSON or as a SAT solver would."""
        lines = list(cnf.answer_lines(result["assignment"]))
        suffix = format_suffix(self._file or "")
        terminal.show([dumps(result)] if self.as_json else lines)
        if self._file is not None:
            if suffix in (".csv", ".tsv", *marked.SUFFIXES):
                raise InputError(
                    f"cannot write {self._file}: an assignment is .json or plain lines"
                )
            saving.save(self._file, [dumps(result)] if suffix in (".json", ".jsonl") else lines)

    def draw(self, result: Result, comparison: Comparison | None) -> None:
        """Store the picture, if one is wanted. With a comparison it is the histogram."""
        path = self.picture.path
        if comparison is None or path is None:
            self.picture.save(result)
            return
        require_room(_DRAWING_BYTES, f"to draw {path}")
        from mmtool.drawing.histogram import rendered

        saving.save_bytes(path, rendered(comparison, os.path.splitext(path)[1].lower()[1:]))

    def _print(self, result: JsonObject, rows: int) -> None:
        terminal.show([dumps(result)] if self.as_json else readable(result, rows))


def readable(result: JsonObject, limit: int) -> Iterator[str]:
    """Yield the summary and up to `limit` rows. Arcs without flow are left out."""
    yield from solution_writer.summary_lines(result)
    if "engines" in result:
        yield from _statistics_lines(result)
    if limit == sys.maxsize:  # Only output that is whole can be read as a solution.
        yield from capacities.statement_lines(result)
    if limit:
        yield from solution_rows(result, limit)


def _statistics_lines(result: JsonObject) -> Iterator[str]:
    """Yield the lines of `--statistics`.

    Each line starts with a key, so that the whole output can still be read as a solution.
    """
    if kinds := result["schedule"]:
        yield "schedule: " + ", ".join(f"{kind} for {spent:.3f} s" for kind, spent in kinds.items())
    yield f"{'statistics:':28}{'seconds':>9}{'solutions':>11}{'bounds':>8}"
    for engine in result["engines"]:
        loss = f"  lost: {engine['failure']}" if engine["failure"] else ""
        yield "engine: {name:20}{seconds:9.3f}{solutions:11}{bounds:8}".format(**engine) + loss


def solution_rows(result: JsonObject, limit: int | None = None) -> Iterator[str]:
    """Yield the solution under its heading; by default shortened only on a terminal."""
    if limit is None:
        limit = terminal.ROWS_SHOWN if terminal.is_terminal(sys.stdout) else sys.maxsize
    key = solution_writer.rows_key(result)
    if "paths" in result:
        rows = result["paths"]
        lines: Iterator[str] = map(solution_writer.path_line, rows[:limit])
    else:
        rows = solution_writer.rows_of(result)
        if isinstance(rows, Table):
            rows = rows.carrying()
        else:
            rows = [row for row in rows if row[2:] != [0]]
        lines = solution_writer.row_lines(rows[:limit])
        if rows:
            yield f"{key}:"
    yield from map("  ".__add__, lines)
    if len(rows) > limit:
        yield "  " + terminal.omission(len(rows) - limit)
