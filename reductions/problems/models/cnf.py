"""Satisfiability. Inside the library a solution is a mask of the true variables.

The problem is a question: any satisfying assignment is as good as another, and has the value 0.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from reductions.errors import InputError
from reductions.problems.enumeration import Constraint, lattice_points
from reductions.problems.verdict import Verdict, rejection

Clause = tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Cnf:
    """A formula in conjunctive normal form, which is an instance of "sat".

    Iterating yields the clauses. Wherever a formula is wanted, a list of clauses will do too.

    Attributes
    ----------
    variable_count : int
        The variables are 1, 2, ... up to this number. Some may be in no clause.
    clauses : tuple of tuples of int
        Each has its literals once, and a negative literal is a negated variable. A clause may be
        empty, which makes the formula unsatisfiable.

    Examples
    --------
    >>> formula = Cnf(3, [[1, -2], [2, 2]])
    >>> formula, formula.clauses
    (<Cnf with 3 variables and 2 clauses>, ((1, -2), (2,)))
    """

    variable_count: int
    clauses: tuple[Clause, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "clauses", _checked(self.clauses))
        count, highest = self.variable_count, _highest(self.clauses)
        if not isinstance(count, numbers.Integral) or count < highest:
            raise InputError(f"the formula needs {highest} variables or more, not {count!r}")

    def __iter__(self) -> Iterator[Clause]:
        return iter(self.clauses)

    def __len__(self) -> int:
        return len(self.clauses)

    def __repr__(self) -> str:
        return f"<Cnf with {self.variable_count} variables and {len(self.clauses)} clauses>"


def adapt(given: Any) -> Cnf:
    """Take a formula, a list of clauses, or a `CNF` of PySAT."""
    if isinstance(given, Cnf):
        return given
    clauses = _checked(getattr(given, "clauses", given))
    return Cnf(max(_highest(clauses), getattr(given, "nv", 0)), clauses)


def size(formula: Cnf) -> tuple[int, int]:
    """Count the variables and the clauses."""
    return formula.variable_count, len(formula.clauses)


def check(formula: Cnf, truth: np.ndarray) -> Verdict:
    """Decide in linear time whether every clause holds."""
    holds = np.concatenate([[False], truth, ~truth[::-1]]).tolist()  # It is indexed by literal.
    for number, clause in enumerate(formula.clauses, 1):
        if not any(holds[literal] for literal in clause):
            reason = f"clause {number} is false: {' '.join(map(str, clause)) or 'it is empty'}"
            return rejection(reason, "false_clause", clause=list(clause))
    return Verdict(True, "a satisfying assignment", value=0)


def candidates(formula: Cnf) -> Iterator[np.ndarray]:
    """Yield the satisfying assignments."""
    return models(formula.variable_count, formula.clauses)


def models(variable_count: int, clauses: Iterable[Iterable[int]]) -> Iterator[np.ndarray]:
    """Yield the assignments that satisfy each clause that is not empty."""
    constraints: list[Constraint] = []
    for clause in map(set, clauses):
        if clause and not any(-literal in clause for literal in clause):
            terms = {abs(literal) - 1: 1 if literal > 0 else -1 for literal in clause}
            constraints.append((terms, 1 - sum(literal < 0 for literal in clause), math.inf))
    for point in lattice_points([range(2)] * variable_count, constraints):
        yield np.array(point, dtype=bool)


def _checked(clauses: Any) -> tuple[Clause, ...]:
    advice = "a formula is a list of clauses, such as [[1, -2], [2]]"
    if not isinstance(clauses, Iterable) or isinstance(clauses, str):
        raise InputError(f"{advice}, not {type(clauses).__name__}")
    found = []
    for clause in clauses:
        literals: list[Any] = list(clause) if isinstance(clause, Iterable) else [None]
        if not all(isinstance(literal, int | np.integer) and literal for literal in literals):
            raise InputError(f"{advice}, and {clause!r} is no clause")
        found.append(tuple(dict.fromkeys(map(int, literals))))
    return tuple(found)


def _highest(clauses: Iterable[Clause]) -> int:
    return max((abs(literal) for clause in clauses for literal in clause), default=0)
