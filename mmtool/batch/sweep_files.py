"""The work of `mmtool batch`: solve files and streams into rows that can be stored and resumed."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from typing import Any

from mmtool.api.problems import solvable
from mmtool.api.solving import Effort
from mmtool.batch import retrying
from mmtool.batch.hunting import running
from mmtool.batch.hunting.hunt import Hunt
from mmtool.batch.hunting.ledger import Ledger
from mmtool.batch.hunting.summary import HuntSummary
from mmtool.batch.journal import Journal
from mmtool.batch.ordering import outcomes
from mmtool.batch.pools import Pool, pool_for
from mmtool.batch.resuming import Resumption
from mmtool.batch.summary import Summary
from mmtool.batch.tasks import Lines, Task, require_inputs, tasks_of
from mmtool.batch.work import Outcome, Settings
from mmtool.formats.catalogue import NEVER_PLAIN_LINES, named
from mmtool.formats.errors import Note
from mmtool.formats.options import Options
from mmtool.formats.text.source import COMPRESSORS
from mmtool.mip.solvers import available_solver
from mmtool.runtime.cores import available_cores
from reductions.errors import InputError


def settings_for(
    options: Options,
    no_return: bool,
    method: str,
    effort: Effort,
    output: str | None,
    as_csv: bool,
    is_local: bool,
) -> Settings:
    """Check the options once, so that a mistake in them does not fill the output with errors."""
    if options.format is not None:
        named(options.format)
    if no_return and (options.wanted == "matching" or options.problem == "uflow"):
        raise InputError("--no-return is for the flow problem")
    if options.problem is not None:
        solvable(options.problem, method, no_return)
    suffix = os.path.splitext(output or "")[1].lower()
    is_foreign = suffix in (*COMPRESSORS, *NEVER_PLAIN_LINES, ".tsv", ".gml", ".graphml")
    if is_foreign or (as_csv and suffix in (".json", ".jsonl")):
        raise InputError(
            f"cannot write {output}: a sweep is stored as .jsonl, or with --csv as .csv"
        )
    solver = available_solver(effort["solver"]) if is_local else effort["solver"]
    limit, seed = effort["time_limit"], effort["seed"]
    return Settings(options, no_return, method, solver, limit, seed, as_csv or suffix == ".csv")


def sweep_files(
    inputs: list[str],
    work: Settings | Hunt,
    summary: Summary | HuntSummary,
    *,
    output: str | None,
    resume: bool,
    scheduler: str | None,
    workers: int | None,
    note: Note,
    retry: bool = False,
) -> Generator[list[str], None, None]:
    """Count the rows in `summary`, and store them in `output`; without one, yield their lines.

    An empty list comes several times a second in any case, so that the caller can show progress.
    """
    if resume and output is None:
        raise InputError("--resume continues the file that -o names")
    if retry and (output is None or not os.path.exists(output)):
        raise InputError("--retry needs the stored sweep that -o names")
    require_inputs(inputs)
    shared = work.shared if isinstance(work, Hunt) else work
    read = map(os.path.realpath, [*inputs, *shared.options.further_files])
    if output is not None and os.path.realpath(output) in read:
        raise InputError(f"cannot write {output}: it is also an input")
    tasks = tasks_of(inputs, shared.options, work.quick, output)
    header = ",".join(work.columns) if shared.as_csv else None
    is_stored = output is not None and os.path.exists(output)
    with ExitStack() as stack:
        pool: Pool[Task, Any] = pool_for(work, workers or available_cores(), scheduler, note)
        stack.callback(pool.close)
        journal = None
        if output is not None:
            journal = stack.enter_context(closing(Journal(output, header, resume or retry)))
        elif header is not None:
            yield [header]
        if isinstance(work, Settings) and isinstance(summary, Summary):
            yield from _every_row(tasks, pool, work, summary, journal, retry)
        elif isinstance(work, Hunt) and isinstance(summary, HuntSummary):
            if journal is None:
                yield from running.shown(_filled(tasks), pool, summary)
            else:
                ledger = Ledger(journal, work, summary, retry)
                tasks = ledger.remaining(tasks, (resume or retry) and is_stored)
                yield from running.stored(_filled(tasks), pool, ledger)


def _every_row(
    tasks: Iterator[Task],
    pool: Pool[Task, Outcome],
    settings: Settings,
    summary: Summary,
    journal: Journal | None,
    retry: bool,
) -> Generator[list[str], None, None]:
    if journal is not None:
        resumption = Resumption(journal, settings, retry)
        tasks = resumption.remaining(tasks, summary)
        yield from retrying.retry(journal, resumption.unsettled, pool, settings, summary)
    for outcome in outcomes(_filled(tasks), pool):
        if outcome is not None:
            if journal is not None:
                journal.append(outcome.lines)
            summary.add(outcome.counts)
        yield outcome.lines if outcome and journal is None else []


def _filled(tasks: Iterator[Task]) -> Iterator[Task]:
    return (task for task in tasks if not isinstance(task, Lines) or task.lines)
