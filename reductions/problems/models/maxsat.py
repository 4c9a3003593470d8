"""Weighted partial MaxSAT. Inside the library a solution is a mask of the true variables."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from reductions.aliases import Solution
from reductions.errors import InputError
from reductions.problems.models.cnf import Cnf, models
from reductions.problems.verdict import Verdict, misfit, rejection


@dataclass(frozen=True, eq=False, repr=False)
class Formula:
    """Satisfy every `hard` clause, and leave `soft` literals of the least total weight false.

    Variables count from 1, and a negative literal is a negated variable. Each row of `hard` is a
    clause, filled up with zeros.
    """

    variable_count: int
    hard: np.ndarray
    soft: np.ndarray
    weights: np.ndarray

    def __repr__(self) -> str:
        clauses = len(self.hard) + len(self.soft)
        return f"<Formula with {self.variable_count} variables and {clauses} clauses>"


def size(formula: Formula) -> tuple[int, int]:
    """Count the variables and the clauses."""
    return formula.variable_count, len(formula.hard) + len(formula.soft)


def check(formula: Formula, truth: np.ndarray) -> Verdict:
    """Decide in linear time whether every hard clause holds."""
    holds = np.concatenate([[False], truth, ~truth[::-1]])  # indexed by literal
    broken = np.flatnonzero(~holds[formula.hard].any(axis=1))
    if len(broken):
        clause = [literal for literal in formula.hard[broken[0]].tolist() if literal]
        reason = f"the hard clause {' '.join(map(str, clause))} is false"
        return rejection(reason, "false_clause", clause=clause)
    return Verdict(True, "a model", value=int(formula.weights[~holds[formula.soft]].sum()))


def encode(formula: Formula | Cnf, solution: Solution) -> np.ndarray:
    """Take literals. A variable that is not mentioned is false."""
    literals: list[Any] = list(solution) if isinstance(solution, Iterable) else [None]
    if not all(isinstance(literal, numbers.Integral) for literal in literals):
        raise InputError("a model is a list of literals, such as [1, -2, 3]")
    stated = set(literals) - {0}
    for literal in stated:
        if abs(literal) > formula.variable_count:
            reason = f"the formula has no variable {abs(literal)}"
            raise misfit(reason, "unknown_variable", variable=abs(literal))
        if -literal in stated:
            reason = f"variable {abs(literal)} is both true and false"
            raise misfit(reason, "bad_variable", variable=abs(literal))
    truth = np.zeros(formula.variable_count, dtype=bool)
    truth[[literal - 1 for literal in stated if literal > 0]] = True
    return truth


def decode(formula: Formula | Cnf, truth: np.ndarray) -> list[int]:
    """Return one literal for each variable."""
    return (np.arange(1, formula.variable_count + 1) * np.where(truth, 1, -1)).tolist()


def candidates(formula: Formula) -> Iterator[np.ndarray]:
    """Yield the models of the hard clauses."""
    return models(formula.variable_count, (filter(None, row) for row in formula.hard.tolist()))
