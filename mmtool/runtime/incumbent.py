"""The best solution and the best lower bound so far, shared between engines."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from reductions.aliases import Encoded

# A value in the solver's units: an int of Python or numpy, or for u-flows a Fraction.
Units: TypeAlias = Any


class Incumbent:
    """Values are integers or Fractions. `method` names the engine that last narrowed the gap.

    `halt[0]` is set once the gap is closed, for compiled code to poll. `listener`, if there is one,
    is called after each improvement.
    """

    def __init__(self, solution: Encoded, value: Units, bound: Units, method: str) -> None:
        self.solution, self.value, self.bound, self.method = solution, value, bound, method
        self.halt = np.zeros(1, dtype=np.int64)
        self.listener: Callable[[], None] | None = None
        self._lock = threading.Lock()

    @property
    def proven(self) -> bool:
        """Whether the bound has met the solution."""
        return self.bound >= self.value

    def offer(self, solution: Encoded, value: Units, method: str) -> bool:
        """Keep a solution if it is better, and say whether it was."""
        with self._lock:
            better = value < self.value
            if better:
                self.solution, self.value, self.method = solution, _plain(value), method
                self._check()
        if better and self.listener is not None:
            self.listener()
        return better

    def raise_bound(self, bound: Units, method: str) -> None:
        """Keep a bound that holds for all solutions, if it is better.

        Never cap such a bound at `value`: one above it shows a bug, and is an error here.
        """
        with self._lock:
            better = bound > self.bound
            if better:
                self.bound, self.method = _plain(bound), method
                self._check()
        if better and self.listener is not None:
            self.listener()

    def rule_out_better(self, method: str, below: Units = math.inf) -> None:
        """Note that no solution which beats the incumbent has a value `below` this.

        This is all that a search shows if it prunes by the incumbent. Its figure may rightly exceed
        `value`, so it is capped, and no check here can catch a mistake in it.
        """
        self.raise_bound(min(below, self.value), method)

    def _check(self) -> None:
        if self.proven:
            self.halt[0] = 1
        if self.bound > self.value:
            raise RuntimeError(
                f"internal error: lower bound {self.bound} above a solution of value {self.value} "
                f"(method {self.method})"
            )


def _plain(number: Units) -> Units:
    return number if isinstance(number, Fraction) else int(number)
