"""The graphs of the PACE challenges: a DIMACS problem line above bare `u v` lines."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError
from mmtool.formats.export import Export
from mmtool.formats.graphs.dimacs import problem_line
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read `p <problem> n m`, or the two-sided `p ocr n0 n1 m [cutwidth]`."""
    (kind, *counts), line, rows = problem_line(text)
    count, left = limits.declared_vertices(counts.pop(0), line), None
    if kind == "ocr":
        if len(counts) < 2:
            raise FormatError("expected 'p ocr n0 n1 m'", line)
        total = count + limits.declared_vertices(counts.pop(0), line)
        left, count = np.arange(limits.declared_vertices(str(total), line)) < count, total
        rows = rows[count:] if len(counts) > 1 else rows  # an ordering comes with the cutwidth
    rows.refuse(rows.widths != 2, "expected two vertex numbers, not {}")
    ends = rows.columns(0, 1).vertices(count).reshape(-1, 2)
    limits.check_count(
        limits.declared(counts[0], "edges", line), len(rows), "edges", line, text.note
    )
    if left is not None:
        rows.refuse(left[ends[:, 0]] == left[ends[:, 1]], "the edge {} stays on one side")
    return Records(Numbered(count), ends, left=left)


def write(export: Export) -> Iterator[str]:
    """Write the `p tw` form."""
    yield f"p tw {len(export.labels)} {len(export.ends)}"
    yield from export.lines(export.numbers())
