"""What a worker does with a task of a hunt: it solves each problem, and keeps some of the rows."""

from __future__ import annotations

import functools
import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mmtool.batch import rows
from mmtool.batch.hunting.condition import FACTS, Condition, Fate, Judgement
from mmtool.batch.rows import Row
from mmtool.batch.small import Optima, SmallGraphs
from mmtool.batch.tasks import Lines, Task
from mmtool.batch.work import Settings, identities, loaders, solved_row
from mmtool.expressions import Range
from mmtool.formats.loading import Loaded
from mmtool.reports import Progress
from mmtool.result import FORMAT_VERSION
from reductions import Graph, InputError
from reductions.exact import to_fraction
from reductions.names import TRAITS

Listener = Callable[[Progress], None] | None


class Finding(NamedTuple):
    """An instance's name, the judgement on it, and its row, which is None if it is dropped."""

    name: str
    judgement: Judgement
    line: str | None


@dataclass(frozen=True)
class Hunt:
    """The work of a hunt. `problems` maps each problem's name, as typed, to its settings."""

    problems: dict[str, Settings]
    condition: Condition

    @property
    def shared(self) -> Settings:
        """The first problem's settings. The others differ from these only in their problem."""
        return next(iter(self.problems.values()))

    @property
    def quick(self) -> bool:
        """Say whether small graphs in a stream may be solved many at a time."""
        return all(settings.quick for settings in self.problems.values())

    @functools.cached_property
    def columns(self) -> list[str]:
        """The columns of CSV. Each problem has one for its value, its bound and its solution."""
        own = [f"{n}{end}" for n, s in self.problems.items() for end in ("", f"_{s.bound}")]
        solutions = [f"{name}_solution" for name in self.problems]
        last = ["where", "options", "graph6", *solutions, "notes", "error"]
        return ["name", "status", "undecided", *own, *FACTS, *last]

    @functools.cached_property
    def question(self) -> Row:
        """The keys that every row repeats, which tell this hunt from other hunts."""
        options = self.shared.options
        given: Row = {"no_return": self.shared.no_return, "length": options.length}
        given["capacities_from"] = options.capacity and options.capacity.origin
        return {"where": self.condition.text, "options": rows.options_text(vars(options) | given)}

    def solve(self, task: Task, progress: Listener = None) -> list[Finding]:
        """Return a finding for each instance of the task."""
        found = dict(self._of_small(task)) if self.quick and isinstance(task, Lines) else {}
        notes: list[str] = []
        return [
            found.get(place) or self._of_one(identity, load, progress, notes)
            for place, (identity, load) in enumerate(
                loaders(task, self.shared.options, notes.append)
            )
        ]

    def lost(self, task: Task, cause: str) -> list[Finding]:
        """Return an error for each instance of the task."""
        return [self._error(one, f"{one['name']}: {cause}") for one in identities(task)]

    def _of_small(self, task: Lines) -> Iterator[tuple[int, Finding]]:
        graphs, named = SmallGraphs(task.lines), identities(task)
        optima = [Optima(graphs, settings.problem) for settings in self.problems.values()]

        @functools.cache
        def judged(facts: tuple[int, ...], values: tuple[int, ...]) -> Judgement:
            return self.condition.judge(facts, [(Fraction(value),) * 2 for value in values])

        columns = graphs.nodes.tolist(), graphs.sizes.tolist(), *graphs.degree_ranges()
        all_values = zip(*(own.values for own in optima), strict=True)
        for graph, (facts, values) in enumerate(
            zip(zip(*columns, strict=True), all_values, strict=True)
        ):
            place, judgement = graphs.places[graph], judged(facts, values)
            results = (own.result(graph) for own in optima)
            yield place, self._finding(named[place], judgement, facts, results)

    def _of_one(
        self, identity: Row, load: Callable[[], Loaded], progress: Listener, notes: list[str]
    ) -> Finding:
        try:
            loaded = load()
            instance = loaded.instance(self.shared.options)
        except InputError as error:
            return self._error(identity, str(error))
        ends = instance.edges if isinstance(instance, Graph) else instance.stated_arcs
        degree = np.bincount(ends.ravel(), minlength=max(instance.node_count, 1))
        facts = instance.node_count, len(ends), int(degree.min()), int(degree.max())
        if self.condition.rules_out(facts):
            return Finding(identity["name"], Judgement(Fate.DROPPED), None)
        results = []
        for settings in self.problems.values():
            row = solved_row(identity, lambda: loaded, settings, progress, notes)
            if row["status"] == "error":
                return self._error(identity, row["error"])
            results.append({key: row[key] for key in row if key not in identity})
        judgement = self.condition.judge(facts, list(map(_range_of, results)))
        return self._finding(identity, judgement, facts, iter(results))

    def _finding(
        self, identity: Row, judgement: Judgement, facts: Sequence[int], found: Iterator[Row]
    ) -> Finding:
        """Build an instance's finding from the results for its problems.

        With just one problem, the row also has the keys of that result, so that `verify` accepts
        it.
        """
        if judgement.fate is Fate.DROPPED:
            return Finding(identity["name"], judgement, None)
        results = dict(zip(self.problems, found, strict=True))
        is_proven = all(result["status"] == "optimal" for result in results.values())
        row = identity | (next(iter(results.values())) if len(results) == 1 else {})
        row |= {
            "format_version": FORMAT_VERSION,
            "status": "optimal" if is_proven else "feasible",
            "undecided": judgement.fate is Fate.UNDECIDED,
            "values": {name: result["value"] for name, result in results.items()},
            "instance": dict(zip(FACTS, facts, strict=True)),
            **self.question,
            "results": results,
        }
        return Finding(identity["name"], judgement, self._line(row))

    def _error(self, identity: Row, message: str) -> Finding:
        row = rows.error_row(identity, message) | {"undecided": True} | self.question
        row |= {"values": dict.fromkeys(self.problems), "results": {}}
        return Finding(identity["name"], Judgement(Fate.ERROR), self._line(row))

    def _line(self, row: Row) -> str:
        if not self.shared.as_csv:
            return rows.as_line(row, as_csv=False)
        cells, notes = row | row.get("instance", {}), dict[str, None]()
        for name, result in row["results"].items():
            bound = self.problems[name].bound
            cells |= {name: result["value"], f"{name}_{bound}": result[bound]}
            cells[f"{name}_solution"] = rows.solution_text(result)
            notes |= dict.fromkeys(result.get("notes", ()))
        cells |= {"undecided": str(row["undecided"]).lower(), "notes": "; ".join(notes)}
        return rows.csv_line(cells | {"where": row["where"] or ""}, self.columns)

    def gap(self, line: str) -> Fraction | float:
        """Return the sum of a row's gaps between value and bound, or infinity if it is damaged."""
        total = Fraction(0)
        try:
            row = rows.cells_of(line, self.columns) if self.shared.as_csv else json.loads(line)
            for name, settings in self.problems.items():
                if self.shared.as_csv:
                    value, bound = row[name], row[f"{name}_{settings.bound}"]
                else:
                    value, bound = (row["results"][name][key] for key in ("value", settings.bound))
                total += abs(Fraction(str(value)) - Fraction(str(bound)))
        except (ValueError, KeyError, TypeError):
            return math.inf
        return total

    def stored(self, line: str) -> tuple[str, str | None, Fate] | None:
        """Return the name, the graph and the fate in a row, or None if it is not of this hunt."""
        as_csv = self.shared.as_csv
        try:
            row = rows.cells_of(line, self.columns) if as_csv else json.loads(line)
            is_ours = as_csv or list(row["values"]) == list(self.problems)
            for key, text in self.question.items():
                is_ours &= (row[key] or "") == rows.stored_text(text or "", as_csv)
            fate = Fate.UNDECIDED if row["undecided"] in (True, "true") else Fate.KEPT
            fate = Fate.ERROR if row["status"] == "error" else fate
            return (row["name"], row.get("graph6") or None, fate) if is_ours else None
        except (ValueError, KeyError, TypeError, RecursionError):
            return None


def hunt_for(problems: dict[str, Settings], where: str | None) -> Hunt:
    """Check that the problems go together, and read the condition."""
    options = [settings.options for settings in problems.values()]
    if len({(one.wanted, one.two_sided) for one in options}) > 1:
        raise InputError(f"{' and '.join(problems)} do not take the same kind of instance")
    names = [settings.problem for settings in problems.values()]
    if len(set(names)) < len(names):
        raise InputError(f"--problem names one problem twice, among {', '.join(problems)}")
    return Hunt(problems, Condition(where, names))


def _range_of(result: Row) -> Range:
    value, bound = (to_fraction(result[key]) for key in ("value", TRAITS[result["problem"]].bound))
    return min(value, bound), max(value, bound)
