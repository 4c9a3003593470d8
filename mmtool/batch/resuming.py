"""Match the stored rows of a sweep with its inputs, to continue where the sweep stopped."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

from mmtool.batch import rows
from mmtool.batch.journal import Journal
from mmtool.batch.summary import Summary
from mmtool.batch.tasks import File, Task
from mmtool.batch.work import Settings, identities
from mmtool.formats.text.names import normal

_USUAL_LENGTHS = ["arcs", "free_flow_time"]
_STORED_AS = {"bipartite-matching": "matching", "b-matching": "matching", "integral-flow": "flow"}


class Resumption:
    """Finds the tasks that a stored sweep has not done yet.

    With `retry`, `unsettled` collects each stored row that is not optimal, together with its task.
    """

    def __init__(self, journal: Journal, settings: Settings, retry: bool) -> None:
        self._journal, self._settings, self._retry = journal, settings, retry
        self.unsettled: list[tuple[rows.Row, Task]] = []

    def remaining(self, tasks: Iterable[Task], summary: Summary) -> Iterator[Task]:
        """Match every stored row with its instance, and return the tasks that have no row yet."""
        tasks, stored = iter(tasks), self._stored_rows()
        row, unfinished = next(stored, None), list[Task]()
        while row is not None:
            task = next(tasks, None)
            if task is None:
                raise self._journal.refusal(f"{row['name']} is not among the inputs")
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
                    raise self._journal.refusal(f"this is not the row of {expected[done]['name']}")
                self._account(row, task, done, summary)
                done, row = done + 1, next(stored, None)
            unfinished = [] if isinstance(task, File) else [task.after(done)]
        self._journal.start_appending()
        return itertools.chain(unfinished, tasks)

    def _account(self, row: rows.Row, task: Task, place: int, summary: Summary) -> None:
        if self._retry and row["status"] != "optimal":
            alone = task if isinstance(task, File) else task.only(place)
            self.unsettled.append((row | {"line": self._journal.line_number}, alone))
        else:
            summary.add({(row["status"], row["value"]): 1})

    def _stored_rows(self) -> Iterator[rows.Row]:
        for _, raw in self._journal.stored_lines():
            try:
                line = raw.decode(errors="replace")
                row = rows.parsed(line, self._settings.as_csv, self._settings.bound)
            except ValueError:
                raise self._journal.refusal("this is not a row of a sweep") from None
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
        if "results" in row or (
            row["status"] != "error"
            and (row["options"] != flags or problem not in (None, row.get("problem")))
        ):
            raise self._journal.refusal("this row is of another problem")
