"""`mmtool whatif`."""

from dataclasses import replace
from typing import Annotated, cast

import typer

from mmtool.cli import flags, signals
from mmtool.cli.output import terminal


def whatif(
    instance: flags.Instance,
    effort: flags.Effort,
    reading: flags.AnyInstance,
    change: Annotated[
        str | None,
        flags.choice(
            "--change",
            "KIND",
            "remove an edge or arc (the default), take one in advance, or raise a capacity by 1.",
            ("remove", "take", "raise"),
        ),
    ] = None,
    add: Annotated[
        str | None,
        typer.Option("--add", metavar="FILE", help="Add one of these lines of 'u v [number]'."),
    ] = None,
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    as_json: flags.Json = False,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Store the rows: .json, .csv or .tsv."),
    ] = None,
    quiet: flags.Quiet = False,
) -> None:
    """Rank single changes by how far each lifts the worst case.

    The problem is matching for a graph and flow for a network, or --problem uflow. The time limit
    is for all the changes together. At the limit or on Ctrl-C you get the rows so far.
    """
    from mmtool.api.problems import solvable
    from mmtool.api.what_if import WhatIf, rank_changes, survey_of
    from mmtool.cli.output import changes
    from mmtool.cli.output.progress import ProgressLine
    from mmtool.formats.loading import load
    from mmtool.result import Interrupted
    from mmtool.runtime.run import Run

    options, note = reading.options(weighted=weighted), terminal.notes(quiet)
    output = None if output == "-" else output
    changes.check_output(output, [instance, *options.further_files, *filter(None, [add])])
    loaded = load(instance, options, note)
    problem = options.problem or ("flow" if no_return else loaded.problem(options))
    if solvable(problem, "auto", False) != "flow" and no_return:
        raise typer.BadParameter("--no-return is for the flow problem")
    built = loaded.instance(replace(options, problem=problem))
    survey = survey_of(problem, built, change, add, no_return, options, note)
    with ProgressLine(quiet) as line:
        clock = Run(effort.remaining(line)["time_limit"], effort.threads, effort.seed)
        try:
            rows = rank_changes(problem, survey, clock, line.show, line.note)
        except Interrupted as interrupt:
            rows = cast("WhatIf", interrupt.result)
        signals.hold()
    if clock.interrupted:
        note("interrupted; these are the rows so far")
    elif rows.untried or any(row["status"] != "optimal" for row in rows):
        note("not all changes are proven; a longer --time-limit may close their gaps")
    changes.deliver(rows, output, as_json)
    if clock.interrupted or signals.arrived():
        raise typer.Exit(signals.status())
