"""These are all the rules that decide whose turn it is among the engines of one goal.

1. The next slice goes to the engine that is furthest behind its share: the one with the least
   work, its set-up included, for each unit of share.
2. An engine does not start until the others have done as much work as its set-up will take. So an
   easy goal never pays for a costly engine, and a hard one is delayed by at most that much.
3. An engine that gives only solutions loses share while it finds none. Once it has lost all that
   it can, it ends unless an engine that gives bounds, and is not `LAST`, is still at work.
4. The engine that has last raised the bound gains share. So does the heuristic that has last found
   a solution, until its next one is overdue.
5. An engine with the share `LAST` starts only when all those above it in the table have ended.
6. In a solve with a proof, the engines that log nothing end when they know the optimum.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic

from mmtool.runtime.engine import Engine, Gives, SomeGoal
from mmtool.runtime.work import Worker, tuned

LAST = 0.0

# A heuristic gets so many times its set-up before it has to show a success. More finds solutions
# that come late, and delays the proof where there are none.
WARM_UP = tuned(4.0)
# A heuristic's share is divided by at most this. More speeds up proofs, and worsens the solution
# that stands at a time limit.
MOST_SLOWDOWN = tuned(8.0)
# The share of an engine that leads is multiplied by this. More commits to it sooner, and costs more
# where another engine would have overtaken it.
LEAD = tuned(4.0)


@dataclass(frozen=True)
class Schedule(Generic[SomeGoal]):
    """A schedule has a row of `shares` for each engine, and a column for each of the `kinds`.

    `kind_of` names the kind that a goal is of now. That may change as the solve goes on.
    """

    shares: Mapping[Engine[SomeGoal], Sequence[float]]
    kinds: Sequence[str] = ("any",)
    kind_of: Callable[[SomeGoal], str] = lambda goal: "any"

    def only(self, engines: Sequence[Engine[SomeGoal]]) -> Schedule[SomeGoal]:
        """Return the schedule of these engines alone."""
        rows = {engine: row for engine, row in self.shares.items() if engine in engines}
        return Schedule(rows, self.kinds, self.kind_of)


class Standing(Generic[SomeGoal]):
    """A standing says how far one engine has got with one goal.

    `running` counts the workers that are on a thread. `ready` holds those that can run; at first
    its only entry is None, which stands for the workers that have not been made yet. `waiting`
    holds those that have yielded `WAIT`, each with the number of the slice in which it did.
    """

    def __init__(self, engine: Engine[SomeGoal], shares: Sequence[float], set_up: float) -> None:
        self.engine, self.shares, self.set_up = engine, shares, set_up
        self.work, self.running = 0.0, 0
        self.ready: deque[Worker | None] = deque([None])
        self.waiting: deque[tuple[int, Worker]] = deque()
        self._expected = WARM_UP * set_up

    @property
    def is_alive(self) -> bool:
        """Say whether any worker is left."""
        return bool(self.running or self.ready or self.waiting)

    @property
    def slowdown(self) -> float:
        """This is the divisor of a heuristic's share while its next success is overdue.

        It is the work done over the work expected, up to `MOST_SLOWDOWN`. It is 1 for a heuristic
        that is on time, and for any other engine.
        """
        if self.engine.gives is not Gives.SOLUTIONS or self.is_on_time:
            return 1.0
        return min(self.work / (self._expected or self.work), MOST_SLOWDOWN)

    @property
    def is_on_time(self) -> bool:
        """Say whether the engine is still within the work expected for its next success."""
        return self.work <= self._expected

    def succeeded(self) -> None:
        """Note a better solution. The next one is expected by the time that the work doubles."""
        self._expected = 2 * self.work + WARM_UP * self.set_up

    def can_run(self, slices: int) -> bool:
        """Say whether a worker is ready, or has waited while some other slice was done."""
        return bool(self.ready or (self.waiting and self.waiting[0][0] < slices))

    def end(self) -> None:
        """Drop the workers that are not running, which frees their memory and their semaphores."""
        self.ready.clear()
        self.waiting.clear()


class Contest(Generic[SomeGoal]):
    """In a contest, engines compete for the time of one goal. `work` is what all have done.

    `leader` is the engine that has last raised the bound. `finder` is the heuristic that has last
    found a better solution. With `persist`, heuristics go on even when no other engine does.
    """

    def __init__(self, goal: SomeGoal, schedule: Schedule[SomeGoal], persist: bool) -> None:
        self.goal, self._schedule, self._persist = goal, schedule, persist
        self.standings = [
            Standing(engine, shares, engine.set_up(goal))
            for engine, shares in schedule.shares.items()
            if engine.fits(goal)
        ]
        self.work, self.kind, self._closing_work = 0.0, "", 2.0
        self.leader: Standing[SomeGoal] | None = None
        self.finder: Standing[SomeGoal] | None = None

    def next_engine(self, slices: int) -> Standing[SomeGoal] | None:
        """Return the engine for the next slice, or None if none can take one now."""
        self.kind = self._schedule.kind_of(self.goal)
        column = self._schedule.kinds.index(self.kind)
        dues, is_first = {}, True
        for standing in self.standings:
            share = standing.shares[column] or float(is_first)
            if share and standing.can_run(slices):
                leads = standing is self.leader or (standing is self.finder and standing.is_on_time)
                share *= LEAD if leads else 1 / standing.slowdown
                dues[standing] = (standing.set_up + standing.work) / share
            is_first = is_first and not standing.is_alive
        affordable = [
            standing for standing in dues if standing.set_up <= self.work or standing.work
        ]
        if not affordable and any(standing.running for standing in self.standings):
            return None
        return min(affordable or dues, key=dues.__getitem__, default=None)

    def end_the_needless(self, has_lost_engines: bool) -> None:
        """End each engine that has nothing left to contribute (rules 3 and 6).

        The engines that give bounds may have been lost to a shortage. The heuristics may then be
        running without the compiler, and would take very long to give up. So they end once the work
        of the contest has doubled since the loss, and has grown by two seconds more.
        """
        best = self.goal.best
        column = self._schedule.kinds.index(self.kind)
        is_proving = self._persist or any(
            standing.engine.gives is not Gives.SOLUTIONS
            and standing.shares[column] != LAST
            and (standing.running or standing.ready)
            for standing in self.standings
        )
        if is_proving or not has_lost_engines:
            self._closing_work = 2 * self.work + 2
        for standing in self.standings:
            is_done = (
                best.is_settled if standing.engine.gives is Gives.LOGGED_BOUNDS else best.proven
            )
            is_late = standing.engine.gives is Gives.SOLUTIONS and self.work > self._closing_work
            is_spent = is_late or standing.slowdown == MOST_SLOWDOWN
            if is_done or (is_spent and not is_proving):
                standing.end()
