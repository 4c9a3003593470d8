"""The scheduler runs engines in slices, on the threads of a solve.

Each goal gets an equal part of the work, and `shares.py` divides that between its engines.
"""

from __future__ import annotations

import heapq
import math
import threading
from collections.abc import Sequence
from typing import Generic, NamedTuple

from mmtool.runtime.engine import Gives, SomeGoal
from mmtool.runtime.run import Run
from mmtool.runtime.shares import Contest, Schedule, Standing
from mmtool.runtime.shortage import start_thread
from mmtool.runtime.statistics import Turn
from mmtool.runtime.work import WAIT, Worker, next_slice

# The benchmarks put names of engines here, to measure a solve without them.
LEFT_OUT: set[str] = set()


def run_schedule(
    schedule: Schedule[SomeGoal],
    goals: Sequence[SomeGoal],
    run: Run,
    most_work: float = math.inf,
    persist: bool = False,
) -> None:
    """Run the engines on the goals until no engine can go on, or the run is stopped.

    With `most_work`, each goal gets only about that much work, all on the calling thread. With
    `persist`, heuristics never give up. If an engine runs out of memory, the run gets a note and
    the other engines go on. Any other error is raised here.
    """
    kept = [engine for engine in schedule.shares if engine.name not in LEFT_OUT]
    _Scheduler(schedule.only(kept), goals, run, most_work, persist).finish()


class _Slice(NamedTuple, Generic[SomeGoal]):
    """A slice lends a worker to a thread. `number` counts the slices that were done before.

    `worker` is None in an engine's first slice, which makes the engine's workers.
    """

    contest: Contest[SomeGoal]
    standing: Standing[SomeGoal]
    worker: Worker | None
    number: int


class _Scheduler(Generic[SomeGoal]):
    """A scheduler lends workers to threads until no worker is left.

    The heap `_open` has a pair (work done, place in `goals`) for each goal that may still have an
    engine. A thread must hold the lock of `_changed` to touch the heap, a contest or a standing.
    """

    def __init__(
        self,
        schedule: Schedule[SomeGoal],
        goals: Sequence[SomeGoal],
        run: Run,
        most_work: float,
        persist: bool,
    ) -> None:
        self._schedule, self._goals, self._run = schedule, goals, run
        self._most_work, self._persist = most_work, persist
        self._open = [(0.0, place) for place in range(len(goals))]
        self._contests: dict[int, Contest[SomeGoal]] = {}
        self._changed = threading.Condition()
        self._slices = self._running = 0
        self._failures: list[BaseException] = []

    def finish(self) -> None:
        """Run the engines to their end. More threads start only if the first slice leaves work."""
        helpers = []
        if first := self._next_slice():
            self._take(first)
        is_left = self._most_work == math.inf and any(not g.best.is_settled for g in self._goals)
        with self._run.surviving("a thread"):
            for _ in range(self._run.threads - 1 if is_left else 0):
                helpers.append(start_thread(self._serve))
        self._serve()
        for helper in helpers:
            helper.join()
        if self._failures:
            raise self._failures[0]

    def _serve(self) -> None:
        try:
            while lent := self._next_slice():
                self._take(lent)
        except BaseException as failure:
            self._failures.append(failure)
            self._run.stop()
        finally:
            with self._changed:
                self._changed.notify_all()

    def _next_slice(self) -> _Slice[SomeGoal] | None:
        """Wait for a worker that can run. Return None if the run is stopped or none will come.

        Only the end of a slice can make a worker able to run, so the wait ends if no slice is
        running.
        """
        with self._changed:
            while not self._run.stopped:
                if lent := self._lend():
                    return lent
                if not self._running:
                    break
                self._changed.wait()
            return None

    def _lend(self) -> _Slice[SomeGoal] | None:
        """Lend a worker from the goal that has had the least work, among those with one to lend."""
        passed, standing = [], None
        while self._open and standing is None and not self._run.stopped:
            work, place = heapq.heappop(self._open)
            if place not in self._contests:
                self._contests[place] = Contest(self._goals[place], self._schedule, self._persist)
            contest = self._contests[place]
            if contest.goal.best.is_settled or contest.work >= self._most_work:
                del self._contests[place]
            elif work < contest.work:
                heapq.heappush(self._open, (contest.work, place))
            else:
                passed.append((work, place))
                standing = contest.next_engine(self._slices)
        for entry in passed:
            heapq.heappush(self._open, entry)
        if standing is None:
            return None
        can_resume = standing.waiting and standing.waiting[0][0] < self._slices
        worker = standing.waiting.popleft()[1] if can_resume else standing.ready.popleft()
        standing.running += 1
        self._running += 1
        return _Slice(contest, standing, worker, self._slices)

    def _take(self, lent: _Slice[SomeGoal]) -> None:
        """Run one slice of a worker, or make an engine's workers. Then give the workers back."""
        run, engine, goal = self._run, lent.standing.engine, lent.contest.goal
        ready: list[Worker] = []
        work: float | None = 0.0
        turn = Turn(engine.name, lent.contest.kind)
        with run.surviving(f"the engine {engine.name}"), run.statistics.timing(turn, goal.best):
            if lent.worker is None:
                ready = list(engine.workers(goal, run))
            else:
                ready, work = self._advance(lent.worker, lent.standing.work, goal)
        if work is not WAIT and run.has_lost_engines:
            # Without the compiler, counted steps take a hundred times their nominal time.
            work = max(work, turn.seconds)
        with self._changed:
            self._give_back(lent, ready, work, turn)
            self._changed.notify_all()

    def _advance(
        self, worker: Worker, done: float, goal: SomeGoal
    ) -> tuple[list[Worker], float | None]:
        """Take a worker's steps until they fill a slice.

        Return a list that holds the worker unless it has ended, and the work of the steps.
        Switching after every short step would make the threads wait for each other much more.
        """
        total, wanted = 0.0, next_slice(done)
        for work in worker:
            if work is WAIT:
                return [worker], total or WAIT
            total += work
            if total >= wanted or goal.best.proven or self._run.stopped:
                return [worker], total
        return [], total

    def _give_back(
        self, lent: _Slice[SomeGoal], ready: list[Worker], work: float | None, turn: Turn
    ) -> None:
        contest, standing = lent.contest, lent.standing
        standing.running -= 1
        self._running -= 1
        if work is WAIT:
            standing.waiting.append((lent.number, ready[0]))
        else:
            standing.ready += ready
            standing.work += work
            contest.work += work
            self._slices += 1
        if turn.solutions and standing.engine.gives is Gives.SOLUTIONS:
            standing.succeeded()
            contest.finder = standing
        if turn.bounds:
            contest.leader = standing
        contest.end_the_needless(self._run.has_lost_engines)
