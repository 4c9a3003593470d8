"""One solve's clock, stop signal and progress reports."""

from __future__ import annotations

import atexit
import math
import numbers
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from mmtool.reports import Progress
from mmtool.runtime.compiler.jit import CompilerLost, compile_clock
from mmtool.runtime.cores import available_cores
from mmtool.runtime.shortage import (
    BYTES_PER_WORKER,
    cause_of,
    is_shortage,
    start_thread,
)
from mmtool.runtime.statistics import Statistics
from mmtool.runtime.watching import ProgressLines
from reductions.callers import callback, warn
from reductions.errors import InputError
from reductions.exact import Number
from reductions.memory import spare_bytes

POLL_SECONDS = 0.02
# How long a solver gets to notice the stop signal before its best answer is taken without it.
GRACE_SECONDS = 0.7
# How long the interpreter's exit waits for such a solver.
EXIT_SECONDS = 30.0
COMPILING = (
    "compiling the solver, which does not count against the time limit; "
    "`mmtool compile` does all of it at once"
)

# The best value and the best bound, in the solver's units; None before there are any.
Bounds = tuple[int | Fraction | None, ...]
Found = TypeVar("Found", covariant=True)
_left_behind: list[threading.Thread] = []


class NoAnswerYet(InputError, TimeoutError):
    """The search has ended without any solution, and without a proof that there is none."""


class Enough(Exception):
    """A progress callback raises this to end its solve, as the time limit would."""


class Answer(NamedTuple):
    """A solution as indices or amounts, its bound, and the engine that last improved either."""

    solution: np.ndarray
    bound: int
    method: str


class Search(Protocol[Found]):
    """A solver at work on one instance. `bounds` and `answer` may be asked at any moment."""

    def work(self) -> None:
        """Search until the answer is proven or the run is stopped."""

    def bounds(self) -> Bounds:
        """Return the best value and the best bound so far."""

    def answer(self) -> Found:
        """Return the best solution so far, with its bound."""


class Run:
    """A run holds the options, the clock and the stop signal of one solve.

    The solver works on a background thread, and publishes its answers as it goes. The calling
    thread only watches, so the deadline and Ctrl-C take effect whatever the solver is doing.
    `halt[0]` is the stop signal, in a form that compiled code can poll.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        progress: Callable[[Progress], None] | bool | None = None,
        solver: str = "highs",
    ) -> None:
        check_options(time_limit, threads, seed)
        self.time_limit = math.inf if time_limit is None else float(time_limit)
        self._stated_limit = self.time_limit
        self.threads = available_cores() if threads is None else int(threads)
        if (spare := spare_bytes()) < self.threads * BYTES_PER_WORKER:
            self.threads = max(1, int(spare // BYTES_PER_WORKER))
        self.seed = int(seed) % 2**31
        self.halt = np.zeros(1, dtype=np.int64)
        self._halts = [self.halt]
        self.interrupted = self.maximises = self.has_lost_engines = False
        self.to_number: Callable[[int | Fraction], Number] = int
        self._progress = callback(progress, "progress", ProgressLines())
        self.solver = solver
        self.iterations, self.statistics = 0, Statistics(self.elapsed)
        # Engines take this for a pass with large tables, so at most two such passes hold memory.
        self.large_passes = threading.Semaphore(2)
        self.history: list[Progress] = []
        self._notes: list[str] = []
        self._reported: tuple[Bounds, int, int] = ((None, None), 0, 0)
        self._said: set[str] = set()
        self._losses_before = compile_clock.losses
        self._compiled_before = compile_clock.seconds()
        self._start = time.monotonic() - self._compiled_before

    def elapsed(self) -> float:
        """Return the seconds since the start, less those spent compiling."""
        return max(0.0, time.monotonic() - compile_clock.seconds() - self._start)

    def seconds_left(self) -> float:
        """Return what remains of the time limit, which may be inf."""
        return max(0.0, self.time_limit - self.elapsed())

    def reserve(self, seconds: float) -> None:
        """End the search this many seconds before the time limit, to leave time for what follows.

        If this is called several times, as when one search hands over to another, the longest
        request holds.
        """
        self.time_limit = min(self.time_limit, max(0.0, self._stated_limit - seconds))

    def say(self, note: str) -> None:
        """Queue a note for the progress callback, or for a warning if there is no callback.

        A note that has been queued before is ignored.
        """
        if note not in self._said:
            self._said.add(note)
            self._notes.append(note)

    def say_now(self, note: str) -> None:
        """Deliver a note at once. Only the calling thread may do this, after `supervise`."""
        self.say(note)
        with suppress(Enough):
            self._report(self._reported[0])

    @contextmanager
    def surviving(self, name: str) -> Iterator[None]:
        """Catch a lack of memory, threads or processes in the block, and note `name` as lost."""
        try:
            yield
        except Exception as error:
            if not is_shortage(error):
                raise
            self.has_lost_engines = True
            if not isinstance(error, CompilerLost):  # `_report` notes a lost compiler, once.
                cause = cause_of(error)
                self.say(f"{name} was lost: {cause}; the answer is verified and its bound holds")

    @property
    def stopped(self) -> bool:
        """Whether the solver should return now."""
        return bool(self.halt[0])

    def stop(self) -> None:
        """Tell every engine to return."""
        for flag in self._halts:
            flag[0] = 1

    def also_halt(self, flag: np.ndarray) -> None:
        """Have `stop` set another flag as well."""
        self._halts.append(flag)
        flag |= self.halt

    def supervise(self, work: Callable[[], None], bounds: Callable[[], Bounds]) -> None:
        """Run `work` until it ends, time is up or Ctrl-C comes, reporting `bounds()` meanwhile."""
        failures: list[BaseException] = []
        done = threading.Event()

        def guarded() -> None:
            try:
                with self.surviving("the search"):
                    work()
            except BaseException as failure:
                failures.append(failure)
            finally:
                done.set()

        solver = None
        try:
            with self.surviving("the search"):
                solver = start_thread(guarded)
            if solver is None:
                done.set()
            while not done.wait(POLL_SECONDS) and self.elapsed() < self.time_limit:
                self._report(bounds())
        except KeyboardInterrupt:
            self.interrupted = True
        except Enough:
            pass
        finally:
            self.stop()
            try:
                done.wait(GRACE_SECONDS)
            except KeyboardInterrupt:
                self.interrupted = True
            if solver is not None and not done.is_set():
                _left_behind[:] = [*solvers_left_behind(), solver]
        if failures:
            raise failures[0]
        with suppress(Enough):
            self._report(bounds())

    def _report(self, bounds: Bounds) -> None:
        """Add changed bounds to the history, and deliver the queued notes.

        The progress callback is called whenever something has changed, and otherwise twice a
        second.
        """
        if compile_clock.running and self._progress is not None:
            self.say(COMPILING)
        if compile_clock.losses > self._losses_before:
            self.say(compile_clock.loss)
        seconds = self.elapsed()
        compiling = (
            compile_clock.seconds() - self._compiled_before if compile_clock.running else 0.0
        )
        ticks = int(2 * (seconds + compiling))
        before, self._reported = self._reported, (bounds, self.iterations, ticks)
        if not self._notes and before == self._reported:
            return
        value, bound = (None if units is None else self.to_number(units) for units in bounds)
        now = Progress(seconds, value, bound, None, self._reported[1], compiling)
        if self.maximises:
            now = replace(now, lower_bound=value, upper_bound=bound)
        if bounds != before[0]:
            self.history.append(now)
        notes = [self._notes.pop(0) for _ in range(len(self._notes))]
        if self._progress is None:
            for note in notes:
                warn(note, RuntimeWarning)
        else:
            for news in [replace(now, note=note) for note in notes] or [now]:
                self._progress(news)


def check_options(time_limit: object, threads: object, seed: object) -> None:
    """Refuse a time limit, a number of threads or a seed that cannot be used."""
    if time_limit is not None and not (
        isinstance(time_limit, numbers.Real) and float(time_limit) >= 0
    ):
        raise InputError(f"the time limit must be 0 seconds or more, not {time_limit!r}")
    if threads is not None and not (isinstance(threads, numbers.Integral) and int(threads) >= 1):
        raise InputError(f"the number of threads must be 1 or more, not {threads!r}")
    if not isinstance(seed, numbers.Integral):
        raise InputError(f"the seed must be a whole number, not {seed!r}")


def solvers_left_behind() -> list[threading.Thread]:
    """Return the threads of solvers that were told to stop, and have not noticed yet."""
    return [thread for thread in _left_behind if thread.is_alive()]


@atexit.register
def _await_solvers() -> None:
    """Wait at exit for the solvers that are still running.

    HiGHS or LLVM would abort the process if the interpreter shut down while they run.
    """
    deadline = time.monotonic() + EXIT_SECONDS
    for thread in solvers_left_behind():
        thread.join(max(0.0, deadline - time.monotonic()))
