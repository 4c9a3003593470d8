"""What a worker does with a task. It touches no file, so it may run on another machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from mmtool.api.problems import solve_problem
from mmtool.api.solving import Effort
from mmtool.batch import rows
from mmtool.batch.rows import Row
from mmtool.batch.small import QUICK_PROBLEMS, Optima, SmallGraphs
from mmtool.batch.tasks import File, Lines, Task
from mmtool.formats.errors import Note, naming
from mmtool.formats.graphs import graph6, plantri
from mmtool.formats.loading import Loaded, load_content
from mmtool.formats.options import Options
from mmtool.formats.solutions.writer import stored
from mmtool.formats.text.source import Text
from mmtool.reports import Progress
from mmtool.runtime.run import COMPILING
from mmtool.table import as_lists
from reductions.errors import InputError
from reductions.exact import Number
from reductions.names import TRAITS


@dataclass(frozen=True)
class Settings:
    """How each instance is read and solved, and how its row is spelled."""

    options: Options = field(default_factory=Options)
    no_return: bool = False
    method: str = "auto"
    solver: str = "highs"
    time_limit: float | None = None
    seed: int = 0
    as_csv: bool = False

    @property
    def quick(self) -> bool:
        """Whether small graphs in a stream may be solved many at a time."""
        options = self.options
        is_plain = not (options.weighted or options.two_sided or options.column or self.no_return)
        is_plain &= options.capacity is None
        is_known = options.wanted != "flow" and self.problem in QUICK_PROBLEMS
        return is_plain and is_known and self.method == "auto"

    @property
    def problem(self) -> str:
        """The problem for a graph in a stream."""
        return self.options.problem or "matching"

    @property
    def bound(self) -> str:
        """The key, or the column, of the proven bound."""
        return TRAITS[self.problem].bound

    @property
    def columns(self) -> list[str]:
        """The columns of CSV."""
        return rows.columns(self.bound)

    def solve(self, task: Task, progress: Callable[[Progress], None] | None = None) -> Outcome:
        """Return a row for each instance of the task."""
        quick: dict[int, Row] = {}
        if self.quick and isinstance(task, Lines):
            graphs = SmallGraphs(task.lines)
            optima = Optima(graphs, self.problem)
            quick = {place: optima.result(graph) for graph, place in enumerate(graphs.places)}
        notes: list[str] = []
        found = [
            identity | quick[place]
            if place in quick
            else solved_row(identity, load, self, progress, notes)
            for place, (identity, load) in enumerate(loaders(task, self.options, notes.append))
        ]
        return Outcome.of(found, self.as_csv)

    def lost(self, task: Task, cause: str) -> Outcome:
        """Return an error row for each instance of the task."""
        errors = [rows.error_row(one, f"{one['name']}: {cause}") for one in identities(task)]
        return Outcome.of(errors, self.as_csv)


@dataclass(frozen=True)
class Outcome:
    """The lines of a task's rows, and how often each (status, value) occurs in them."""

    lines: list[str]
    counts: Counter[tuple[str, Number | None]]

    @classmethod
    def of(cls, found: list[Row], as_csv: bool) -> Outcome:
        """Spell and count rows."""
        counts = Counter((row["status"], row.get("value")) for row in found)
        return cls([rows.as_line(row, as_csv) for row in found], counts)


def identities(task: Task) -> list[Row]:
    """Return the keys that tell a task's rows from all others; for a file, just its name."""
    if isinstance(task, File):
        return [{"name": task.name}]
    return [
        {"name": f"{task.name}:{number}", "graph6": line.decode("latin-1")}
        for number, line in zip(task.numbers, task.lines, strict=True)
    ]


def loaders(task: Task, options: Options, note: Note) -> Iterator[tuple[Row, Callable[[], Loaded]]]:
    """Yield each instance's identity, and a function that parses it or raises its error.

    Of several graphs in a file, each is named after its place, from 1.
    """
    if isinstance(task, Lines):
        for place, identity in enumerate(identities(task)):
            yield identity, partial(_load_line, task, place)
        return
    try:
        if task.error is not None:
            raise InputError(task.error)
        first_options = replace(options, index=options.index or 1)
        first = load_content(task.name, task.content, first_options, note)
    except InputError as error:
        yield {"name": task.name, **task.about}, partial(_fail, error)
        return
    count = 1 if options.index else first.records.graphs_in_file
    for index in range(task.done + 1, min(count, task.last or count) + 1):
        identity = {"name": task.name, **task.about}
        if count > 1:
            identity = {"name": f"{task.name}:{index}", "index": index}
        load = partial(first.reread, replace(options, index=index)) if index > 1 else lambda: first
        yield identity, load


def _fail(error: InputError) -> Loaded:
    raise error


def _load_line(task: Lines, place: int) -> Loaded:
    line = task.lines[place].decode("latin-1")
    decode = plantri.decode if line[0].isdigit() else graph6.decode
    with naming(task.name):
        records = decode(line, task.numbers[place])
    return Loaded(task.name, "graph6", records, Text(b"", "", lambda note: None))


def solved_row(
    identity: Row,
    load: Callable[[], Loaded],
    settings: Settings,
    progress: Callable[[Progress], None] | None,
    notes: list[str],
) -> Row:
    """Load and solve an instance, and return its row. The reader adds its notes to `notes`."""
    options, of_solve = settings.options, list[str]()

    def listen(news: Progress) -> None:
        if news.note is not None and news.note != COMPILING:
            of_solve.append(news.note)
        if progress is not None:
            progress(news)

    effort = Effort(
        time_limit=settings.time_limit,
        threads=1,
        seed=settings.seed,
        solver=settings.solver,
        progress=listen,
    )
    try:
        loaded = load()
        problem = options.problem or ("flow" if settings.no_return else loaded.problem(options))
        instance = loaded.instance(replace(options, problem=problem))
        with naming(identity["name"]):
            result = solve_problem(instance, problem, settings.no_return, settings.method, effort)
    except InputError as error:
        return rows.error_row(identity, str(error))
    said = [note.removeprefix(f"{loaded.name}: ") for note in notes] + of_solve
    remarks = {"notes": said} if said else {}
    return identity | as_lists(stored(result, options, settings.no_return)) | remarks
