"""An engine declares itself in these terms, so that the scheduler can run it."""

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
    """This is the most that an engine contributes. One that gives bounds may find solutions too."""

    SOLUTIONS = enum.auto()
    BOUNDS = enum.auto()
    LOGGED_BOUNDS = enum.auto()


@dataclass(frozen=True, eq=False)
class Engine(Generic[SomeGoal]):
    """An engine is one way of working on a goal.

    `workers` returns one worker for each thread that the engine can use. It is called only if the
    engine `fits` the goal. `set_up` estimates the work that it does before it can achieve anything.
    """

    name: str
    gives: Gives
    workers: Callable[[SomeGoal, Run], Iterable[Worker]]
    fits: Callable[[SomeGoal], bool] = lambda goal: True
    set_up: Callable[[SomeGoal], float] = lambda goal: 0.0


def take_turn(resource: threading.Semaphore) -> Generator[None, None, ExitStack]:
    """Wait until the resource is free, and return the context that gives it back."""
    while not resource.acquire(blocking=False):
        yield WAIT
    held = ExitStack()
    held.callback(resource.release)
    return held
