"""The command line: flags and printing. What the commands do is in `mmtool.api`."""

import codecs
import gc
import io
import os
import sys

from mmtool.cli import signals
from mmtool.runtime.shortage import keep_blas_to_one_thread

__all__ = ["main"]


def main() -> None:
    """Run the command that the arguments name."""
    # Imports make objects by the hundred thousand, and searching those for cycles, while running
    # and once more at exit, would take a third of a short command's time.
    gc.set_threshold(500_000)
    keep_blas_to_one_thread()
    signals.listen()
    _keep_labels_in_output()
    status: str | int | None = 0
    try:
        from mmtool.cli.app import app  # inside, so that an early Ctrl-C is quiet too

        app(prog_name="mmtool")
    except KeyboardInterrupt:
        status = signals.status()
    except SystemExit as request:
        status = request.code
    signals.hold()
    _drop_unwritten_output()
    gc.freeze()
    runs = sys.modules.get("mmtool.runtime.run")
    if isinstance(status, int) and runs is not None and runs.solvers_left_behind():
        os._exit(status)  # The interpreter would have to wait for them.
    sys.exit(status)


def _keep_labels_in_output() -> None:
    """Set the encodings of the output streams, so that any label can be printed.

    Standard output gets UTF-8 if it is a file or a pipe, like the files that mmtool writes. A
    terminal keeps its encoding, and shows other characters as escapes.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_data = stream is sys.stdout and not stream.isatty()
            is_narrow = not codecs.lookup(stream.encoding).name.startswith("utf")
            encoding = "utf-8" if is_data and is_narrow else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _drop_unwritten_output() -> None:
    """Keep the interpreter from reporting a closed pipe once more as it exits."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
