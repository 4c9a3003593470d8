"""`mmtool batch`."""

from dataclasses import replace
from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.methods import ANY_METHODS
from reductions.names import SOLVABLE


def batch(
    inputs: Annotated[
        list[str], flags.file_argument("INPUT", "Files, folders, or streams of nauty or plantri")
    ],
    effort: flags.Effort,
    reading: flags.Reading,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Store the rows: .jsonl or .csv."),
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Write CSV, not JSON Lines.")] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Keep the rows that -o holds, and add the others.")
    ] = False,
    retry: Annotated[
        bool, typer.Option("--retry", help="Resume, and solve feasible and failed rows again.")
    ] = False,
    scheduler: Annotated[
        str | None,
        typer.Option(
            "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."
        ),
    ] = None,
    problem: Annotated[
        list[str] | None,
        flags.choice(
            "--problem", "NAME", "{}; by default each file's own. Repeat it for several.", SOLVABLE
        ),
    ] = None,
    where: Annotated[
        str | None,
        typer.Option(
            "--where",
            metavar="CONDITION",
            help="Keep only such rows: 'ds > matching and n < 20'. There are m, min_degree and "
            "max_degree too.",
        ),
    ] = None,
    method: Annotated[str, flags.method_option(ANY_METHODS, "As for solve.")] = "auto",
    weighted: flags.Weighted = False,
    two_sided: flags.TwoSided = False,
    source: flags.Source = None,
    sink: flags.Sink = None,
    unit: flags.Unit = False,
    no_return: flags.NoReturn = False,
    capacity: flags.Capacity = None,
    forward: flags.Forward = False,
    length: flags.Length = None,
    quiet: flags.Quiet = False,
) -> None:
    """Solve many instances, and write one row for each.

    Rows come in the order of the input. A bad instance gets a row with the status "error", and
    the rest go on. The time limit is for each instance and problem, and each uses one of the cores.
    With --where, an instance on which the bounds leave the condition undecided is kept and marked.
    """
    from mmtool.batch.hunting.hunt import Hunt, hunt_for
    from mmtool.batch.hunting.summary import HuntSummary
    from mmtool.batch.summary import Summary
    from mmtool.batch.sweep_files import settings_for, sweep_files
    from mmtool.batch.work import Settings
    from mmtool.cli.output.progress import ProgressLine
    from mmtool.cli.output.sweeps import follow

    options = reading.options(
        weighted=weighted,
        two_sided=two_sided,
        source=source,
        sink=sink,
        unit=unit,
        capacity=capacity,
        forward=forward,
        length=length,
    )
    output = None if output == "-" else output

    def settings(name: str | None) -> Settings:
        own, is_local = replace(options, problem=name), scheduler is None
        return settings_for(own, no_return, method, effort.in_full(), output, as_csv, is_local)

    names = list(dict.fromkeys(problem or []))
    work: Settings | Hunt
    if where is None and len(names) < 2:
        work = settings(names[0] if names else None)
    else:
        work = hunt_for(
            {name: settings(name) for name in names or [options.wanted or "matching"]}, where
        )
    summary = HuntSummary(work.condition) if isinstance(work, Hunt) else Summary()
    line = ProgressLine(quiet)
    rows = sweep_files(
        inputs,
        work,
        summary,
        output=output,
        resume=resume,
        retry=retry,
        scheduler=scheduler,
        workers=effort.threads,
        note=line.note,
    )
    raise typer.Exit(follow(rows, summary, line, output is not None, quiet))
