"""The LP format of CPLEX, which nearly every MIP solver reads."""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.formats.models.spelling import decimals
from mmtool.formats.text.quoting import printable
from reductions.problems.models.program import Program

# Some readers limit the length of a line.
_PER_LINE, _COMMENT_BYTES = 6, 250


def write(program: Program) -> Iterator[str]:
    """Write the program. The objective names every variable, so solvers keep our column order."""
    names, uppers = program.names, decimals(program.upper)
    if program.meanings is not None:
        for name, meaning in zip(names, program.meanings(), strict=True):
            yield f"\\ {name}: {printable(meaning)}".encode(errors="replace")[
                :_COMMENT_BYTES
            ].decode(errors="ignore")
    yield "Minimize"
    yield from _wrapped("value:", list(map(_term, decimals(program.cost), names)))
    yield "Subject To"
    columns = (names[column] for column in program.columns.tolist())
    terms, starts = list(map(_term, decimals(program.values), columns)), program.row_starts()
    for row, (right, equation) in enumerate(zip(program.right, program.equation, strict=True)):
        relation = f"{'=' if equation else '>='} {right}"
        yield from _wrapped(f"r{row + 1}:", [*terms[starts[row] : starts[row + 1]], relation])
    yield "Bounds"
    binary = []
    for name, lower, upper, integer in zip(
        names, map(str, program.lower), uppers, program.integer, strict=True
    ):
        if lower == upper:
            yield f" {name} = {lower}"
        elif integer:
            binary.append(name)
        else:
            yield f" {lower} <= {name} <= {upper}"
    if binary:
        yield "Binary"
        yield from _wrapped("", binary)
    yield "End"


def _term(number: str, name: str) -> str:
    sign, size = ("-", number[1:]) if number.startswith("-") else ("+", number)
    return f"{sign} {name}" if size == "1" else f"{sign} {size} {name}"


def _wrapped(label: str, parts: list[str]) -> Iterator[str]:
    for start in range(0, max(1, len(parts)), _PER_LINE):
        lead = f" {label} " if label and not start else "  "
        yield lead + " ".join(parts[start : start + _PER_LINE])
