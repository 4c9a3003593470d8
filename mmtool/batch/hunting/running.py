"""Run a hunt on a pool of workers, and store or yield its rows."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Iterator

from mmtool.batch.hunting.hunt import Finding
from mmtool.batch.hunting.ledger import Ledger, Stored
from mmtool.batch.hunting.summary import HuntSummary
from mmtool.batch.ordering import outcomes
from mmtool.batch.pools import Pool
from mmtool.batch.tasks import Task

HuntPool = Pool[Task, list[Finding]]
Lines = Generator[list[str], None, None]


def shown(tasks: Iterable[Task], pool: HuntPool, summary: HuntSummary) -> Lines:
    """Yield the lines of the rows that are kept, and an empty list now and then."""
    for findings in outcomes(tasks, pool):
        summary.add(finding.judgement for finding in findings or ())
        yield [finding.line for finding in findings or () if finding.line is not None]


def stored(tasks: Iterable[Task], pool: HuntPool, ledger: Ledger) -> Lines:
    """Enter the findings in the ledger, and then solve its unsettled rows again."""
    try:
        for done in _paired(tasks, pool):
            if done is not None:
                ledger.enter(*done)
            yield []
        ledger.finish()
        yield from _retry(ledger, pool)
    finally:
        ledger.save()


def _paired(tasks: Iterable[Task], pool: HuntPool) -> Iterator[tuple[Task, list[Finding]] | None]:
    """Yield each task with its findings, and None now and then while waiting."""
    started: deque[Task] = deque()

    def noted() -> Iterator[Task]:
        for task in tasks:
            started.append(task)
            yield task

    for findings in outcomes(noted(), pool):
        yield None if findings is None else (started.popleft(), findings)


def _retry(ledger: Ledger, pool: HuntPool) -> Lines:
    """Solve the unsettled rows again. Rows that got no worse are stored, even after a stop."""
    old, better = iter(ledger.unsettled), list[tuple[Stored, list[Finding]]]()
    try:
        for findings in outcomes([task for _, task in ledger.unsettled], pool):
            if findings is not None:
                row = next(old)[0]
                if all(ledger.is_no_worse(finding, row) for finding in findings):
                    better.append((row, findings))
            yield []
    finally:
        if better:
            ledger.revise(better)
