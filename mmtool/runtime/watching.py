"""Progress in words, for the command line and for a caller who passes `progress=True`."""

from __future__ import annotations

import math
import os
import shutil
import sys
from typing import TYPE_CHECKING, Any

from reductions.callers import show_line
from reductions.exact import spell

if TYPE_CHECKING:
    from mmtool.reports import Progress

_SECONDS_BETWEEN_LINES = 1.0


def state_of(progress: Progress) -> str:
    """Return the best value and the best bound as text."""
    side = "lower" if progress.upper_bound is None else "upper"
    best, bound = (
        "none yet" if number is None else spell(number)
        for number in (progress.value, getattr(progress, f"{side}_bound"))
    )
    steps = f", iteration {progress.iterations}" if progress.iterations else ""
    return f"best {best}, {side} bound {bound}{steps}"


class _TerminalLine:
    """A line that rewrites itself. The cursor waits below it, so a solve need not end the line."""

    def __init__(self) -> None:
        self._is_shown = False

    def __call__(self, text: str) -> None:
        up_and_erase = "\r\x1b[A\x1b[K" * self._is_shown
        show_line(up_and_erase + text[: shutil.get_terminal_size().columns - 1])
        self._is_shown = True


class _NotebookLine:
    """An output of a notebook's cell that is updated in place."""

    def __init__(self) -> None:
        self._handle: Any = None

    def __call__(self, text: str) -> None:
        from IPython.display import display

        if self._handle is None:
            self._handle = display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._handle.update({"text/plain": text}, raw=True)


def _live_line() -> _TerminalLine | _NotebookLine | None:
    """Return a new line that rewrites itself, or None if standard error cannot show one."""
    if any(kind.__module__.startswith("ipykernel") for kind in type(sys.stderr).__mro__):
        return _NotebookLine()
    # The old console of Windows cannot move its cursor, and sets neither of these variables.
    is_dumb = os.name == "nt" and "WT_SESSION" not in os.environ
    moves = os.environ.get("TERM", "dumb" if is_dumb else "") != "dumb"
    return _TerminalLine() if moves and getattr(sys.stderr, "isatty", bool)() else None


class ProgressLines:
    """Shows a solve in one moving line in a terminal or a notebook, and in whole lines in a log."""

    def __init__(self) -> None:
        self._state, self._shown_at = "", -math.inf
        self._live = _live_line()

    def __call__(self, progress: Progress) -> None:
        if progress.note is not None:
            show_line(f"note: {progress.note}")
            self._live = _live_line()  # The note stays, and the line starts again below it.
        elif progress.value is not None and self._live is not None:
            self._live(f"{progress.seconds:.1f} s: {state_of(progress)}")
        elif progress.value is not None:
            bound = progress.lower_bound if progress.upper_bound is None else progress.upper_bound
            self.show(progress.seconds, state_of(progress), is_last=progress.value == bound)

    def show(self, seconds: float, state: str, is_last: bool = False) -> None:
        """Write the state as a whole line if it is new, unless a line has just been written."""
        is_due = is_last or seconds >= self._shown_at + _SECONDS_BETWEEN_LINES
        if is_due and state != self._state:
            self._state, self._shown_at = state, seconds
            show_line(f"{seconds:.1f} s: {state}")
