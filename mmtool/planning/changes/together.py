"""Bound many changes in one branch and cut.

Each change gets a *selector*, a column that is 1 if this change is made. Exactly one selector is 1.
Each change also has a *target*, the value that is to be proven as its lower bound. A selector's
cost subtracts its target, so the program asks whether any change has a solution below its target.

The reduced costs of one LP rule out most selectors at once. The others share one tree of branches,
which separate solves would each have to repeat.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mmtool.cutting.problem import METHOD, Problem
from mmtool.cutting.program import LOWER, UPPER, Decision, Point, Program, new_program
from mmtool.cutting.sparse import sparse
from mmtool.cutting.workers import BranchAndCut
from mmtool.planning.changes.survey import Survey
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import Schedule
from mmtool.runtime.work import CALL, STEP, Slices


class Terms(NamedTuple):
    """The entries that add selectors to a `program`, which has the columns of the base.

    Selector i costs `cost[i]`. Each row of `entries` is (row of the program, selector,
    coefficient). Each row of `links` is (selector, column, value): if the selector is 1, the column
    must have that value, which is 0 or 1.
    """

    program: Program
    cost: np.ndarray
    entries: np.ndarray
    links: np.ndarray


class Selectors(NamedTuple):
    """All that turns the `problem` of the base into a relaxation for some `changes`.

    Selector i belongs to `changes[i]`, and a change may have two selectors. For each solution of a
    change below its target, the program must have a point that uses one of the change's selectors
    and costs no more than the solution.

    `settle` is called with a change, and with the columns' lower bounds at a node of the search
    where all splittable columns are fixed. It offers the survey the best solution of that node.
    """

    problem: Problem
    terms: Terms
    changes: np.ndarray
    targets: np.ndarray
    settle: Callable[[int, np.ndarray], None]


class Together(Problem):
    """The joint problem. Its columns are the selectors, followed by those of the base.

    The incumbent holds no solution. Its value is the base's bound, and a selector's *refund* shifts
    the change's target to that value. A change is *refuted* once it has a solution below its
    target. The search then leaves that change out, and proves nothing about it.
    """

    def __init__(self, survey: Survey, selectors: Selectors, run: Run) -> None:
        base, count = selectors.problem, len(selectors.changes)
        self._survey, self._selectors, self._run, self._count = survey, selectors, run, count
        self._refunds = selectors.targets - survey.bound
        least = min(survey.bounds[selectors.changes] - self._refunds)
        best = Incumbent(None, survey.bound, least, METHOD)
        super().__init__(
            _program(selectors.terms, self._refunds), best, slice(count + len(base.branching))
        )
        self.offset, self.splittable, self.steps = base.offset, count + base.splittable, base.steps
        self.weights[count:] = base.weights
        self._is_refuted = np.zeros(count, dtype=np.bool_)
        self.separators = []

    def start(self) -> Point:
        """Return the base's usual starting point, with all selectors equal and adding up to 1."""
        point = super().start()
        point.primal[: self._count] = 1 / self._count
        point.primal[self._count :] = self._selectors.problem.start().primal
        return point

    def implied(self, decisions: Sequence[Decision], bounds: np.ndarray) -> list[Decision]:
        """Leave out the refuted changes."""
        is_idle = self._is_refuted & (bounds[UPPER, : self._count] > 0)
        return [(selector, UPPER, 0) for selector in np.flatnonzero(is_idle).tolist()]

    def round(self, primal: np.ndarray) -> Slices[None]:
        """If a selector is above one half, look for a solution of its change near this point."""
        selector = int(primal[: self._count].argmax())
        if primal[selector] > 0.5 and not self._is_refuted[selector]:
            change = int(self._selectors.changes[selector])
            self._survey.repair(change, self._run, primal[self._count :])
            self._note_refuted()
            yield 30 * CALL + 30 * STEP * len(primal)

    def settle(self, bounds: np.ndarray) -> str:
        """Solve a leaf exactly. If the solution is below its target, the change becomes refuted."""
        for selector in np.flatnonzero(bounds[LOWER, : self._count]).tolist():
            self._selectors.settle(
                int(self._selectors.changes[selector]), bounds[LOWER, self._count :]
            )
        self._note_refuted()
        return ""

    def _note_refuted(self) -> None:
        selectors = self._selectors
        self._is_refuted |= self._survey.values[selectors.changes] < selectors.targets

    def report(self) -> None:
        """Give the survey the bounds of the changes that are not refuted."""
        bound = self.best.bound  # It must be read first: the search may still be running.
        self._note_refuted()
        kept = ~self._is_refuted
        self._survey.narrow(self._selectors.changes[kept], bound=bound + self._refunds[kept])


def _program(terms: Terms, refunds: np.ndarray) -> Program:
    """Build the joint program. Its rows are the selectors' sum, the base's rows and the links."""
    base, count = terms.program, len(refunds)
    matrix, given = base.rows.matrix, base.given
    selector, column, value = terms.links.T
    links = 1 + given + np.arange(len(selector))
    parts = [
        (np.zeros(count, np.int64), np.arange(count), np.ones(count, np.int64)),
        (1 + np.arange(given).repeat(matrix.lengths), count + matrix.column, matrix.value),
        (1 + terms.entries[:, 0], *terms.entries[:, 1:].T),
        (links, selector, np.full(len(links), -1)),
        (links, count + column, 2 * value - 1),
    ]
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    order, demand = np.lexsort([columns, rows]), np.concatenate([[1], base.rows.demand, value - 1])
    whole = sparse(np.bincount(rows, minlength=len(demand)), columns[order], values[order])
    cost = np.append((terms.cost - refunds).astype(np.int64), base.cost)
    bounds = np.hstack([np.repeat([[0], [1]], count, axis=1), base.bounds])
    return new_program(cost, bounds, whole, demand, 1 + base.equations)


# A second thread would mostly probe the same selectors, and wait for the interpreter.
_TOGETHER = Engine[Together](
    "cutting", Gives.BOUNDS, lambda goal, run: BranchAndCut(goal, run.seed).workers(1)
)


def bound_together(survey: Survey, run: Run) -> None:
    """Bound the open changes until all are done or the run is stopped.

    A refuted change takes part in the next search, with its new value as the target.
    """
    while not run.stopped and (selectors := survey.selectors(survey.open, run)):
        try:
            problem = Together(survey, selectors, run)
        except (ValueError, OverflowError):  # The numbers are too large for a program.
            return
        try:
            run_schedule(Schedule({_TOGETHER: [1]}), [problem], run)
        finally:
            problem.report()
        if not problem.best.proven:
            return
