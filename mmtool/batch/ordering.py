"""Keeping the workers busy while the outcomes come out in the order of the tasks."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator

from mmtool.batch.pools import Done, Pool, SomeTask, Ticket, WorkerDied

# Limits on the tasks under way, which bound the memory: their number, and their total size.
TASKS_PER_WORKER, MAX_BYTES = 16, 2**28
POLL_SECONDS = 0.25


def outcomes(tasks: Iterable[SomeTask], pool: Pool[SomeTask, Done]) -> Iterator[Done | None]:
    """Yield the outcome of each task in turn, and None now and then while waiting for one."""
    pending: deque[Ticket[SomeTask, Done]] = deque()
    remaining, size = iter(tasks), 0
    while True:
        has_room = len(pending) < TASKS_PER_WORKER * pool.workers()
        has_room &= size < MAX_BYTES or len(pending) < pool.workers()
        task = next(remaining, None) if has_room else None
        if task is not None:
            pending.append(pool.submit(task))
            size += task.size
        elif not pending:
            return
        try:
            outcome = pool.wait(pending[0], POLL_SECONDS if task is None else 0)
        except WorkerDied:
            outcome = pool.work.lost(pending[0].task, "the worker died, perhaps for lack of memory")
        if outcome is not None:
            size -= pending.popleft().task.size
        yield outcome
