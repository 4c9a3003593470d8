"""The MPS format. Fields keep to the fixed columns if they fit, and blanks always divide them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.formats.models.spelling import decimals
from reductions.problems.models.program import Program


def write(program: Program) -> Iterator[str]:
    """Write the sections ROWS, COLUMNS, RHS and BOUNDS."""
    yield "NAME          mmtool"
    yield "ROWS"
    yield " N  value"
    for row, equation in enumerate(program.equation, 1):
        yield f" {'E' if equation else 'G'}  r{row}"
    yield "COLUMNS"
    yield from _columns(program)
    yield "RHS"
    for row in np.flatnonzero(program.right).tolist():
        yield _record("", "rhs", f"r{row + 1}", str(program.right[row]))
    yield "BOUNDS"
    bounds = zip(program.names, map(str, program.lower), decimals(program.upper), strict=True)
    for name, lower, upper in bounds:
        if lower not in ("0", upper):
            yield _record("LO", "bound", name, lower)
        yield _record("FX" if lower == upper else "UP", "bound", name, upper)
    yield "ENDATA"


def _columns(program: Program) -> Iterator[str]:
    order = np.argsort(program.columns, kind="stable")
    starts = np.searchsorted(program.columns[order], np.arange(len(program.names) + 1)).tolist()
    rows, values, entries = program.rows.tolist(), decimals(program.values), order.tolist()
    in_marker = False
    for column, (name, cost) in enumerate(zip(program.names, decimals(program.cost), strict=True)):
        if program.integer[column] != in_marker:
            in_marker = not in_marker
            yield _marker(in_marker)
        yield _record("", name, "value", cost)
        for entry in entries[starts[column] : starts[column + 1]]:
            yield _record("", name, f"r{rows[entry] + 1}", values[entry])
    if in_marker:
        yield _marker(False)


def _marker(opening: bool) -> str:
    return _record("", "MARKER", "'MARKER'", " " * 15 + ("'INTORG'" if opening else "'INTEND'"))


def _record(kind: str, first: str, second: str, number: str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {number}"
