"""The engines share the best solution and the best lower bound so far through this module."""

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


class Tally:
    """A tally counts how often one thread has improved the solution and the bound."""

    solutions = bounds = 0


class Incumbent:
    """An incumbent is the best solution of a goal, together with the best lower bound.

    Values are integers or Fractions. `method` names the engine that last narrowed the gap. `bound`
    is the best bound that any engine knows. In a solve with a proof, `logged` is the best bound
    that the log shows, and the result states that one. Without a proof, `logged` is None.

    `halt[0]` is set once `bound` meets the value, so that compiled code can poll it. `listener`, if
    there is one, is called after each improvement. `tallies` maps the id of a thread to the `Tally`
    that counts the improvements made on that thread.
    """

    def __init__(self, solution: Encoded, value: Units, bound: Units, method: str) -> None:
        self.solution, self.value, self.bound, self.method = solution, value, bound, method
        self.logged: Units | None = None
        self.halt = np.zeros(1, dtype=np.int64)
        self.listener: Callable[[], None] | None = None
        self.tallies: dict[int, Tally] = {}
        self._lock = threading.Lock()

    @property
    def proven(self) -> bool:
        """Say whether the solution is known to be optimal."""
        return self.bound >= self.value

    @property
    def counted(self) -> Units:
        """This is the bound that the result will state."""
        return self.bound if self.logged is None else self.logged

    @property
    def is_settled(self) -> bool:
        """Say whether the `counted` bound has met the value, so that nothing is left to do."""
        return self.counted >= self.value

    def offer(self, solution: Encoded, value: Units, method: str) -> bool:
        """Keep a solution if it is better, and say whether it was."""
        with self._lock:
            if value >= self.value:
                return False
            self.solution, self.value = solution, _plain(value)
            self._improved(method).solutions += 1
        self._tell()
        return True

    def raise_bound(self, bound: Units, method: str, is_logged: bool = False) -> None:
        """Keep a bound that holds for all solutions, if it is better.

        Callers must not cap the bound at `value`. A bound above `value` reveals a bug, and this
        method raises an error for it.
        """
        with self._lock:
            if is_logged and self.logged is not None and bound > self.logged:
                self.logged = _plain(bound)
            elif bound <= self.bound:
                return
            self.bound = max(self.bound, _plain(bound))
            self._improved(method).bounds += 1
        self._tell()

    def rule_out_better(
        self, method: str, below: Units = math.inf, is_logged: bool = False
    ) -> None:
        """Record that every solution better than the incumbent has a value of at least `below`.

        A search that prunes by the incumbent shows no more than this. `below` may rightly exceed
        `value`, so the bound is capped at `value`. Hence no check here can catch a wrong `below`.
        """
        self.raise_bound(min(below, self.value), method, is_logged)

    def _improved(self, method: str) -> Tally:
        self.method = method
        if self.proven:
            self.halt[0] = 1
        if self.bound > self.value:
            raise RuntimeError(
                f"internal error: lower bound {self.bound} above a solution of value {self.value} "
                f"(method {self.method})"
            )
        return self.tallies.get(threading.get_ident()) or Tally()

    def _tell(self) -> None:
        if self.listener is not None:
            self.listener()


def _plain(number: Units) -> Units:
    return number if isinstance(number, Fraction) else int(number)
