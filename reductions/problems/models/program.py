"""The mixed-integer linear program. Inside the library a solution is an `Exact`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from reductions.aliases import Solution
from reductions.errors import InputError
from reductions.exact import Exact, Number, integer_array, spell
from reductions.problems.enumeration import Constraint, lattice_points
from reductions.problems.verdict import Verdict, acceptance, misfit, rejection

# Solvers may leave errors of one part in this many.
PRECISION = 10**5


@dataclass(frozen=True, eq=False, repr=False)
class Program:
    """Minimise `cost @ x` for `lower <= x <= upper`, with whole x where `integer` is set.

    Entry k of the matrix is the coefficient `values[k]` in row `rows[k]` and column `columns[k]`.
    The entries are sorted by row, and no row is empty. The sum of row i equals `right[i]` if
    `equation[i]` is set, and is at least `right[i]` otherwise. The rows are called r1, r2, and so
    on.

    `complete` takes a point in which only the integer variables are set, and fills in the others.
    `meanings` returns what each variable stands for.
    """

    names: list[str]
    cost: Exact
    lower: np.ndarray
    upper: Exact
    integer: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    values: Exact
    right: np.ndarray
    equation: np.ndarray
    complete: Callable[[Exact], Exact] | None = None
    meanings: Callable[[], list[str]] | None = None

    def row_starts(self) -> np.ndarray:
        """Return where each row's entries start, and where the last one's end."""
        return np.searchsorted(self.rows, np.arange(len(self.right) + 1))

    def __repr__(self) -> str:
        return f"<Program with {len(self.names)} variables and {len(self.right)} constraints>"


def size(program: Program) -> tuple[int, int]:
    """Count the variables and the entries."""
    return len(program.names), len(program.rows)


def rounded(point: Exact) -> np.ndarray:
    """Return the whole number nearest to each value."""
    return integer_array((2 * point.units.astype(object) + point.scale) // (2 * point.scale))


def check(program: Program, point: Exact) -> Verdict:
    """Decide whether a point is feasible, but for a solver's tolerances."""
    scale = math.lcm(point.scale, program.upper.scale)
    x, whole = point.on_scale(scale).astype(object), rounded(point).astype(object) * scale
    upper = program.upper.on_scale(scale).astype(object)
    excess = np.maximum(program.lower.astype(object) * scale - x, x - upper)
    for fault, faulty in (
        ("is not a whole number", program.integer & (abs(x - whole) * PRECISION > scale)),
        ("is outside its bounds", excess * PRECISION > scale + upper),
    ):
        if faulty.any():
            name, value = program.names[faulty.argmax()], point.number(point.units[faulty.argmax()])
            return rejection(f"{name} = {spell(value)} {fault}", "bad_variable", variable=name)
    x = np.where(program.integer, whole, x)
    if (row := _broken_row(program, x, scale)) is not None:
        return rejection(f"constraint r{row + 1} does not hold", "broken_constraint", row=row + 1)
    units = Fraction(int((program.cost.units * x).sum()), scale)
    return acceptance("a feasible point", program.cost, units)


def _broken_row(program: Program, x: np.ndarray, scale: int) -> int | None:
    """Return the first row that the point `x / scale` violates, or None.

    A row must hold exactly unless it has a continuous variable.
    """
    if not len(program.right):
        return None
    starts, one = program.row_starts()[:-1], scale * program.values.scale
    terms = program.values.units * x[program.columns]
    short = program.right.astype(object) * one - np.add.reduceat(terms, starts)
    error = np.add.reduceat(np.where(program.integer[program.columns], 0, abs(terms) + one), starts)
    broken = np.where(program.equation, abs(short), short) * PRECISION > error
    return int(broken.argmax()) if broken.any() else None


def encode(program: Program, solution: Solution) -> Exact:
    """Take values by name, where a missing one is 0, or one for each variable in order."""
    if isinstance(solution, Mapping):
        for name in solution.keys() - set(program.names):
            raise misfit(f"the program has no variable {name}", "unknown_variable", variable=name)
        point = Exact.of(solution.get(name, 0) for name in program.names)
        given = np.array([name in solution for name in program.names], dtype=bool)
        is_start = given.any() and program.integer[given].all()  # as in Gurobi's .mst
        return program.complete(point) if program.complete and is_start else point
    return Exact.of(one_each(solution, len(program.names)))


def decode(program: Program, point: Exact) -> dict[str, Number]:
    """Return the values by name."""
    return dict(zip(program.names, point.numbers(), strict=True))


def one_each(solution: Solution, count: int) -> list[Any]:
    """Return a list of values, which must have one for each of `count` variables."""
    if not isinstance(solution, Iterable):
        raise InputError(f"expected the values of the variables, not {type(solution).__name__}")
    values = list(solution)
    if len(values) != count:
        reason = f"there are {len(values)} values for {count} variables"
        raise misfit(reason, "wrong_length", values=len(values), variables=count)
    return values


def candidates(program: Program) -> Iterator[Exact]:
    """Yield the feasible points whose values are multiples of half the bounds' unit."""
    scale = 2 * program.upper.scale
    steps = np.where(program.integer, scale, 1).tolist()
    bounds = zip(program.lower.tolist(), program.upper.units.tolist(), steps, strict=True)
    ranges = [range(low * scale, 2 * high + 1, step) for low, high, step in bounds]
    rights = (program.right * scale * program.values.scale).tolist()
    constraints: list[Constraint] = [
        ({}, right, right if equation else math.inf)
        for right, equation in zip(rights, program.equation, strict=True)
    ]
    entries = program.rows, program.columns, program.values.units
    for row, column, units in zip(*(part.tolist() for part in entries), strict=True):
        constraints[row][0][column] = units
    for point in lattice_points(ranges, constraints):
        yield Exact(np.array(point, dtype=np.int64), scale)
