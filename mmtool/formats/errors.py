"""Errors in files, and the wording that messages share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from reductions.errors import InputError

Note = Callable[[str], None]


class Harmless(str):
    """A note about something that cannot change an optimum. The library gives no warning for it."""


class FormatError(InputError):
    """A fault in a file's content. `naming` adds the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Give every failure inside the form "file, line 3: cause"."""
    try:
        yield
    except InputError as error:
        line = getattr(error, "line", None)
        place = name if line is None else f"{name}, line {line}"
        raise InputError(f"{place}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{name}: too large for the available memory") from None


def excerpt(text: str) -> str:
    """Quote a piece of a file for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return "1 loop" or "2 loops"."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"
