"""This module solves files and streams, and gives rows that can be stored and resumed."""

from __future__ import annotations

import os
from collections.abc import Generator
from contextlib import ExitStack, closing

from mmtool.api.problems import solvable
from mmtool.api.solving import Effort
from mmtool.batch import retrying, rows
from mmtool.batch.journal import Journal
from mmtool.batch.ordering import outcomes
from mmtool.batch.pools import pool_for
from mmtool.batch.summary import Summary
from mmtool.batch.tasks import Lines, require_inputs, tasks_of
from mmtool.batch.work import Settings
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
    settings: Settings,
    summary: Summary,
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
    read = map(os.path.realpath, [*inputs, *settings.options.further_files])
    if output is not None and os.path.realpath(output) in read:
        raise InputError(f"cannot write {output}: it is also an input")
    tasks, journal = tasks_of(inputs, settings.options, settings.quick, output), None
    with ExitStack() as stack:
        pool = pool_for(settings, workers or available_cores(), scheduler, note)
        stack.callback(pool.close)
        if output is not None:
            journal = stack.enter_context(
                closing(Journal(output, settings, resume or retry, retry))
            )
            tasks = journal.remaining(tasks, summary)
            yield from retrying.retry(journal, pool, settings, summary)
        elif settings.as_csv:
            yield [rows.header(settings.bound)]
        tasks = (task for task in tasks if not isinstance(task, Lines) or task.lines)
        for outcome in outcomes(tasks, pool):
            if outcome is not None:
                if journal is not None:
                    journal.append(outcome.lines)
                summary.add(outcome.counts)
            yield outcome.lines if outcome and journal is None else []
