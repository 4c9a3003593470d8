"""Quadratic unconstrained binary optimisation. Inside the library a solution is a mask."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reductions.aliases import Solution
from reductions.problems.models.program import one_each
from reductions.problems.verdict import Verdict, misfit


@dataclass(frozen=True, eq=False, repr=False)
class Qubo:
    """Minimise `linear @ x` plus `couplings[k] * x[i] * x[j]` for each `pairs[k] = (i, j)`, i < j.

    Variables count from 0, and all coefficients are whole numbers.
    """

    linear: np.ndarray
    pairs: np.ndarray
    couplings: np.ndarray

    def __repr__(self) -> str:
        return f"<Qubo with {len(self.linear)} variables and {len(self.pairs)} couplers>"


def size(qubo: Qubo) -> tuple[int, int]:
    """Count the variables and the couplers."""
    return len(qubo.linear), len(qubo.pairs)


def check(qubo: Qubo, bits: np.ndarray) -> Verdict:
    """Every assignment is feasible. Its value is its energy."""
    coupled = qubo.couplings[bits[qubo.pairs].all(axis=1)]
    return Verdict(True, "an assignment", value=int(qubo.linear[bits].sum()) + int(coupled.sum()))


def encode(qubo: Qubo, solution: Solution) -> np.ndarray:
    """Take a 0 or 1 for every variable, in order or by number."""
    count = len(qubo.linear)
    if isinstance(solution, Mapping):
        for name in solution.keys() - range(count):
            raise misfit(f"the QUBO has no variable {name}", "unknown_variable", variable=name)
        solution = [solution[variable] for variable in sorted(solution)]
    bits = one_each(solution, count)
    for variable, bit in enumerate(bits):
        if bit not in (0, 1):
            reason = f"variable {variable} is {bit}, not 0 or 1"
            raise misfit(reason, "bad_variable", variable=variable)
    return np.array(bits, dtype=bool)


def decode(qubo: Qubo, bits: np.ndarray) -> list[int]:
    """Return a 0 or 1 for every variable."""
    return bits.astype(int).tolist()


def candidates(qubo: Qubo) -> Iterator[np.ndarray]:
    """Yield every assignment."""
    for bits in itertools.product((False, True), repeat=len(qubo.linear)):
        yield np.array(bits, dtype=bool)
