"""`mmtool verify`."""

from typing import Annotated

import typer

from mmtool.cli import flags


def verify(
    instance: flags.Instance,
    solution: flags.Solution,
    effort: flags.Effort,
    reading: flags.AnyInstance,
    optimal: Annotated[
        bool, typer.Option("--optimal", help="Also solve, to check that no solution is smaller.")
    ] = False,
    value: Annotated[
        str | None,
        typer.Option(
            "--value", metavar="NUMBER", help="The claimed value, in place of the file's."
        ),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            "--tolerance",
            metavar="SHARE",
            help="The relative error allowed in a flow that is not integral; 1e-9 by default.",
        ),
    ] = None,
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    as_json: flags.Json = False,
    plot: flags.Plot = None,
    quiet: flags.Quiet = False,
) -> None:
    """Check a claimed solution, and its value.

    A matching or flow must be maximal, not maximum: nothing can be added. A rejection comes with a
    witness and exit status 1. The file's own status and bound are never trusted.
    """
    from mmtool.cli.claims import read_case
    from mmtool.cli.judging import judge, judge_optimality, report
    from mmtool.cli.output.pictures import Picture

    Picture(plot).check([instance, solution])
    options = reading.options(weighted=weighted)
    case = read_case(instance, solution, options, no_return, value, quiet)
    judgement = judge(case, tolerance)
    if optimal and judgement.valid:
        judgement = judge_optimality(case, judgement, effort, quiet)
    status = report(case, judgement, as_json)
    Picture(plot).save(
        case.instance, solution=case.solution, problem=case.problem, verdict=judgement.verdict()
    )
    raise typer.Exit(status)
