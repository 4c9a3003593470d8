"""The types with which an engine declares itself to the scheduler."""

from __future__ import annotations

import enum
import threading
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run
from mmtool.runtime.work import WAIT, Worker


class Goal(Protocol):
    """A goal is an instance, or an independent part of one, whose incumbent the engines improve."""

    @property
    def best(self) -> Incumbent:
        """This is the best solution and the best bound so far."""


SomeGoal = TypeVar("SomeGoal", bound=Goal)


class Gives(enum.Enum):
    """The most that an engine contributes. An engine that gives bounds may find solutions too.

    `LOGGED_BOUNDS` are bounds that the engine can also write to a proof.
    """

    SOLUTIONS = enum.auto()
    BOUNDS = enum.auto()
    LOGGED_BOUNDS = enum.auto()


@dataclass(frozen=True, eq=False)
class Engine(Generic[SomeGoal]):
    """An engine is one algorithm that works on a goal.

    `workers` returns one worker for each thread that the engine can use. It is called only if the
    engine `fits` the goal. `set_up` estimates the work that the engine must do before it can
    achieve anything. `work.py` defines workers and work.
    """

    name: str
    gives: Gives
    workers: Callable[[SomeGoal, Run], Iterable[Worker]]
    fits: Callable[[SomeGoal], bool] = lambda goal: True
    set_up: Callable[[SomeGoal], float] = lambda goal: 0.0


def take_turn(resource: threading.Semaphore) -> Generator[None, None, ExitStack]:
    """Yield `WAIT` until the semaphore is acquired, and return a context that releases it."""
    while not resource.acquire(blocking=False):
        yield WAIT
    held = ExitStack()
    held.callback(resource.release)
    return held
