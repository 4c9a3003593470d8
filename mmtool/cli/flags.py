"""The arguments and options that commands share."""

import inspect
import math
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass, field, is_dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mmtool.formats.catalogue import FORMATS
from mmtool.formats.options import Options
from mmtool.methods import CLASSIC_METHODS, SOLVERS
from reductions.names import READABLE

if TYPE_CHECKING:
    from mmtool.api import solving
    from mmtool.cli.output.pictures import Picture
    from mmtool.reports import Progress


def _switch(name: str, help: str) -> Any:
    return typer.Option(name, help=help)


def _valued(name: str, metavar: str, help: str, **settings: Any) -> Any:
    return typer.Option(name, metavar=metavar, help=help, **settings)


def choice(name: str, metavar: str, help: str, names: Collection[str], **settings: Any) -> Any:
    """Describe an option whose values the shell completes. They replace `{}` in the help."""
    help = help.format(", ".join(names))
    return _valued(name, metavar, help, autocompletion=lambda: list(names), **settings)


def file_argument(metavar: str, help: str) -> Any:
    """Describe a file to read."""
    return typer.Argument(metavar=metavar, help=f"{help}; - is standard input.")


def method_option(methods: Mapping[str, str], help: str | None = None) -> Any:
    """Describe `--method`, and check it before any file is read."""

    def check(name: str) -> str:
        if name not in methods:
            raise typer.BadParameter(f"unknown method {name!r}; choose from: {', '.join(methods)}")
        return name

    own = [f"{name}: {about}." for name, about in methods.items() if name not in CLASSIC_METHODS]
    published = ", ".join(name for name in methods if name in CLASSIC_METHODS)
    described = " ".join(own) + (f" Published algorithms: {published}." if published else "")
    return choice("--method", "NAME", help or described, methods, callback=check)


def _check_seconds(seconds: float) -> float:
    if not seconds >= 0:
        raise typer.BadParameter("give 0 or more seconds, or inf")
    return seconds


Instance = Annotated[str, file_argument("INSTANCE", "A graph or a network")]
Solution = Annotated[
    str, file_argument("SOLUTION", "A stored result, or lines such as 'u v' or 'u v amount'")
]

Weighted = Annotated[bool, _switch("--weighted", "Count the edges' weights, not their number.")]
TwoSided = Annotated[
    bool,
    _switch("--two-sided", "The columns of a list, or a matrix's rows and columns, are two sides."),
]
Source = Annotated[
    list[str] | None, _valued("--source", "NODE", "The source; repeat it for several.")
]
Sink = Annotated[list[str] | None, _valued("--sink", "NODE", "The sink; repeat it for several.")]
Capacity = Annotated[
    str | None,
    _valued(
        "--capacity",
        "N|FILE|NAME",
        "How many edges a vertex may take: a number for all, a file with lines of 'vertex number', "
        "or a node attribute.",
    ),
]
Forward = Annotated[bool, _switch("--forward", "Use only the arcs that get closer to the sink.")]
Length = Annotated[
    str | None,
    _valued(
        "--length",
        "NAME",
        "The column with the lengths for --forward; by default free-flow times, or else 1.",
    ),
]
Unit = Annotated[bool, _switch("--unit", "Give every arc the capacity 1.")]
NoReturn = Annotated[
    bool, _switch("--no-return", "Close the arcs into the source and out of the sink.")
]

Via = Annotated[
    str | None,
    _valued(
        "--via",
        "RULE",
        "Go through a rule that `reductions` lists, or run your own: FILE.py:RULE.",
    ),
]


def rule_files(via: str | None) -> list[str]:
    """Return the paths that `--via` may name as a rule's file. No output may replace these."""
    return [via, via.rpartition(":")[0]] if via else []


Json = Annotated[bool, _switch("--json", "Print one JSON object.")]
Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Store the answer: .json, .csv, .tsv, .graphml, .gml or lines.",
    ),
]
InstanceOutput = Annotated[
    str,
    typer.Option(
        "--output", "-o", metavar="FILE", help="The file to write; its extension is the format."
    ),
]
Compare = Annotated[bool, _switch("--compare", "Show the typical and the best case as well.")]
Proof = Annotated[
    str | None,
    _valued("--proof", "FILE", "Write a proof of the bound for VeriPB, and its model as .opb."),
]
Statistics = Annotated[bool, _switch("--statistics", "Show what each engine cost and achieved.")]
Seed = Annotated[int, _valued("--seed", "N", "The seed of the random choices.", min=0)]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Print no notes and no progress.")]


@dataclass(frozen=True)
class Reading:
    """The flags that say how the instance's file is read."""

    format: Annotated[
        str | None, choice("--format", "NAME", "The format, if not detected: {}.", FORMATS)
    ] = None
    column: Annotated[
        str | None,
        _valued("--column", "NAME", "The column or attribute with the weights or capacities."),
    ] = None
    header: Annotated[
        bool | None,
        _switch("--header/--no-header", "Whether a list starts with names or counts, or an edge."),
    ] = None
    encoding: Annotated[
        str | None, _valued("--encoding", "NAME", "The text encoding, such as cp1251.")
    ] = None
    index: Annotated[
        int | None, _valued("--index", "N", "Which of several graphs in the file to read, from 1.")
    ] = None
    ends: Annotated[
        str | None, _valued("--ends", "A,B", "The columns with the two ends, by name or number.")
    ] = None
    sheet: Annotated[
        str | None,
        _valued("--sheet", "NAME", "The sheet of a workbook, or a .mat or .npz variable."),
    ] = None
    member: Annotated[
        str | None, _valued("--member", "NAME", "The file to read from a zip archive.")
    ] = None

    def options(self, **more: Any) -> Options:
        """Return the options for the reader."""
        given = asdict(self) | more
        if given.get("capacity") is not None:
            from mmtool.formats.capacities import from_flag

            given["capacity"] = from_flag(given["capacity"], self.encoding)
        return Options(**given)


@dataclass(frozen=True)
class AnyInstance(Reading):
    """The flags of a command that takes either a graph or a network."""

    problem: Annotated[
        str | None, choice("--problem", "NAME", "The instance's problem: {}.", READABLE)
    ] = None
    two_sided: TwoSided = False
    source: Source = None
    sink: Sink = None
    unit: Unit = False
    capacity: Capacity = None
    forward: Forward = False
    length: Length = None


@dataclass(frozen=True)
class Drawing:
    """The flags for a picture."""

    plot: Annotated[
        str | None, _valued("--plot", "FILE", "Draw a picture: .png, .svg, .pdf or .tex.")
    ] = None
    positions: Annotated[
        str | None, _valued("--positions", "FILE", "For --plot, lines of 'node x y'.")
    ] = None
    no_labels: Annotated[bool, _switch("--no-labels", "For --plot, leave the labels out.")] = False

    def picture(self) -> "Picture":
        """Return the picture that they ask for."""
        from mmtool.cli.output.pictures import Picture

        return Picture(self.plot, self.positions, not self.no_labels)


@dataclass(frozen=True)
class Effort:
    """The flags that steer a solver. The time limit counts from the start of the command."""

    time_limit: Annotated[
        float,
        _valued(
            "--time-limit",
            "SECONDS",
            "Stop with the best answer so far; inf for no limit.",
            callback=_check_seconds,
        ),
    ] = 60.0
    threads: Annotated[
        int | None, _valued("--threads", "N", "How many cores to use; all by default.", min=1)
    ] = None
    seed: Seed = 0
    solver: Annotated[str, choice("--solver", "NAME", "For the integer models: {}.", SOLVERS)] = (
        "highs"
    )
    started: float = field(default_factory=time.monotonic, init=False)

    def is_nearly_spent(self, reserved: float) -> bool:
        """Say whether the time limit may be what ended a solve.

        That is assumed once more than half of the limit, less the seconds `reserved`, has passed.
        """
        return time.monotonic() - self.started > 0.5 * (self.time_limit - reserved)

    def in_full(self) -> "solving.Effort":
        """Return the library's arguments, with the whole time limit."""
        limit = None if math.isinf(self.time_limit) else self.time_limit
        return {
            "time_limit": limit,
            "threads": self.threads,
            "seed": self.seed,
            "solver": self.solver,
            "progress": None,
        }

    def remaining(
        self, progress: "Callable[[Progress], None]", reserved: float = 0.0
    ) -> "solving.Effort":
        """Return the library's arguments, with the time that is left less `reserved` seconds."""
        left = max(0.0, self.time_limit - reserved - (time.monotonic() - self.started))
        return self.in_full() | {
            "time_limit": None if math.isinf(left) else left,
            "progress": progress,
        }


def expanded(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command so that typer sees a flag for each field of its dataclass parameters.

    The wrapper gathers the values of those flags into the dataclasses, and calls the command.
    """
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {n: p.annotation for n, p in own.items() if is_dataclass(p.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    shown = [parameter for name, parameter in own.items() if name not in groups]
    shown += [parameter for group in members.values() for parameter in group.values()]

    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{member: given.pop(member) for member in members[name]})
        command(**given)

    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in shown}
    vars(run)["__signature__"] = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in shown])
    return run
