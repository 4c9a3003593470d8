"""This module adds up what each engine has cost and achieved in one solve."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from mmtool.reports import EngineStatistics
from mmtool.runtime.incumbent import Incumbent, Tally
from mmtool.runtime.shortage import cause_of


@dataclass(eq=False)
class Turn(Tally):
    """A turn is a stretch of time that one thread gives to one engine, on a goal of this `kind`."""

    name: str
    kind: str | None = None
    seconds: float = 0.0
    failure: str | None = None

    def add_to(self, totals: dict[str, Turn], seconds: float) -> None:
        """Add this turn, with so many seconds, to its engine's total."""
        total = totals.setdefault(self.name, Turn(self.name))
        total.seconds += seconds
        total.solutions += self.solutions
        total.bounds += self.bounds
        total.failure = total.failure or self.failure


class Statistics:
    """The statistics sum all turns by the solve's `clock`. Any thread may use them at any time."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._totals: dict[str, Turn] = {}
        self._started: dict[Turn, float] = {}
        self._kinds: defaultdict[str, float] = defaultdict(float)

    @contextmanager
    def timing(self, turn: Turn, best: Incumbent | None = None) -> Iterator[Turn]:
        """Charge the block's time to a turn, and count this thread's improvements of `best`."""
        tallies = {} if best is None else best.tallies
        with self._lock:
            self._started[turn] = self._clock()
        tallies[threading.get_ident()] = turn
        try:
            yield turn
        except Exception as error:
            turn.failure = cause_of(error)
            raise
        finally:
            del tallies[threading.get_ident()]
            with self._lock:
                turn.seconds = max(0.0, self._clock() - self._started.pop(turn))
                turn.add_to(self._totals, turn.seconds)
                if turn.kind not in (None, "any"):
                    self._kinds[turn.kind] += turn.seconds

    def engines(self) -> tuple[EngineStatistics, ...]:
        """Return the totals of each engine. Turns that are still running count up to now."""
        totals: dict[str, Turn] = {}
        with self._lock:
            for turn in self._totals.values():
                turn.add_to(totals, turn.seconds)
            for turn, started in self._started.items():
                turn.add_to(totals, max(0.0, self._clock() - started))
        return tuple(
            EngineStatistics(
                own.name, round(own.seconds, 6), own.solutions, own.bounds, own.failure
            )
            for own in totals.values()
        )

    def kinds(self) -> dict[str, float]:
        """Return the seconds that the engines have spent under each column of their schedule."""
        with self._lock:
            return {kind: round(seconds, 6) for kind, seconds in self._kinds.items()}
