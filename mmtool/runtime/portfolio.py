"""Sharing threads between engines that work in slices."""

from __future__ import annotations

import heapq
import itertools
import math
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TypeVar

from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.shortage import start_thread

# An engine improves an incumbent in slices. After each it yields the work done, in nominal seconds
# computed from step counts. Scheduling does not look at the clock until an engine is lost, so one
# thread is repeatable.
Engine = Iterator[float]
Outcome = TypeVar("Outcome")
# A part of an engine, which ends with an outcome.
Work = Generator[float, None, Outcome]
# Once every engine that could prove the optimum is lost, the heuristics go on for as long as the
# run has lasted, and for at least so many seconds.
LAST_HEURISTIC_SECONDS = 2.0


@dataclass(eq=False)
class Task:
    """An engine that runs until it ends or `goal` is proven.

    The task that is least `due` goes next, and each slice adds its work divided by `share`. A task
    that `is_heuristic` may never end by itself. `name` is for the note if the engine is lost.
    """

    engine: Engine
    goal: Incumbent
    share: float = 1.0
    due: float = 0.0
    name: str = "an engine"
    is_heuristic: bool = False


def run_portfolio(tasks: Iterable[Task], run: Run) -> None:
    """Return when every task is over or the run is stopped.

    An engine that lacks memory costs a note, and the others go on. Any other error is raised here.
    """
    queue = _Queue(list(tasks), run)
    failures: list[BaseException] = []

    def serve() -> None:
        try:
            task = queue.exchange(None)
            while task is not None:
                work, started = None, run.elapsed()
                with run.surviving(task.name):
                    work = next(task.engine, None)
                if work is not None and run.has_lost_engines:
                    # Without the compiler, counted steps take a hundred times their nominal time.
                    work = max(work, run.elapsed() - started)
                task = queue.exchange(task, work)
        except BaseException as failure:
            failures.append(failure)
            run.stop()

    helpers = []
    with run.surviving("a thread"):
        for _ in range(min(run.threads, queue.size) - 1):
            helpers.append(start_thread(serve))
    serve()
    for helper in helpers:
        helper.join()
    if failures:
        raise failures[0]


class _Queue:
    """The tasks that wait for a thread. `_provers` counts those left that are no heuristics."""

    def __init__(self, tasks: list[Task], run: Run) -> None:
        self._run, self.size = run, len(tasks)
        self._waiting = [(task.due, number, task) for number, task in enumerate(tasks)]
        heapq.heapify(self._waiting)
        self._numbers, self._lock = itertools.count(len(tasks)), threading.Lock()
        self._provers = sum(not task.is_heuristic for task in tasks)
        self._closing_time = math.inf

    def exchange(self, task: Task | None, work: float | None = None) -> Task | None:
        """Take back a task after a slice of `work`, or None at its end. Return the next one."""
        with self._lock:
            if task is not None and work is not None:
                task.due += work / task.share
                heapq.heappush(self._waiting, (task.due, next(self._numbers), task))
            elif task is not None:
                self._retire(task)
            while self._waiting and not self._is_over():
                task = heapq.heappop(self._waiting)[2]
                if not task.goal.proven:
                    return task
                self._retire(task)
            return None

    def _retire(self, task: Task) -> None:
        task.engine = iter(())  # The engine's memory and its turn go to the others.
        self._provers -= not task.is_heuristic

    def _is_over(self) -> bool:
        if self._provers or not self._run.has_lost_engines:
            return self._run.stopped
        now = self._run.elapsed()
        self._closing_time = min(self._closing_time, now + max(now, LAST_HEURISTIC_SECONDS))
        return self._run.stopped or now > self._closing_time


def limited(engine: Engine, work: float) -> Engine:
    """Run an engine for about this much work."""
    for done in engine:
        yield done
        work -= done
        if work <= 0:
            return


def take_turn(resource: threading.Semaphore) -> Generator[float, None, ExitStack]:
    """Let other tasks run until `resource` is free; return the context that gives it back."""
    while not resource.acquire(timeout=0.005):
        yield 0.5
    held = ExitStack()
    held.callback(resource.release)
    return held
