"""A crew lets other threads help one worker with jobs that do not depend on each other."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Sequence

from mmtool.runtime.work import WAIT, Worker

# A job does at most a slice of work, and returns that work. Doing it twice does no harm.
Job = Callable[[], float]


class Crew:
    """A crew has one *leader*, which is a worker that hands out jobs with `do`, and helpers.

    The leader takes jobs too, so all jobs get done even if no helper runs.
    """

    def __init__(self) -> None:
        self._open: deque[Job] = deque()
        self._done: list[Job] = []
        self._is_dismissed = False

    def workers(self, leader: Worker, threads: int) -> list[Worker]:
        """Return the leader, and a helper for each other thread. They end when the leader does."""
        return [self._lead(leader), *(self._help() for _ in range(threads - 1))]

    def do(self, jobs: Sequence[Job]) -> Generator[float | None, None, None]:
        """Hand out these jobs and take part in them, yielding the work done, until all are done."""
        self._done.clear()
        self._open.extend(jobs)
        while len(self._done) < len(jobs):
            yield self._take_one()

    def _lead(self, leader: Worker) -> Worker:
        try:
            yield from leader
        finally:
            self._is_dismissed = True

    def _help(self) -> Worker:
        while not self._is_dismissed:
            yield self._take_one()

    def _take_one(self) -> float | None:
        try:
            job = self._open.popleft()
        except IndexError:
            return WAIT
        try:
            work = job()
        except Exception:
            self._open.append(job)
            raise
        self._done.append(job)
        return work
