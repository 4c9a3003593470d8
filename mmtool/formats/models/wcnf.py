"""Weighted DIMACS in its two forms, and the models that MaxSAT solvers print."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.models.values import is_json, json_numbers
from mmtool.formats.text.source import Text, is_comment
from reductions.problems.models.maxsat import Formula

_LITERAL = re.compile(r"-?\d{1,18}")
# Solvers hold the weights, and their sum, in signed 64-bit integers.
MAX_TOTAL_WEIGHT = 2**63 - 2


def write(formula: Formula) -> Iterator[str]:
    """Write the older form, in which a hard clause weighs more than all soft ones together."""
    top, count = _total_weight(formula) + 1, len(formula.hard) + len(formula.soft)
    return chain([f"p wcnf {formula.variable_count} {count} {top}"], _clauses(formula, str(top)))


def write_2022(formula: Formula) -> Iterator[str]:
    """Write the form of the MaxSAT Evaluations since 2022: no header, and `h` for a hard clause."""
    _total_weight(formula)
    return _clauses(formula, "h")


def _total_weight(formula: Formula) -> int:
    total = int(formula.weights.sum())
    if total > MAX_TOTAL_WEIGHT:
        raise FormatError(
            "as whole numbers the weights add up to about 2^63 or more, which MaxSAT solvers "
            "cannot read; round them to fewer digits, or write .lp"
        )
    return total


def _clauses(formula: Formula, hard: str) -> Iterator[str]:
    for clause in zip(*formula.hard.T.tolist(), strict=True):
        yield f"{hard} {' '.join(map(str, filter(None, clause)))} 0"
    for weight, literal in zip(formula.weights.tolist(), formula.soft.tolist(), strict=True):
        yield f"{weight} {literal} 0"


def read_model(text: Text, variable_count: int) -> list[int]:
    """Return the literals of a solver's answer.

    The answer is a JSON array, or lines that may start with `v`. The lines hold literals, or one
    bit for each variable.
    """
    if is_json(text):
        literals = json_numbers(text)
        if not isinstance(literals, list) or any(item != int(item) for item in literals):
            raise FormatError("expected an array of literals, such as [1, -2, 3]")
        return list(map(int, literals))
    words: list[tuple[int, str]] = []
    for number, line in text.lines():
        tag, *rest = line.replace(",", " ").split() or ["c"]
        if tag == "UNSAT" or (tag == "s" and rest[:1] == ["UNSATISFIABLE"]):
            raise FormatError("the solver found no model", number)
        if tag not in ("c", "o", "s", "SAT") and not is_comment(line):
            words += [(number, word) for word in (rest if tag == "v" else [tag, *rest])]
    if not words and variable_count:
        raise FormatError("holds no model, such as 'v 1 -2 3'; did the solver print it?")
    if variable_count > 1 and all(len(w) == variable_count and not w.strip("01") for _, w in words):
        return [place for place, bit in enumerate(words[-1][1], 1) if bit == "1"]
    for number, word in words:
        if not _LITERAL.fullmatch(word) or re.match(r"0\d", word):
            cause = f"expected literals or {variable_count} bits, not {excerpt(word)}"
            raise FormatError(cause, number)
    return [int(word) for _, word in words]
