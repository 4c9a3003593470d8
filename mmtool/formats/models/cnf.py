"""DIMACS CNF, as it is found in public sets, and the answers of SAT solvers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, counted, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text.source import Text
from reductions.problems.models.cnf import Cnf

_LITERALS = re.compile(r"\s*+(?:[-+]?[0-9]{1,18}+(?:\s++|$))*+")
_OTHER_KINDS = {"x": "an XOR clause", "a": "a quantifier", "e": "a quantifier", "h": "MaxSAT"}
_OTHER_HEADERS = {"wcnf": "a MaxSAT instance", "cnf+": "CNF with cardinality constraints"}
_LITERALS_PER_LINE = 20


def read(text: Text, options: Options) -> Records:
    """Read a formula. A clause ends at its 0, wherever the lines end, and `%` ends the file."""
    header: tuple[int, int, int] | None = None
    clauses: list[list[int]] = [[]]
    for number, line in _content(text):
        if line.lstrip()[0] in "pP":
            if header is not None or clauses != [[]]:
                raise FormatError("the problem line must come once, before the clauses", number)
            header = (*_counts(line, number), number)
            continue
        for literal in _literals(line, number):
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
    if clauses[-1]:
        text.note("the last clause has no closing 0; is the file cut short?")
    else:
        clauses.pop()
    return Records([], np.zeros((0, 2), dtype=np.int64), formula=_formula(clauses, header, text))


def _content(text: Text) -> Iterator[tuple[int, str]]:
    """Yield the lines without their comments. SATLIB's files close with the lines `%` and `0`."""
    closing = None
    for number, whole in text.lines():
        line = re.split(r"^\s*[cC#]|\sc(?:\s|$)", whole, maxsplit=1)[0]
        if line.strip() == "%":
            closing = number
        elif line.strip() and not line.lstrip().startswith("%"):
            if closing is None:
                yield number, line
            elif line.strip() != "0":
                raise FormatError(
                    f"the formula goes on after its closing % in line {closing}", number
                )


def _counts(line: str, number: int) -> tuple[int, int]:
    words = line.lower().split()
    if kind := _OTHER_HEADERS.get("".join(words[1:2])):
        raise FormatError(f"this is {kind}, and only plain CNF is read", number)
    if words[:2] != ["p", "cnf"] or len(words) != 4:
        raise FormatError(f"expected 'p cnf VARIABLES CLAUSES', not {excerpt(line)}", number)
    variables = limits.declared(words[2], "variables", number, limits.MAX_VERTICES)
    return variables, limits.declared(words[3], "clauses", number)


def _literals(line: str, number: int) -> list[int]:
    if not _LITERALS.fullmatch(line):
        kind = re.match(r"\s*([xaeh])\s*-?\d", line)
        cause = f"; {_OTHER_KINDS[kind[1]]} is not read" if kind else ""
        raise FormatError(f"expected literals such as '1 -2 0', not {excerpt(line)}{cause}", number)
    literals = list(map(int, line.split()))
    if (highest := max(map(abs, literals))) > limits.MAX_VERTICES:
        raise FormatError(f"the variable {highest} is beyond {limits.MAX_VERTICES:,}", number)
    return literals


def _formula(clauses: list[list[int]], header: tuple[int, int, int] | None, text: Text) -> Cnf:
    """Return the formula, with a note on each mismatch between the header and the clauses.

    The clauses decide. The header can only add variables, or drop a last empty clause.
    """
    highest = max((abs(literal) for clause in clauses for literal in clause), default=0)
    if header is None:
        if not clauses:
            raise FormatError("the file holds no formula")
        text.note("there is no problem line, such as 'p cnf 3 2'; read the clauses")
    variables, promised, line = header or (highest, len(clauses), 0)
    if len(clauses) == promised + 1 and not clauses[-1]:
        text.note(
            f"ignored the last 0, which would be an empty clause beyond the {promised} declared"
        )
        clauses.pop()
    if len(clauses) != promised:
        found = f"the file has {len(clauses)}; read those"
        text.note(f"line {line} declares {counted(promised, 'clause')}, but {found}")
    if highest > variables:
        text.note(f"line {line} declares {counted(variables, 'variable')}, but {highest} occurs")
    if not all(clauses):
        text.note(f"clause {clauses.index([]) + 1} is empty, so the formula is unsatisfiable")
    return Cnf(max(variables, highest), tuple(map(tuple, clauses)))


def write(formula: Cnf) -> Iterator[str]:
    """Write a clause on each line."""
    yield f"p cnf {formula.variable_count} {len(formula)}"
    yield from (" ".join(map(str, [*clause, 0])) for clause in formula)


def answer_lines(literals: Sequence[int]) -> Iterator[str]:
    """Write a satisfying assignment as a SAT solver does."""
    yield "s SATISFIABLE"
    words = list(map(str, [*literals, 0]))
    for first in range(0, len(words), _LITERALS_PER_LINE):
        yield "v " + " ".join(words[first : first + _LITERALS_PER_LINE])
