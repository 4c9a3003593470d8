"""Progress in words, for the command line and for a caller who passes `progress=True`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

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


class ProgressLines:
    """Writes whole lines to standard error, so that they also suit a notebook or a log."""

    def __init__(self) -> None:
        self._state, self._shown_at = "", -math.inf

    def __call__(self, progress: Progress) -> None:
        if progress.note is not None:
            show_line(f"note: {progress.note}")
        elif progress.value is not None:
            bound = progress.lower_bound if progress.upper_bound is None else progress.upper_bound
            self.show(progress.seconds, state_of(progress), is_last=progress.value == bound)

    def show(self, seconds: float, state: str, is_last: bool = False) -> None:
        """Write the state if it is new, unless a line has just been written."""
        is_due = is_last or seconds >= self._shown_at + _SECONDS_BETWEEN_LINES
        if is_due and state != self._state:
            self._state, self._shown_at = state, seconds
            show_line(f"{seconds:.1f} s: {state}")
