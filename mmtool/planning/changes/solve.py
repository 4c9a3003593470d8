"""Settle all the changes of a survey, each by the cheapest means that works for it."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from functools import partial

from mmtool.flow.core.flows import Stopped
from mmtool.planning.changes.networks import PathSurvey
from mmtool.planning.changes.survey import Survey
from mmtool.planning.changes.together import bound_together
from mmtool.reports import Progress
from mmtool.result import Interrupted, Result
from mmtool.runtime.run import Bounds, Enough, Run
from reductions.exact import to_fraction
from reductions.problems.graph import Graph
from reductions.problems.network import Network

Listener = Callable[[Progress], None]
# A solver solves an instance within the given seconds, and tells a listener of its progress.
Solver = Callable[[Graph | Network, float, Listener], Result]


class Inquiry:
    """Fills in a survey, until the time of the `clock` is up or Ctrl-C is pressed.

    It calls `tell` many times a second, with a solver's note or with None.
    """

    def __init__(
        self, survey: Survey, solver: Solver, clock: Run, tell: Callable[[str | None], None]
    ) -> None:
        self._survey, self._solver, self._clock, self._tell = survey, solver, clock, tell

    def first_solve(self) -> Result:
        """Solve the base, in at most half the time. If it needs more, the changes are hopeless."""
        first = self._solved(self._survey.base, self._clock.seconds_left() / 2, self._listen)
        self._survey.begin(first)
        return first

    def settle(self, first: Result) -> None:
        """Work on the open changes: repair, bound together, try one by one, and solve afresh.

        The budgets assume that solving one change takes about as long as the first solve did. The
        joint search gets the time that it would take to solve half of the open changes afresh.
        """
        survey, clock = self._survey, self._clock
        if not isinstance(survey, PathSurvey):
            self._supervised(self._repair, math.inf)
            seconds = min(len(survey.open) * first.seconds, clock.seconds_left()) / 2
            self._supervised(partial(bound_together, survey), seconds)
            self._supervised(partial(self._attempt, 4 * first.seconds), clock.seconds_left() / 2)
        self._afresh(first.seconds)

    def _repair(self, run: Run) -> None:
        """Find a solution for each change that has none as good as the present value."""
        for change in self._survey.open.tolist():
            if not run.stopped and self._survey.values[change] > self._survey.present:
                self._survey.repair(change, run)

    def _attempt(self, work: float, run: Run) -> None:
        """Try the branch and cut on each change, until it has two more failures than successes."""
        survey, credit = self._survey, 2
        for change in survey.open.tolist():
            if not credit or run.stopped:
                return
            if survey.is_open(change):
                survey.attempt(change, run, work)
                credit += -1 if survey.is_open(change) else 1

    @property
    def _is_over(self) -> bool:
        return self._clock.interrupted or not self._clock.seconds_left()

    def _listen(self, progress: Progress) -> None:
        self._tell(progress.note)

    def _supervised(self, work: Callable[[Run], None], seconds: float) -> None:
        """Do some work in the background, for at most so long."""
        clock = self._clock
        if self._is_over or not len(self._survey.open):
            return
        run = Run(min(seconds, clock.seconds_left()), clock.threads, clock.seed, self._listen)

        def until_stopped() -> None:
            with contextlib.suppress(Stopped):
                work(run)

        def no_bounds() -> Bounds:
            self._tell(None)
            return None, None

        run.supervise(until_stopped, no_bounds)
        clock.interrupted |= run.interrupted

    def _afresh(self, least_seconds: float) -> None:
        """Solve each open change with the whole solver, in an equal share of the time left.

        A change that is still open after using more than half of its share gets another round.
        """
        survey = self._survey
        waiting = survey.open.tolist()
        while waiting and not self._is_over:
            least_seconds, late = 2 * least_seconds, []
            for place, change in enumerate(waiting):
                if survey.is_open(change) and not self._is_over:
                    left = self._clock.seconds_left()
                    seconds = min(max(left / (len(waiting) - place), least_seconds), left)
                    if self._solve_change(change, seconds).seconds > seconds / 2:
                        late.append(change)
            waiting = [change for change in late if survey.is_open(change)]

    def _solve_change(self, change: int, seconds: float) -> Result:
        """Solve one change. Stop once the solve meets the survey's bound or value for it."""
        survey = self._survey
        instance, offset = survey.changed(change)

        def listen(progress: Progress) -> None:
            self._tell(progress.note)
            if progress.value is None or progress.lower_bound is None:
                return
            value, bound = (
                to_fraction(number) * survey.numbers.scale + offset
                for number in (progress.value, progress.lower_bound)
            )
            if value <= survey.bounds[change] or bound >= survey.values[change]:
                raise Enough

        result = self._solved(instance, seconds, listen)
        survey.take(change, result, offset)
        return result

    def _solved(self, instance: Graph | Network, seconds: float, listen: Listener) -> Result:
        try:
            return self._solver(instance, seconds, listen)
        except Interrupted as interrupt:
            self._clock.interrupted = True
            return interrupt.result
