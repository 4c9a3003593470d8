"""Where tasks run: in local worker processes, or on a Dask cluster."""

from __future__ import annotations

import concurrent.futures
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from typing import Any, Generic, Protocol, TypeVar

from mmtool.extras import require_extra
from mmtool.reports import Progress
from mmtool.runtime.compiler.jit import compile_clock
from mmtool.runtime.run import COMPILING
from reductions.errors import InputError

CONNECT_SECONDS = 10
# The most that one executor can wait for on Windows.
MOST_WORKERS_ON_WINDOWS = 61
_compiling: Any = None  # in a worker: the shared byte that tells the parent of a compilation


class Sized(Protocol):
    """A task, which knows about how many bytes it holds."""

    @property
    def size(self) -> int: ...


SomeTask = TypeVar("SomeTask", bound=Sized)
Done = TypeVar("Done")
_Taken = TypeVar("_Taken", contravariant=True)
_Given = TypeVar("_Given", covariant=True)


class Duty(Protocol[_Taken, _Given]):
    """The work that is pickled and sent to the workers.

    `solve` returns the outcome of a task. `lost` returns the outcome for a task that kills its
    worker.
    """

    def solve(self, task: _Taken, progress: Callable[[Progress], None] | None, /) -> _Given: ...
    def lost(self, task: _Taken, cause: str, /) -> _Given: ...


@dataclass
class Ticket(Generic[SomeTask, Done]):
    """A task under way. `alone` is set if it has a worker of its own."""

    task: SomeTask
    future: concurrent.futures.Future[Done]
    alone: concurrent.futures.Executor | None = None


class WorkerDied(Exception):
    """A task ends every worker that takes it, as when it runs out of memory."""


class Pool(Protocol[SomeTask, Done]):
    """Runs tasks. `wait` returns None if the outcome is not there within a moment."""

    work: Duty[SomeTask, Done]

    def workers(self) -> int: ...
    def submit(self, task: SomeTask) -> Ticket[SomeTask, Done]: ...
    def wait(self, ticket: Ticket[SomeTask, Done], seconds: float) -> Done | None: ...
    def close(self) -> None: ...


def pool_for(
    work: Duty[SomeTask, Done], count: int, scheduler: str | None, note: Callable[[str], None]
) -> Pool[SomeTask, Done]:
    """Return the scheduler's workers or, without one, this many processes."""
    return LocalPool(work, count, note) if scheduler is None else DaskPool(work, scheduler, note)


class LocalPool(Generic[SomeTask, Done]):
    """Worker processes on this machine. They end when this process ends, for whatever reason."""

    def __init__(self, work: Duty[SomeTask, Done], count: int, note: Callable[[str], None]) -> None:
        if sys.platform == "win32" and count > MOST_WORKERS_ON_WINDOWS:
            count = MOST_WORKERS_ON_WINDOWS
            note(f"Windows allows {count} workers; --scheduler can use more")
        self.work, self._count, self._note = work, count, note
        self._context = multiprocessing.get_context("spawn")
        self._compiling, self._announced = self._context.RawValue("b", 0), False
        self._processes: set[BaseProcess] = set()
        self._executor = self._started(count)

    def workers(self) -> int:
        """Return how many tasks run at a time."""
        return self._count

    def submit(self, task: SomeTask) -> Ticket[SomeTask, Done]:
        """Start a task."""
        try:
            return Ticket(task, self._submitted(self._executor, task))
        except BrokenProcessPool:
            self._executor = self._started(self._count)
            return self.submit(task)

    def wait(self, ticket: Ticket[SomeTask, Done], seconds: float) -> Done | None:
        """Return the task's outcome, or None if it does not come within `seconds`.

        A dying worker fails all the pending tasks, so each of those is tried again in a process of
        its own. If that process dies too, `WorkerDied` is raised.
        """
        task, future, alone = ticket.task, ticket.future, ticket.alone
        if self._compiling.value and not self._announced:
            self._announced = True
            self._note(COMPILING)
        try:
            outcome = future.result(seconds)
        except concurrent.futures.TimeoutError:
            return None
        except BrokenProcessPool:
            if alone is not None:
                raise WorkerDied from None
            alone = self._started(1)
            ticket.future, ticket.alone = self._submitted(alone, task), alone
            return None
        if alone is not None:
            alone.shutdown()
        return outcome

    def close(self) -> None:
        """End the workers at once."""
        for worker in self._processes:
            worker.kill()
        self._executor.shutdown(cancel_futures=True)

    def _started(self, count: int) -> concurrent.futures.Executor:
        with _deaf_children():
            return concurrent.futures.ProcessPoolExecutor(
                count, self._context, _prepare_worker, (self._compiling,)
            )

    def _submitted(
        self, executor: concurrent.futures.Executor, task: SomeTask
    ) -> concurrent.futures.Future[Done]:
        others = set(multiprocessing.active_children())  # The caller's own are not ours to end.
        with _deaf_children():
            future = executor.submit(_solve_here, task, self.work)
            self._processes |= set(multiprocessing.active_children()) - others
        return future


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Block SIGINT and SIGHUP, so that processes started in the block never receive them.

    SIGHUP would kill the helper process of multiprocessing, which then warns of lost semaphores.
    """
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGHUP})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker(compiling: Any) -> None:
    global _compiling
    _compiling = compiling
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


def _solve_here(task: SomeTask, work: Duty[SomeTask, Done]) -> Done:
    def listen(progress: Progress) -> None:
        if compile_clock.running:
            _compiling.value = 1

    return work.solve(task, listen)


class DaskPool(Generic[SomeTask, Done]):
    """A Dask scheduler, which gives a lost worker's tasks to the others."""

    def __init__(
        self, work: Duty[SomeTask, Done], address: str, note: Callable[[str], None]
    ) -> None:
        require_extra("distributed", "cluster", "--scheduler")
        import distributed

        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self.work, self._address = work, address
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        # The executor's futures all fetch their results in the background. A wait on one of Dask's
        # own futures includes the transfer, so over a slow link a short wait would never succeed.
        self._executor = self._client.get_executor(pure=False)
        self._threads = sum(self._client.nthreads().values())
        if not self._threads:
            note(f"the scheduler at {address} has no workers yet; waiting for one")

    def workers(self) -> int:
        """Return how many tasks could run when the sweep began, and a margin for latecomers."""
        return self._threads + 4

    def submit(self, task: SomeTask) -> Ticket[SomeTask, Done]:
        """Start a task."""
        self._require_scheduler()
        return Ticket(task, self._executor.submit(self.work.solve, task, None))

    def wait(self, ticket: Ticket[SomeTask, Done], seconds: float) -> Done | None:
        """Return the future's result, if it has one by then."""
        import distributed

        self._require_scheduler()
        try:
            return ticket.future.result(seconds)
        except TimeoutError:
            return None
        except distributed.KilledWorker:
            raise WorkerDied from None
        except (concurrent.futures.CancelledError, OSError):
            raise self._lost() from None

    def close(self) -> None:
        """Withdraw the pending tasks."""
        self._client.close()

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address}; what is done is kept")
