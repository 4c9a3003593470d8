"""Solving the unproven and the failed rows of a stored sweep again."""

from __future__ import annotations

import math
from collections.abc import Generator
from fractions import Fraction

from mmtool.batch import rows
from mmtool.batch.journal import Journal
from mmtool.batch.ordering import outcomes
from mmtool.batch.pools import Pool
from mmtool.batch.summary import Summary
from mmtool.batch.tasks import Task
from mmtool.batch.work import Outcome, Settings


def retry(
    journal: Journal,
    unsettled: list[tuple[rows.Row, Task]],
    pool: Pool[Task, Outcome],
    settings: Settings,
    summary: Summary,
) -> Generator[list[str], None, None]:
    """Solve the unsettled rows again, and yield an empty list now and then to allow progress.

    Each new row whose gap is no wider replaces the old row, even if the retry is stopped early.
    """
    replacements: dict[int, list[str]] = {}
    tasks, settled = [task for _, task in unsettled], 0
    try:
        for outcome in outcomes(tasks, pool):
            if outcome is not None:
                old = unsettled[settled][0]
                new = [rows.parsed(line, settings.as_csv, settings.bound) for line in outcome.lines]
                if new and _gap(new[0], settings.bound) <= _gap(old, settings.bound):
                    replacements[old["line"]] = outcome.lines
                    summary.add(outcome.counts)
                else:
                    summary.add({(old["status"], old["value"]): 1})
                settled += 1
            yield []
    finally:
        for old, _ in unsettled[settled:]:
            summary.add({(old["status"], old["value"]): 1})
        if replacements:
            journal.replace_lines(replacements)


def _gap(row: rows.Row, bound: str) -> Fraction | float:
    if row["status"] == "error" or not str(row.get(bound, "")):
        return math.inf
    return abs(row["value"] - Fraction(str(row[bound])))
