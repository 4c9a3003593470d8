"""The work of `batch`."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing

import typer

from mmtool.batch import rows
from mmtool.batch.journal import Journal
from mmtool.batch.pools import DaskPool, LocalPool, Pool
from mmtool.batch.summary import Summary
from mmtool.batch.sweep import outcomes
from mmtool.batch.tasks import require_inputs, tasks_of
from mmtool.batch.work import Outcome, Settings
from mmtool.cli import signals
from mmtool.cli.flags import Effort
from mmtool.cli.output import terminal
from mmtool.cli.output.progress import ProgressLine
from mmtool.formats.catalogue import named
from mmtool.formats.options import Options
from mmtool.formats.text.source import COMPRESSORS
from mmtool.mip.solvers import available_solver
from mmtool.runtime.cores import available_cores
from reductions.errors import InputError
from reductions.names import canonical


def settings_for(
    options: Options,
    no_return: bool,
    method: str,
    effort: Effort,
    output: str | None,
    as_csv: bool,
    is_local: bool,
) -> Settings:
    """Check the flags once, so that a mistake in them does not fill the output with errors."""
    canonical(options.problem or "matching", ("matching", "flow", "uflow"))
    if options.format is not None:
        named(options.format)
    if no_return and (options.wanted == "matching" or options.problem == "uflow"):
        raise InputError("--no-return is for the flow problem")
    suffix = os.path.splitext(output or "")[1].lower()
    if suffix in (*COMPRESSORS, ".tsv") or (as_csv and suffix in (".json", ".jsonl")):
        raise InputError(
            f"cannot write {output}: a sweep is stored as .jsonl, or with --csv as .csv"
        )
    solver = available_solver(effort.solver) if is_local else effort.solver
    limit = None if math.isinf(effort.time_limit) else effort.time_limit
    return Settings(
        options, no_return, method, solver, limit, effort.seed, as_csv or suffix == ".csv"
    )


def run_sweep(
    inputs: list[str],
    settings: Settings,
    output: str | None,
    resume: bool,
    scheduler: str | None,
    threads: int | None,
    quiet: bool,
) -> None:
    """Solve, write the rows, and close with the summary."""
    if resume and output is None:
        raise InputError("--resume continues the file that -o names")
    require_inputs(inputs)
    if output is not None and any(os.path.realpath(p) == os.path.realpath(output) for p in inputs):
        raise InputError(f"cannot write {output}: it is also an input")
    summary, line, started = Summary(), ProgressLine(quiet), time.monotonic()
    tasks, status = tasks_of(inputs, settings.options, settings.quick, output), 0
    with ExitStack() as stack:
        stack.callback(line.clear)
        pool: Pool = (
            LocalPool(settings, threads or available_cores(), line.note)
            if scheduler is None
            else DaskPool(settings, scheduler, line.note)
        )
        stack.callback(pool.close)
        write: Callable[[list[str]], object] = terminal.show
        if output is not None:
            journal = stack.enter_context(closing(Journal(output, settings, resume)))
            tasks, write = journal.remaining(tasks, summary), journal.append
        elif settings.as_csv:
            write([rows.CSV_HEADER])
        shows_progress = output is not None or not terminal.is_terminal(sys.stdout)
        try:
            found = outcomes(tasks, pool, settings.as_csv)
            _record(found, write, summary, line, shows_progress, started)
        except KeyboardInterrupt:
            line.note("interrupted" + ("" if output is None else "; --resume continues"))
            status = signals.status()
    closing_lines = [*summary.lines(), f"time: {time.monotonic() - started:.2f} s"]
    if output is not None:
        terminal.show(closing_lines)
    elif not quiet:
        terminal.write_to_stderr("".join(text + "\n" for text in closing_lines))
    if not status and summary.statuses["error"] == summary.statuses.total() > 0:
        raise InputError("no instance could be solved; each row says why")
    raise typer.Exit(status)


def _record(
    found: Iterator[Outcome | None],
    write: Callable[[list[str]], object],
    summary: Summary,
    line: ProgressLine,
    shows_progress: bool,
    started: float,
) -> None:
    """Stop early if nobody reads the rows any more."""
    for outcome in found:
        if outcome is not None:
            is_read = write(outcome.lines) is not False
            summary.add(outcome.counts)
            if not is_read:
                line.note("the output was closed; the summary counts what was solved until then")
                return
        if shows_progress:
            line.show(time.monotonic() - started, summary.headline())
