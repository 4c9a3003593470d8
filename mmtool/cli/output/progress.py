"""Live bounds on standard error."""

from __future__ import annotations

import shutil
import sys
from typing import TYPE_CHECKING

from mmtool.cli.output import terminal
from mmtool.runtime.watching import state_of

if TYPE_CHECKING:
    from mmtool.reports import Progress

_QUIET_SECONDS = 0.5


class ProgressLine:
    """A solver's progress callback: one line that rewrites itself, on a terminal only."""

    def __init__(self, quiet: bool) -> None:
        self._note = terminal.notes(quiet)
        self._live = not quiet and terminal.is_terminal(sys.stderr)
        self._width = 0

    def __enter__(self) -> ProgressLine:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def __call__(self, progress: Progress) -> None:
        if progress.note is not None:
            self.note(progress.note)
            return
        if progress.compiling:
            self.show(progress.seconds + progress.compiling, "compiling")
            return
        self.show(progress.seconds, state_of(progress))

    def comparing(self, progress: Progress) -> None:
        """Show that the solve is over and `--compare` is at work."""
        if progress.note is not None or progress.compiling:
            self(progress)
        else:
            self.show(progress.seconds, f"comparing; {state_of(progress)}")

    def note(self, message: str) -> None:
        """Print a note in place of the line."""
        self.clear()
        self._note(message)

    def show(self, seconds: float, state: str) -> None:
        """Rewrite the line, once the run has taken long enough to need one."""
        if self._live and seconds >= _QUIET_SECONDS:
            line = f"{seconds:.0f} s: {state} (Ctrl-C stops)"
            line = line[: shutil.get_terminal_size().columns - 1].ljust(self._width)
            self._width = len(line)
            terminal.write_to_stderr("\r" + line)

    def clear(self) -> None:
        """Remove the line, and the ^C that the terminal may have put behind it."""
        if self._width:
            terminal.write_to_stderr("\r" + " " * (self._width + 2) + "\r")
            self._width = 0
