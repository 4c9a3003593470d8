"""`mmtool verify`."""

from typing import Annotated

import typer

from mmtool.cli import flags, signals
from mmtool.cli.output import terminal


def verify(
    instance: flags.Instance,
    solution: flags.Solution,
    effort: flags.Effort,
    reading: flags.AnyInstance,
    drawing: flags.Drawing,
    optimal: Annotated[
        bool, typer.Option("--optimal", help="Also solve, to check that no solution is smaller.")
    ] = False,
    proof: Annotated[
        str | None,
        typer.Option(
            "--proof", metavar="FILE", help="Have VeriPB check this proof that none is better."
        ),
    ] = None,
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
    quiet: flags.Quiet = False,
) -> None:
    """Check a claimed solution, and its value.

    A matching or flow must be maximal, not maximum: nothing can be added. A rejection comes with a
    witness and exit status 1. The file's own status and bound are never trusted.
    """
    from mmtool.api.pairing import read_case
    from mmtool.api.proof_checking import check_with_proof
    from mmtool.api.verifying import verify_case
    from mmtool.cli.output.progress import ProgressLine
    from mmtool.cli.output.verdicts import report
    from mmtool.result import Interrupted
    from reductions.problems.tolerance import TOLERANCE

    if optimal and proof is not None:
        raise typer.BadParameter("give --optimal, which solves the instance, or --proof, not both")
    options, picture = reading.options(weighted=weighted), drawing.picture()
    picture.check([instance, solution, *options.further_files])
    case = read_case(instance, solution, options, no_return, value, terminal.notes(quiet))
    if case.problem == "sat" and (optimal or proof or picture.path):
        raise typer.BadParameter("--optimal, --proof and --plot are not for a formula")
    picture.check_instance(case.instance)
    tolerance, interrupted = TOLERANCE if tolerance is None else tolerance, False
    with ProgressLine(quiet) as line:
        try:
            left = effort.remaining(line)
            if proof is None:
                verdict = verify_case(case, tolerance, left if optimal else None)
            else:
                verdict = check_with_proof(case, proof, tolerance, left["time_limit"])
        except Interrupted as interrupt:
            if interrupt.verdict is None:
                raise
            verdict, interrupted = interrupt.verdict, True
    status = report(case, verdict, as_json)
    picture.save(case.instance, solution=case.solution, problem=case.problem, verdict=verdict)
    raise typer.Exit(signals.status() if interrupted else status)
