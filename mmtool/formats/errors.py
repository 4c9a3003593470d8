"""Errors in files, and the wording that messages share."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mmtool.formats.text.quoting import printable
from reductions.errors import InputError

Note = Callable[[str], None]
_MOST_READINGS = 8


class Harmless(str):
    """A note about something that cannot change an optimum. The library gives no warning for it."""


class FormatError(InputError):
    """A fault in a file's content. `naming` adds the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class AmbiguityError(FormatError):
    """A file has several plausible readings. The message gives each a line, and is printable."""


def ambiguity(question: str, readings: dict[str, str], line: int | None = None) -> AmbiguityError:
    """Return the error for a file that can be read in several ways.

    `readings` maps the flags that choose each way to a description of what they would read.
    """
    lines = [f"{question}:", *(f"  {flags}: {meaning}" for flags, meaning in readings.items())]
    if len(readings) > _MOST_READINGS:
        lines[_MOST_READINGS:] = [f"  and {len(lines) - _MOST_READINGS} more"]
    return AmbiguityError("\n".join(map(printable, lines)), line)


def flag(name: str, value: str) -> str:
    """Spell a flag with its value, as it is typed in a shell."""
    return f"{name} {shlex.quote(value)}"


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Give every failure inside the form "file, line 3: cause"."""
    try:
        yield
    except InputError as error:
        line = getattr(error, "line", None)
        place = name if line is None else f"{name}, line {line}"
        if isinstance(error, AmbiguityError):
            raise AmbiguityError(f"{printable(place)}: {error}") from None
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
