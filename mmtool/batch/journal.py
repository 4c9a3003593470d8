"""The output file of a sweep, which grows row by row and can be continued after a kill.

Rows stand in the order of the input, so the file's whole lines are always the first rows of the
sweep. A last line without its line end is the only damage that a kill can do.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from mmtool.batch import rows
from mmtool.formats import saving
from mmtool.formats.errors import FormatError, naming


class Journal:
    """The open output file of a sweep, which is locked if the system supports that.

    `header` is the first line of a CSV file, and None for JSON Lines.
    """

    def __init__(self, path: str, header: str | None, resume: bool) -> None:
        self.path, self._header = path, header
        self.line_number = self._end = 0
        with naming(f"cannot write {path}"):
            if os.path.exists(path) and not os.path.isfile(path):
                raise FormatError("it is not a plain file")
            self._file = open(path, "a+b", buffering=0)  # noqa: SIM115
            try:
                _lock(self._file)
                if self._has_only_a_header():
                    self._file.truncate(0)
                if not resume and os.path.getsize(path):
                    raise FormatError("it is not empty; give --resume to continue it, or remove it")
            except FormatError:
                self._file.close()
                raise

    def _has_only_a_header(self) -> bool:
        """Say whether the file is just a header, as left by a sweep that found no instance."""
        texts = rows.header("lower_bound"), rows.header("upper_bound"), self._header
        headers = [rows.encoded([text]) for text in texts if text]
        self._file.seek(0)
        return self._file.read(max(map(len, headers)) + 1) in headers

    def close(self) -> None:
        """Put the rows on the disk."""
        if not self._file.closed:
            with naming(f"cannot write {self.path}"), self._file:
                os.fsync(self._file.fileno())

    def append(self, lines: list[str]) -> None:
        """Add whole lines. If that fails, the file is as it was."""
        data = memoryview(rows.encoded(lines))
        with naming(f"cannot write {self.path}"):
            start = self._file.seek(0, os.SEEK_END)
            try:
                while data:
                    data = data[self._file.write(data) or 0 :]
            except BaseException:
                with suppress(OSError):
                    self._file.truncate(start)
                raise

    def replace_lines(self, replacements: dict[int, list[str]]) -> None:
        """Write the file anew, with other lines at these numbers. A failure changes nothing."""
        with naming(f"cannot write {self.path}"):
            with saving.replacing(self.path) as new, open(self.path, "rb") as old:
                for number, line in enumerate(old, 1):
                    new.write(
                        rows.encoded(replacements[number]) if number in replacements else line
                    )
                self._file.close()  # Windows replaces no open file.
                old.close()
            self._file = open(self.path, "a+b", buffering=0)  # noqa: SIM115
            _lock(self._file)

    def stored_lines(self) -> Iterator[tuple[int, bytes]]:
        """Yield the line number and the content of each stored row. Skip a cut-off last line."""
        header, self._end = self._header, 0
        with open(self.path, "rb") as file:
            for self.line_number, raw in enumerate(file, 1):
                line, is_header = raw.decode(errors="replace"), bool(header and not self._end)
                if not line.endswith("\n") and _could_start_row(line, header, is_header):
                    return
                if is_header and line.strip() != header:
                    raise self.refusal("this is not the header of this sweep")
                self._end += len(raw)
                if not is_header:
                    yield self.line_number, raw

    def start_appending(self) -> None:
        """Cut the file after its last whole row, and write the header if one is missing.

        `stored_lines` must have been read to its end first.
        """
        self._file.truncate(self._end)
        if self._header and not self._end:
            self.append([self._header])

    def refusal(self, cause: str, line: int | None = None) -> FormatError:
        """Return the error that refuses to resume.

        The error names `line`, by default the line that was read last. With 0 it names no line.
        """
        line = self.line_number if line is None else line
        advice = "--resume needs the inputs of the first run, spelt alike, and the same problem"
        return FormatError(f"{self.path}{f', line {line}' if line else ''}: {cause}; {advice}")


def _could_start_row(line: str, header: str | None, is_header: bool) -> bool:
    if header is None:
        return '{"name": '.startswith(line[:9])
    return not is_header or header.startswith(line)


def _lock(file: IO[bytes]) -> None:
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise FormatError("another sweep is writing to it") from None
    except (ImportError, OSError):
        pass
