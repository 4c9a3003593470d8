"""Showing a sweep: its rows or its progress, and then its summary."""

from __future__ import annotations

import sys
import time
from collections.abc import Generator
from contextlib import closing

from mmtool.batch.hunting.summary import HuntSummary
from mmtool.batch.summary import Summary
from mmtool.cli import signals
from mmtool.cli.output import terminal
from mmtool.cli.output.progress import ProgressLine
from reductions.errors import InputError


def follow(
    rows: Generator[list[str], None, None],
    summary: Summary | HuntSummary,
    line: ProgressLine,
    is_stored: bool,
    quiet: bool,
) -> int:
    """Run the sweep until it ends or nobody reads it any more, and return the exit status."""
    started, status = time.monotonic(), 0
    shows_progress = is_stored or not terminal.is_terminal(sys.stdout)
    with line, closing(rows):
        try:
            for lines in rows:
                if lines and not terminal.show(lines):
                    line.note("the output was closed; the summary counts what was solved by then")
                    break
                if shows_progress:
                    line.show(time.monotonic() - started, summary.headline())
        except KeyboardInterrupt:
            line.note("interrupted" + ("; --resume continues" if is_stored else ""))
            status = signals.status()
    closing_lines = [*summary.lines(), f"time: {time.monotonic() - started:.2f} s"]
    if is_stored:
        terminal.show(closing_lines)
    elif not quiet:
        terminal.write_to_stderr("".join(text + "\n" for text in closing_lines))
    if not status and summary.has_only_errors:
        raise InputError("no instance could be solved; each row says why")
    return status
