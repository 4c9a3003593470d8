"""This module writes the rows and steps of a proof that suit any model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

# Each step is a line without its line end (str), or text with its line ends (bytes).
Steps = Iterator[str | bytes]


def summed(terms: Iterable[str]) -> str:
    """Return the sum of the terms in reverse Polish notation.

    The additions form a balanced tree, because a chain of them takes quadratic time to check.
    """
    words, count = [], 0
    for count, term in enumerate(terms, 1):
        words.append(term + " +" * ((count & -count).bit_length() - 1))
    return " ".join(words) + " +" * (count.bit_count() - 1)


def clause(literals: Iterable[str]) -> str:
    """Return the row that asks for one of the literals."""
    return "".join(f"1 {literal} " for literal in literals) + ">= 1"


def all_of(literals: Sequence[str]) -> str:
    """Return the row that asks for every literal."""
    return "".join(f"1 {literal} " for literal in literals) + f">= {len(literals)}"


def clique(members: Sequence[int], row_of: Callable[[int, int], str]) -> str:
    """Derive that at most one member's literal is false, by adding one member at a time.

    `row_of` returns the label of the clause on two members. The result is a `pol` step without the
    word `pol`.
    """
    words = [row_of(members[0], members[1])]
    for size in range(2, len(members)):
        words += [f"{size - 1} *"] * (size > 2)
        words += [f"{row_of(members[size], other)} +" for other in members[:size]]
        words.append(f"{size} d")
    return " ".join(words)


def by_contradiction(label: str, row: str, steps: Iterable[str | bytes]) -> Steps:
    """Derive a row by steps that end in a contradiction. `@better` labels the row's negation."""
    yield f"{label} pbc {row} : subproof\n@better pol -1;"
    yield from steps
    yield "qed : -1;"


def by_sum(label: str, row: str, terms: Iterable[str]) -> str:
    """Derive a row whose negation, added to the terms, leads to a conflict by propagation."""
    return f"{label} pbc {row} : subproof\npol {summed(['-1', *terms])};\nrup >= 1;\nqed : -1;"


def by_cases(label: str, row: str, variables: Sequence[str]) -> str:
    """Derive a row whose negation propagates to a conflict, once the two variables are set."""
    one, other = variables
    cases = f"rup 1 {one} 1 {other} >= 1;\nrup 1 {one} >= 1;\nrup 1 {other} >= 1;\nrup >= 1;"
    return f"{label} pbc {row} : subproof\n{cases}\nqed : -1;"


def by_refutation(label: str, row: str, flag: str, steps: Iterable[str | bytes]) -> Steps:
    """Derive a row as `by_contradiction` does, but by steps that may delete rows.

    VeriPB forbids those deletions in a subproof. So a new variable, `flag`, says that the row
    fails, and `@better` says that `flag` implies the negation of the row. The steps must derive
    `~flag`.
    """
    yield f"@holds red ~{flag} ==> {row} : {flag} 1;"
    yield f"@better red {flag} ==> {_negated(row)} : {flag} 0;"
    yield from steps
    yield from by_contradiction(label, row, ["pol @better @holds +;", "rup >= 1;"])


def _negated(row: str) -> str:
    terms, bound = row.split(">= ")
    words = terms.split()
    words[::2] = [str(-int(cost)) for cost in words[::2]]
    return f"{' '.join(words)} >= {1 - int(bound)}"
