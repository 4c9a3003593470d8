"""The output file of a sweep, which grows row by row and can be continued after a kill.

Rows stand in the order of the input, so the file's whole lines are always the first rows of the
sweep. A last line without its line end is the only damage that a kill can do.
"""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO

from mmtool.batch import rows
from mmtool.batch.summary import Summary
from mmtool.batch.tasks import File, Task
from mmtool.batch.work import Settings, identities
from mmtool.formats import saving
from mmtool.formats.errors import FormatError, naming
from mmtool.formats.text.names import normal

_USUAL_LENGTHS = ["arcs", "free_flow_time"]
_STORED_AS = {"bipartite-matching": "matching", "b-matching": "matching", "integral-flow": "flow"}


class Journal:
    """Holds the file open, and locked where the system can do that.

    With `retry`, the stored rows that are not optimal go to `unsettled`, each with its task.
    """

    def __init__(self, path: str, settings: Settings, resume: bool, retry: bool = False) -> None:
        self.path, self._settings, self._retry = path, settings, retry
        self.unsettled: list[tuple[rows.Row, Task]] = []
        self._header = rows.header(settings.bound)
        self._line_number = self._end = 0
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
        """A sweep that found no instance leaves this much, and nothing is lost in replacing it."""
        headers = [_encoded([rows.header(bound)]) for bound in ("lower_bound", "upper_bound")]
        self._file.seek(0)
        return self._file.read(len(headers[0]) + 1) in headers

    def close(self) -> None:
        """Put the rows on the disk."""
        if not self._file.closed:
            with naming(f"cannot write {self.path}"), self._file:
                os.fsync(self._file.fileno())

    def append(self, lines: list[str]) -> None:
        """Add whole lines. If that fails, the file is as it was."""
        data = memoryview(_encoded(lines))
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
                    new.write(_encoded(replacements[number]) if number in replacements else line)
                self._file.close()  # Windows replaces no open file.
                old.close()
            self._file = open(self.path, "a+b", buffering=0)  # noqa: SIM115
            _lock(self._file)

    def remaining(self, tasks: Iterable[Task], summary: Summary) -> Iterator[Task]:
        """Recognise all the stored rows, and return what they leave of the tasks."""
        tasks, stored = iter(tasks), self._stored_rows()
        row, unfinished = next(stored, None), list[Task]()
        while row is not None:
            task = next(tasks, None)
            if task is None:
                raise self._refusal(f"{row['name']} is not among the inputs")
            done, expected = 0, identities(task)
            if isinstance(task, File):
                while row is not None and self._is_of(row, {"name": f"{task.name}:{done + 1}"}):
                    self._account(row, replace(task, done=done, last=done + 1), 0, summary)
                    done, row = done + 1, next(stored, None)
                if done:
                    unfinished = [replace(task, done=done)] if row is None else []
                    continue
            while row is not None and done < len(expected):
                if not self._is_of(row, expected[done]):
                    raise self._refusal(f"this is not the row of {expected[done]['name']}")
                self._account(row, task, done, summary)
                done, row = done + 1, next(stored, None)
            unfinished = [] if isinstance(task, File) else [task.after(done)]
        self._file.truncate(self._end)
        if self._settings.as_csv and not self._end:
            self.append([self._header])
        return itertools.chain(unfinished, tasks)

    def _account(self, row: rows.Row, task: Task, place: int, summary: Summary) -> None:
        if self._retry and row["status"] != "optimal":
            alone = task if isinstance(task, File) else task.only(place)
            self.unsettled.append((row | {"line": self._line_number}, alone))
        else:
            summary.add({(row["status"], row["value"]): 1})

    def _stored_rows(self) -> Iterator[rows.Row]:
        as_csv = self._settings.as_csv
        with open(self.path, "rb") as file:
            for self._line_number, raw in enumerate(file, 1):
                line, is_header = raw.decode(errors="replace"), as_csv and not self._end
                if not line.endswith("\n") and _could_start_row(
                    line, as_csv, self._header if is_header else None
                ):
                    return
                try:
                    row = rows.parsed(line, as_csv, self._settings.bound) if not is_header else {}
                except ValueError:
                    raise self._refusal("this is not a row of a sweep") from None
                if is_header and line.strip() != self._header:
                    raise self._refusal("this is not the header of a sweep")
                self._end += len(raw)
                if not is_header:
                    self._require_same_problem(row)
                    yield row

    def _is_of(self, row: rows.Row, identity: rows.Row) -> bool:
        as_csv = self._settings.as_csv
        return all(row.get(key) == rows.stored_text(text, as_csv) for key, text in identity.items())

    def _require_same_problem(self, row: rows.Row) -> None:
        settings, options = self._settings, self._settings.options
        problem = _STORED_AS.get(options.problem or "", options.problem)
        origin = options.capacity and options.capacity.origin
        length = (row.get("options") or "").partition(" length=")[2]
        wanted = _USUAL_LENGTHS if options.length is None else [options.length]
        if options.forward and normal(length) not in map(normal, wanted):
            length = wanted[0]
        given = {"no_return": settings.no_return, "capacities_from": origin, "length": length}
        flags = rows.options_text(vars(options) | given)
        if row["status"] != "error" and (
            row["options"] != flags or problem not in (None, row.get("problem"))
        ):
            raise self._refusal("this row is of another problem")

    def _refusal(self, cause: str) -> FormatError:
        advice = "--resume needs the inputs of the first run, spelt alike, and the same problem"
        return FormatError(f"{self.path}, line {self._line_number}: {cause}; {advice}")


def _encoded(lines: list[str]) -> bytes:
    return "".join(line + "\n" for line in lines).encode(errors="backslashreplace")


def _could_start_row(line: str, as_csv: bool, header: str | None) -> bool:
    if header is not None:
        return header.startswith(line)
    return as_csv or '{"name": '.startswith(line[:9])


def _lock(file: IO[bytes]) -> None:
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise FormatError("another sweep is writing to it") from None
    except (ImportError, OSError):
        pass
