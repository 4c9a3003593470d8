"""`mmtool batch`."""

from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.methods import ANY_METHODS
from reductions.names import READABLE


def batch(
    inputs: Annotated[
        list[str], flags.file_argument("INPUT", "Files, folders, or graph6 and sparse6 streams")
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
        str | None, flags.choice("--problem", "NAME", "{}; by default each file's own.", READABLE)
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
    the rest go on. The time limit is for each instance, and each uses one of the cores.
    """
    from mmtool.batch.summary import Summary
    from mmtool.batch.sweep_files import settings_for, sweep_files
    from mmtool.cli.output.progress import ProgressLine
    from mmtool.cli.output.sweeps import follow

    options = reading.options(
        problem=problem,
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
    is_local, summary = scheduler is None, Summary()
    settings = settings_for(options, no_return, method, effort.in_full(), output, as_csv, is_local)
    line = ProgressLine(quiet)
    rows = sweep_files(
        inputs,
        settings,
        summary,
        output=output,
        resume=resume,
        retry=retry,
        scheduler=scheduler,
        workers=effort.threads,
        note=line.note,
    )
    raise typer.Exit(follow(rows, summary, line, output is not None, quiet))
