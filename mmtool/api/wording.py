"""Rewording the readers' advice for callers of the library.

The file readers give their advice as command-line flags, because nearly all of it is seen on the
command line. Each public function that reaches a reader passes the errors and notes through this
module, which replaces each flag with the corresponding argument.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from mmtool.formats.errors import Harmless, Note
from reductions.callers import callback, show_line, warn
from reductions.errors import InputError

_ARGUMENTS = {
    "convert --to flow": "reductions.reduce(graph, 'flow')",
    "--format adjlist --header": "format='adjlist', header=True",
    "--format adjlist": "format='adjlist'",
    "--format edgelist": "format='edgelist'",
    "--format table": "format='table'",
    "--header": "header=True",
    "--no-header": "header=False",
    "--index N": "index=N",
    "--forward": "forward=True",
    "--add": "add=",
    "--change": "change=",
    "--length": "forward=",
    "--capacity capacity": "capacity='capacity'",
    "--no-return": "no_return=True",
    "--plot": "mmtool.draw",
    "--two-sided": "two_sided=True",
    "--unit": "unit=True",
    "--ends A,B": "ends=(A, B)",
    "--sheet": "sheet=",
    "--ends": "ends=",
    "--weighted": "weighted=True",
    **{
        f"--{name}": f"{name}="
        for name in (
            "capacity",
            "column",
            "encoding",
            "format",
            "member",
            "problem",
            "scheduler",
            "sink",
            "source",
        )
    },
}
_FLAG = re.compile(rf"(?<![^\s(])({'|'.join(_ARGUMENTS)})(?![\w./-])")
# The line for one reading of an ambiguous file starts with a flag and its value.
_READING = re.compile(r"(?m)^  --(ends|column|sheet|member) ('.*?'|\S+): ")


def as_arguments(message: str) -> str:
    """Return the message with an argument in place of each flag."""
    message = _READING.sub(lambda line: f"  {line[1]}={line[2].strip(chr(39))!r}: ", message)
    return _FLAG.sub(lambda flag: _ARGUMENTS[flag[0]], message)


def noting_arguments(note: Note | bool | None) -> Note:
    """Return a callback that rewords each note and passes it on to `note`.

    If `note` is None, each note becomes a warning, unless it is marked as `Harmless`.
    """
    listener = callback(note, "note", show_line)

    def pass_on(message: str) -> None:
        if listener is not None:
            listener(as_arguments(message))
        elif note is None and not isinstance(message, Harmless):
            warn(as_arguments(message))

    return pass_on


@contextmanager
def naming_arguments() -> Iterator[None]:
    """Reword the errors raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (as_arguments(str(error)),)
        raise
