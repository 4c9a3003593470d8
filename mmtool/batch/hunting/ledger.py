"""Store the rows of a hunt, and resume a hunt although most of its instances have no row.

A hidden file beside the rows holds a *mark*: how far the hunt had got at some moment, and its
summary until then. A resumed hunt skips the input up to the mark, and solves everything after it.
Rows that were stored after the mark are recognised on the way, and are not written twice. So a mark
that is old, or lost, costs time and nothing else.
"""

from __future__ import annotations

import itertools
import json
import os
import time
import zlib
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from mmtool.batch import rows
from mmtool.batch.hunting.condition import Fate, Judgement
from mmtool.batch.hunting.hunt import Finding, Hunt
from mmtool.batch.hunting.summary import HuntSummary
from mmtool.batch.journal import Journal
from mmtool.batch.tasks import File, Task
from mmtool.formats import saving
from mmtool.result import FORMAT_VERSION
from reductions.errors import InputError

# The mark is written about this often.
SECONDS_BETWEEN_MARKS = 1.0


class Extent(NamedTuple):
    """The first so many `records` of the input or of the rows, with their checksum."""

    records: int = 0
    checksum: int = 0

    def after(self, records: list[bytes]) -> Extent:
        """Return this extent, extended by further records."""
        data = b"".join(record + b"\n" for record in records)
        return Extent(self.records + len(records), zlib.crc32(data, self.checksum))


class Mark(NamedTuple):
    """A point of progress: the `inputs` done, the `rows` stored, and the summary's `counts`."""

    inputs: Extent
    rows: Extent
    counts: dict[str, int]


class Stored(NamedTuple):
    """A stored row, with its line `number` in the file and its `content` without the line end."""

    name: str
    graph6: str | None
    fate: Fate
    number: int
    content: bytes


class Ledger:
    """Keeps the journal and the mark of a hunt in step.

    `_ahead` has the stored rows beyond the mark whose instances the resumed hunt has not reached
    yet. Nothing is written while there are any. With `retry`, `unsettled` collects each stored row
    that is undecided or an error, together with its task.
    """

    def __init__(self, journal: Journal, hunt: Hunt, summary: HuntSummary, retry: bool) -> None:
        self._journal, self._hunt, self._summary = journal, hunt, summary
        folder, name = os.path.split(journal.path)
        self._path = os.path.join(folder, f".{name}.progress")
        self._identity = {"problems": list(hunt.problems), **hunt.question}
        self._mark, self._written = Mark(Extent(), Extent(), {}), time.monotonic()
        self._ahead: deque[Stored] = deque()
        self._is_retrying, self._wanted = retry, dict[str, Stored]()
        self.unsettled: list[tuple[Stored, Task]] = []

    def remaining(self, tasks: Iterable[Task], resume: bool) -> Iterator[Task]:
        """Check the stored rows and the input up to the mark, and return the tasks beyond it."""
        if resume:
            self._take_stored(self._read_mark())
        tasks = self._noting(tasks)
        rest = self._skip(tasks)
        self._summary.counts.update(self._mark.counts)
        self._settle()
        self.save()
        return itertools.chain(rest, tasks)

    def _read_mark(self) -> Mark:
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            with open(self._path, "rb") as file:
                content = json.load(file)
            extents = [Extent(*map(int, content[key])) for key in ("inputs", "rows")]
            mark = Mark(extents[0], extents[1], {k: int(n) for k, n in content["counts"].items()})
            if content["hunt"] == self._identity:
                return mark
        return self._mark

    def _take_stored(self, mark: Mark) -> None:
        """Read the stored rows, and adopt the mark if all the rows that it covers are unchanged.

        Otherwise the hunt starts from the beginning of the input.
        """
        covered = _extent_of(itertools.islice(self._stored(), mark.rows.records))
        self._mark = mark if covered == mark.rows else self._mark
        for place, row in enumerate(self._stored()):
            if place >= self._mark.rows.records:
                self._ahead.append(row)
            if self._is_retrying and row.fate is not Fate.KEPT:
                self._wanted[row.name] = row

    def _stored(self) -> Iterator[Stored]:
        for number, raw in self._journal.stored_lines():
            if (found := self._hunt.stored(raw.decode(errors="replace"))) is None:
                raise self._journal.refusal("this row is not of the same problems and condition")
            yield Stored(*found, number, raw[:-1])

    def _noting(self, tasks: Iterable[Task]) -> Iterator[Task]:
        """Yield the tasks unchanged, and add to `unsettled` those whose rows are to be retried."""
        for task in tasks:
            for name, alone in self._parts(task) if self._wanted else ():
                if (row := self._wanted.pop(name, None)) is not None:
                    self.unsettled.append((row, alone))
            yield task

    def _parts(self, task: Task) -> list[tuple[str, Task]]:
        """Return each name that a row of this task may have, with the task for that row alone."""
        if not isinstance(task, File):
            names = (self._as_stored(f"{task.name}:{number}") for number in task.numbers)
            return [(name, task.only(place)) for place, name in enumerate(names)]
        own, parts = self._as_stored(task.name), list[tuple[str, Task]]()
        for name in self._wanted:
            if name.startswith(f"{own}:") and (index := name[len(own) + 1 :]).isdecimal():
                parts.append((name, replace(task, done=int(index) - 1, last=int(index))))
        return [(own, task), *parts]

    def _skip(self, tasks: Iterator[Task]) -> list[Task]:
        """Pass over the input that the mark covers. Return what is left of the last task."""
        passed, wanted, rest = Extent(), self._mark.inputs, list[Task]()
        while passed.records < wanted.records and (task := next(tasks, None)) is not None:
            records = _records(task)[: wanted.records - passed.records]
            passed = passed.after(records)
            rest = [] if isinstance(task, File) else [task.after(len(records))]
        if passed != wanted:
            raise self._journal.refusal("the inputs are not those of the stored hunt", line=0)
        return rest

    def enter(self, task: Task, findings: list[Finding]) -> None:
        """Store and count the findings of the next task."""
        graphs = [None] * len(findings) if isinstance(task, File) else task.lines
        judgements, known, new = [], [], []
        for (name, judgement, line), graph in zip(findings, graphs, strict=True):
            if not self._ahead:
                new += [] if line is None else [line]
            elif self._is_next(name, graph):
                row = self._ahead.popleft()
                known.append(row.content)
                judgement = judgement if judgement.fate is row.fate else Judgement(row.fate)
                self._settle()
            elif judgement.fate is Fate.KEPT:
                raise self._journal.refusal(f"the row of {name} is missing", self._ahead[0].number)
            elif line is not None:
                judgement = Judgement(Fate.DROPPED)  # The first run got far enough to drop it.
            judgements.append(judgement)
        self._journal.append(new)
        self._summary.add(judgements)
        stored = self._mark.rows.after(known + [rows.encoded([line])[:-1] for line in new])
        self._mark = Mark(
            self._mark.inputs.after(_records(task)), stored, dict(self._summary.counts)
        )
        if time.monotonic() - self._written > SECONDS_BETWEEN_MARKS:
            self.save()

    def _is_next(self, name: str, graph: bytes | None) -> bool:
        row = self._ahead[0]
        if row.name != self._as_stored(name):
            return False
        if row.graph6 != (graph and self._as_stored(graph.decode("latin-1"))):
            raise self._journal.refusal(f"this is not the row of {name}", row.number)
        return True

    def _as_stored(self, text: str) -> str:
        return rows.stored_text(text, self._hunt.shared.as_csv)

    def _settle(self) -> None:
        """Let the journal grow again, once every stored row has been recognised."""
        if not self._ahead:
            self._journal.start_appending()

    def finish(self) -> None:
        """Require that the input had an instance for each stored row."""
        if self._ahead:
            row = self._ahead[0]
            raise self._journal.refusal(f"{row.name} is not among the inputs", row.number)

    def is_no_worse(self, finding: Finding, row: Stored) -> bool:
        """Say whether a new finding is decided, or else leaves no wider gaps than a stored row."""
        if row.fate is Fate.ERROR or finding.judgement.fate in (Fate.KEPT, Fate.DROPPED):
            return True
        if finding.judgement.fate is Fate.ERROR or finding.line is None:
            return False
        return self._hunt.gap(finding.line) <= self._hunt.gap(row.content.decode(errors="replace"))

    def revise(self, outcomes: list[tuple[Stored, list[Finding]]]) -> None:
        """Replace stored rows with new findings. A row whose instance is dropped is removed."""
        lines = {
            row.number: [f.line for f in found if f.line is not None] for row, found in outcomes
        }
        self._journal.replace_lines(lines)
        self._summary.counts.subtract(Counter(row.fate for row, _ in outcomes))
        self._summary.add(finding.judgement for _, found in outcomes for finding in found)
        self._mark = Mark(self._mark.inputs, _extent_of(self._stored()), dict(self._summary.counts))

    def save(self) -> None:
        """Write the mark, and ignore a failure to do so.

        Nothing is written while stored rows are still ahead, because the input may yet turn out not
        to be that of the stored hunt.
        """
        if not self._ahead:
            content = {"format_version": FORMAT_VERSION, "hunt": self._identity}
            with suppress(InputError):
                saving.save(self._path, [json.dumps(content | self._mark._asdict())])
            self._written = time.monotonic()


def _extent_of(stored: Iterable[Stored]) -> Extent:
    extent = Extent()
    for row in stored:
        extent = extent.after([row.content])
    return extent


def _records(task: Task) -> list[bytes]:
    """Return the records by which the mark recognises a task's input.

    A stream has one for each graph. A file is recognised by its name, and not by its content.
    """
    name = os.fsencode(task.name)
    return [name] if isinstance(task, File) else [name + b" " + line for line in task.lines]
