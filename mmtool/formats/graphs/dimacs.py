"""DIMACS: `p edge` with `e u v` lines, `p max` with `a u v capacity` lines, and their kin."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, counted, excerpt
from mmtool.formats.export import Export
from mmtool.formats.options import Named, Options, as_named
from mmtool.formats.records import Numbered, Records
from mmtool.formats.text.rows import Rows, words
from mmtool.formats.text.source import Text

KINDS = ("edge", "edges", "col", "clq", "clique", "mat", "max", "sp", "asn")
_UNSUPPORTED = {"min": "a minimum-cost flow problem", "hs": "a hypergraph"}


def problem_line(text: Text) -> tuple[list[str], int, Rows]:
    """Return the words after `p`, their line, and the rows below."""
    rows = words(text.data, comments="cC#%")
    is_problem = rows.starting_with("pP") & (rows.widths > 2)
    if not is_problem.any():
        raise FormatError("there is no problem line, such as 'p edge 4 3' or 'p max 4 5'")
    rows.refuse(is_problem & (np.cumsum(is_problem) > 1), "a second problem line, {}")
    rows[:1].refuse(~is_problem[:1], "{} stands before the problem line")
    stated, line = rows.row(0)[1:], rows.line(0)
    stated[0] = stated[0].lower()
    if stated[0] in _UNSUPPORTED:
        advice = "; list its arcs as 'tail head capacity'" if stated[0] == "min" else ""
        cause = f"this is {_UNSUPPORTED[stated[0]]}, which mmtool does not read{advice}"
        raise FormatError(cause, line)
    if len(stated) < 3:
        raise FormatError("the problem line needs a kind and two counts, as in 'p edge 4 3'", line)
    return stated, line, rows[1:]


def read(text: Text, options: Options) -> Records:
    """Read a graph, or a network if the problem is `max`."""
    (kind, n, m, *_), line, rows = problem_line(text)
    if kind not in KINDS:
        raise FormatError(f"unknown DIMACS problem {excerpt(kind)}", line)
    count, promised = limits.declared_vertices(n, line), limits.declared(m, "edges", line)
    tags = rows.column(0)
    known = rows.starting_with("aAnN" if kind == "max" else "aAeEnNvVdDxX")
    rows.refuse(~known | (tags.stops - tags.starts > 1), "unexpected line {}")
    is_edge = rows.starting_with("aAeE")
    edges, others = rows[is_edge], rows[~is_edge]
    ends = edges.columns(1, 2).vertices(count).reshape(-1, 2)
    if kind != "max" and promised == 2 * len(edges) > 2:
        text.note(f"line {line} declares {promised} edges; assumed that it counts each twice")
    else:
        limits.check_count(promised, len(edges), "edges", line, text.note)
    records = Records(Numbered(count), ends, directed=edges.starting_with("aA"))
    if kind == "max":
        edges.refuse(edges.widths != 4, "expected 'a tail head capacity', not {}")
        records.values["capacity"] = edges.column(3)
        records.source, records.sink = _terminals(others, count)
        return records
    if edges.widths.max(initial=0) > 3:
        records.values["weight"] = edges.column(3)
    if len(others):
        text.note(f"ignored {counted(len(others), 'line')} of vertex data")
    return records


def _terminals(rows: Rows, count: int) -> tuple[Named, Named]:
    nodes = rows.column(1).vertices(count) + 1
    roles = np.array([role.lower()[:2] for role in rows.column(2).texts()], dtype=str)
    rows.refuse((roles != "s") & (roles != "t"), "expected 'n node s' or 'n node t', not {}")
    return as_named(nodes[roles == "s"].tolist()), as_named(nodes[roles == "t"].tolist())


def write(export: Export) -> Iterator[str]:
    """Write `p max` for a network and `p edge` for a graph."""
    numbers = export.numbers()
    kind, tag = ("edge", "e") if export.terminals is None else ("max", "a")
    yield f"p {kind} {len(numbers)} {len(export.ends)}"
    for nodes, role in zip(export.terminals or (), "st", strict=False):
        yield from (f"n {numbers[node]} {role}" for node in nodes)
    yield from map(f"{tag} ".__add__, export.lines(numbers))
