"""Where tasks run: in this process, in local worker processes, or on a Dask cluster."""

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
from typing import Any, Protocol

from mmtool.batch.tasks import Task
from mmtool.batch.work import Outcome, Settings, solve_task
from mmtool.extras import require_extra
from mmtool.result import Progress
from mmtool.runtime.run import COMPILING
from reductions.errors import InputError

CONNECT_SECONDS = 10
# The most that one executor can wait for on Windows.
MOST_WORKERS_ON_WINDOWS = 61
_compiling: Any = None  # in a worker: the event that tells the parent of a compilation


class WorkerDied(Exception):
    """A task ends every worker that takes it, as when it runs out of memory."""


class Pool(Protocol):
    """Runs tasks. `wait` returns None if the outcome is not there within a moment."""

    def workers(self) -> int: ...
    def submit(self, task: Task) -> Any: ...
    def wait(self, ticket: Any, seconds: float) -> Outcome | None: ...
    def close(self) -> None: ...


class LocalPool:
    """Worker processes, which end with this one however it ends."""

    def __init__(self, settings: Settings, count: int, note: Callable[[str], None]) -> None:
        if sys.platform == "win32" and count > MOST_WORKERS_ON_WINDOWS:
            count = MOST_WORKERS_ON_WINDOWS
            note(f"Windows allows {count} workers; --scheduler can use more")
        self._settings, self._count, self._note = settings, count, note
        self._context = multiprocessing.get_context("spawn")
        self._compiling, self._announced = self._context.RawValue("b", 0), False
        self._executor = self._started(count)

    def workers(self) -> int:
        """Return how many tasks run at a time."""
        return self._count

    def submit(self, task: Task) -> list[Any]:
        """Return a ticket: the task, its future, and whether it has a worker of its own."""
        try:
            return [task, self._submitted(self._executor, task), None]
        except BrokenProcessPool:
            self._executor = self._started(self._count)
            return self.submit(task)

    def wait(self, ticket: list[Any], seconds: float) -> Outcome | None:
        """A dying worker takes all pending tasks along, so each of those is tried again alone."""
        task, future, alone = ticket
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
            ticket[1:] = self._submitted(alone, task), alone
            return None
        if alone is not None:
            alone.shutdown()
        return outcome

    def close(self) -> None:
        """End the workers at once."""
        for worker in multiprocessing.active_children():
            worker.kill()
        self._executor.shutdown(cancel_futures=True)

    def _started(self, count: int) -> concurrent.futures.Executor:
        with _deaf_children():
            return concurrent.futures.ProcessPoolExecutor(
                count, self._context, _prepare_worker, (self._compiling,)
            )

    def _submitted(
        self, executor: concurrent.futures.Executor, task: Task
    ) -> concurrent.futures.Future[Outcome]:
        with _deaf_children():
            return executor.submit(_solve_here, task, self._settings)


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Keep a terminal's signals from the processes started inside, from their first instruction.

    SIGHUP would kill the helper that multiprocessing keeps, which then warns of lost semaphores.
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


def _solve_here(task: Task, settings: Settings) -> Outcome:
    def listen(progress: Progress) -> None:
        if progress.note == COMPILING:
            _compiling.value = 1

    return solve_task(task, settings, listen)


class DaskPool:
    """A Dask scheduler, which gives a lost worker's tasks to the others."""

    def __init__(self, settings: Settings, address: str, note: Callable[[str], None]) -> None:
        require_extra("distributed", "cluster", "--scheduler")
        import distributed

        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._settings, self._address = settings, address
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._threads = sum(self._client.nthreads().values())
        if not self._threads:
            note(f"the scheduler at {address} has no workers yet; waiting for one")

    def workers(self) -> int:
        """Return how many tasks could run when the sweep began, and a margin for latecomers."""
        return self._threads + 4

    def submit(self, task: Task) -> Any:
        """Return a future."""
        self._require_scheduler()
        return self._client.submit(solve_task, task, self._settings, pure=False)

    def wait(self, ticket: Any, seconds: float) -> Outcome | None:
        """Return the future's result, if it has one by then."""
        import distributed

        self._require_scheduler()
        try:
            return ticket.result(seconds)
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
        return InputError(f"lost the Dask scheduler at {self._address}; --resume continues")
