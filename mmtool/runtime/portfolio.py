"""Sharing threads between engines that work in slices."""

from __future__ import annotations

import heapq
import itertools
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import TypeVar

from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

# An engine improves an incumbent in slices. After each it yields the work done, in nominal seconds
# computed from step counts. Scheduling never looks at the clock, so one thread is repeatable.
Engine = Iterator[float]
Outcome = TypeVar("Outcome")
# A part of an engine, which ends with an outcome.
Work = Generator[float, None, Outcome]


@dataclass(eq=False)
class Task:
    """An engine that runs until it ends or `goal` is proven.

    The task that is least `due` goes next, and each slice adds its work divided by `share`.
    """

    engine: Engine
    goal: Incumbent
    share: float = 1.0
    due: float = 0.0


def run_portfolio(tasks: Iterable[Task], run: Run) -> None:
    """Return when every task is over or the run is stopped. An engine's error is raised here."""
    waiting = [(task.due, number, task) for number, task in enumerate(tasks)]
    heapq.heapify(waiting)
    numbers, lock = itertools.count(len(waiting)), threading.Lock()
    failures: list[BaseException] = []

    def exchange(task: Task | None) -> Task | None:
        with lock:
            if task is not None:
                heapq.heappush(waiting, (task.due, next(numbers), task))
            while waiting and not run.stopped:
                task = heapq.heappop(waiting)[2]
                if not task.goal.proven:
                    return task
                task.engine = iter(())  # The engine's memory and its turn go to the others.
            return None

    def serve() -> None:
        try:
            task = exchange(None)
            while task is not None:
                work = None
                with suppress(MemoryError):  # That ends this engine; the others may need less.
                    work = next(task.engine, None)
                task.due += (work or 0) / task.share
                task = exchange(None if work is None else task)
        except BaseException as failure:
            failures.append(failure)
            run.stop()

    helpers = [
        threading.Thread(target=serve, name="mmtool", daemon=True)
        for _ in range(min(run.threads, len(waiting)) - 1)
    ]
    for helper in helpers:
        helper.start()
    serve()
    for helper in helpers:
        helper.join()
    if failures:
        raise failures[0]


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
