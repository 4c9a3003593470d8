"""Standard output, standard error and the exit statuses."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from mmtool.formats.errors import AmbiguityError, Note
from mmtool.formats.text.quoting import printable
from reductions.errors import InputError

REJECTED = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERNAL_ERROR = 70  # EX_SOFTWARE of sysexits.h
# A terminal shows only this many rows of an answer.
ROWS_SHOWN = 20


def show(lines: Iterable[str]) -> bool:
    """Print results. Return False if the reader has gone away, as `head` does; that is no error."""
    lines = iter(lines)
    try:
        while batch := list(islice(lines, 1000)):
            print("\n".join(batch if "".join(batch).isprintable() else map(printable, batch)))
        print(end="", flush=True)
    except BrokenPipeError:
        return False
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None
    return True


def omission(count: int) -> str:
    """Return the line that stands in for the rows that are not shown."""
    return f"... and {count} more (--json, or a pipe, gives them all)"


def tell(kind: str, message: str) -> None:
    """Print a note or an error on standard error."""
    write_to_stderr(f"{kind}: {printable(message)}\n")


def tell_error(error: Exception) -> None:
    """Print an error on one line. Only the readings of an ambiguous file get a line each."""
    lines = str(error).split("\n") if isinstance(error, AmbiguityError) else [str(error)]
    write_to_stderr("error: " + "".join(printable(line) + "\n" for line in lines))


def write_to_stderr(text: str) -> None:
    """Write and flush, unless nobody listens."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)


def notes(quiet: bool) -> Note:
    """Return the callback that prints notes."""
    return lambda message: None if quiet else tell("note", message)


def is_terminal(stream: object) -> bool:
    """Say whether a person is watching this stream."""
    return bool(getattr(stream, "isatty", bool)())
