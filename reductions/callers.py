"""How the library speaks to the program that calls it: by warnings and by callbacks."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from typing import TypeVar

from reductions.errors import InputError

Callback = TypeVar("Callback", bound=Callable[..., object])
_OUR_PACKAGES = ("mmtool", "reductions")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Give a warning that points at the caller's own line, however deep inside it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and _is_ours(frame.f_globals.get("__name__", "")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def _is_ours(module: str) -> bool:
    """Say whether a module is ours. contextlib counts, because it runs our context managers."""
    return module.partition(".")[0] in (*_OUR_PACKAGES, "contextlib")


def callback(
    given: Callback | bool | None, name: str, standard: Callback | None = None
) -> Callback | None:
    """Return the callback that the caller has given for the argument `name`, or None.

    True stands for the `standard` callback, if there is one.
    """
    if given is None or given is False:
        return None
    if given is True and standard is not None:
        return standard
    if not callable(given):
        choices = "a function" if standard is None else "a function or True"
        raise InputError(f"{name} must be {choices}, not {given!r}")
    return given


def show_line(line: str) -> None:
    """Write a line to standard error. This is how `progress=True` shows its reports."""
    if sys.stderr is not None:
        sys.stderr.write(line + "\n")
        sys.stderr.flush()
