"""What is known about each change of an instance: a verified value and a lower bound."""

from __future__ import annotations

import math
import threading
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from mmtool.result import Result, exact_bounds
from mmtool.runtime.engine import SomeGoal
from mmtool.runtime.incumbent import Units
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import Schedule
from reductions.aliases import JsonObject
from reductions.exact import Exact
from reductions.problems.graph import Graph
from reductions.problems.network import Network

if TYPE_CHECKING:
    from mmtool.planning.changes.together import Selectors


class Survey(ABC):
    """The best value and the best lower bound so far, for each change of one `kind`.

    After change k there is a solution of the value `values[k]`, and none below `bounds[k]`. Both
    are in units of `numbers`, and are infinite at first.

    The `base` is the unchanged instance, and is solved as the `problem`. `best` is the best known
    solution of the base, `present` is its value, and `bound` is the base's lower bound. Every
    solution uses the edge or arc numbers of the instance that includes all the candidates for
    adding.
    """

    problem: str
    kind: str
    base: Graph | Network
    numbers: Exact
    best: np.ndarray
    present: Units
    bound: Units

    def __init__(self, count: int) -> None:
        self.values = np.full(count, math.inf, dtype=object)
        self.bounds = np.full(count, -math.inf, dtype=object)
        self._lock = threading.Lock()

    @abstractmethod
    def subject(self, change: int) -> JsonObject:
        """Return the key and the labels that name a change."""

    @abstractmethod
    def changed(self, change: int) -> tuple[Graph | Network, int]:
        """Return the instance after a change, and the value of what is taken in advance."""

    @abstractmethod
    def solution_of(self, result: Result, change: int | None) -> np.ndarray:
        """Return a result's solution, together with what its change has taken in advance."""

    @abstractmethod
    def value_of(self, solution: np.ndarray, change: int | None) -> int | None:
        """Return a solution's verified value after a change, or None if it is no solution there.

        A `change` of None stands for the base.
        """

    @abstractmethod
    def result_of(self, solution: np.ndarray, first: Result) -> Result:
        """Return a solution of the base as a result, with the other facts of the first solve."""

    @abstractmethod
    def survives(self, solution: np.ndarray) -> np.ndarray:
        """Mark the changes after which a solution of the base is still one."""

    @abstractmethod
    def floors(self) -> np.ndarray:
        """Return the lower bound for each change that follows from the bound of the base."""

    @abstractmethod
    def repair(self, change: int, run: Run, guide: np.ndarray | None = None) -> None:
        """Offer a solution for a change, found near `best` or near the LP point `guide`."""

    @abstractmethod
    def selectors(self, changes: np.ndarray, run: Run) -> Selectors | None:
        """State some of these changes as one program, if that can be done."""

    @abstractmethod
    def attempt(self, change: int, run: Run, work: float) -> None:
        """Run only the branch and cut on a change, for about this much work.

        It starts from the value and the bound that are known for the change.
        """

    def restated(self, first: Result) -> Result:
        """Return the solve of the base, or the better solution that a change has brought."""
        return first if self.present == self.units(first)[0] else self.result_of(self.best, first)

    @property
    def open(self) -> np.ndarray:
        """The changes that are not yet proven, those of the greatest value first."""
        changes = np.flatnonzero(self.bounds < self.values)
        return changes[np.argsort(-self.values[changes], kind="stable")]

    def is_open(self, change: int) -> bool:
        """Say whether a change's bound is still below its value."""
        return bool(self.bounds[change] < self.values[change])

    def units(self, result: Result) -> tuple[Units, Units]:
        """Return a result's value and bound in units. Only a u-flow's can be fractions."""
        value, bound = (number * self.numbers.scale for number in exact_bounds(result))
        return _plain(value), _plain(bound)

    def begin(self, first: Result) -> None:
        """Take in the solve of the base."""
        self.best, (self.present, self.bound) = self.solution_of(first, None), self.units(first)
        self.narrow(slice(None), bound=self.floors())
        self.share(self.best)

    def take(self, change: int, result: Result, offset: int) -> None:
        """Take in the solve of a changed instance."""
        self.narrow([change], *(units + offset for units in self.units(result)))
        self.share(self.solution_of(result, change))

    def offer(self, change: int, solution: np.ndarray) -> None:
        """Take in a solution for a change, which often is one for many others too."""
        if (value := self.value_of(solution, change)) is None:
            raise RuntimeError("internal error: the solution for a change is wrong")
        self.narrow([change], value)
        self.share(solution)

    def share(self, solution: np.ndarray) -> None:
        """If this is a solution of the base, count it for every change that it survives."""
        if (value := self.value_of(solution, None)) is not None:
            self.narrow(self.survives(solution), value)
            with self._lock:
                if value < self.present:
                    self.best, self.present = solution, value

    def search(
        self,
        change: int,
        offset: int,
        schedule: Schedule[SomeGoal],
        goal: SomeGoal,
        run: Run,
        work: float,
    ) -> bool:
        """Run a schedule's engines on the `goal` of a change, from its known value and bound.

        The goal's values leave out the `offset`, which is the value of what is taken in advance.
        The bound that the engines reach is recorded. Return whether they found a better solution.
        """
        best, known = goal.best, self.values[change] - offset
        best.value, best.bound = (
            min(best.value, known),
            max(best.bound, self.bounds[change] - offset),
        )
        run_schedule(schedule, [goal], run, work)
        self.narrow([change], bound=best.bound + offset)
        return bool(best.value < known)

    def narrow(
        self, which: list[int] | np.ndarray | slice, value: Units = None, bound: Units = None
    ) -> None:
        """Lower the values of some changes, or raise their bounds."""
        with self._lock:
            if value is not None:
                self.values[which] = np.minimum(self.values[which], np.array(value, dtype=object))
            if bound is not None:
                self.bounds[which] = np.maximum(self.bounds[which], np.array(bound, dtype=object))
            if (self.bounds[which] > self.values[which]).any():
                raise RuntimeError("internal error: a change has a bound above a verified value")


def _plain(units: Fraction) -> Units:
    return int(units) if units.denominator == 1 else units
