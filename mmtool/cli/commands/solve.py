"""`mmtool solve`."""

from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.methods import ANY_METHODS
from reductions.names import SOLVABLE


def solve(
    instance: flags.Instance,
    effort: flags.Effort,
    reading: flags.AnyInstance,
    drawing: flags.Drawing,
    method: Annotated[
        str,
        flags.method_option(
            ANY_METHODS,
            "As for match, flow or uflow; for vertices also branch, cutting, local or mip.",
        ),
    ] = "auto",
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    as_json: flags.Json = False,
    output: flags.Output = None,
    proof: flags.Proof = None,
    statistics: flags.Statistics = False,
    quiet: flags.Quiet = False,
) -> None:
    """Solve the problem that --problem names, such as dominating-set.

    independent-set and maximum-matching have an upper bound. All the others are minimised.
    """
    from mmtool.api.problems import solvable
    from mmtool.cli.output.answers import Outlet
    from mmtool.cli.solve_and_print import solve_file

    if reading.problem is None:
        raise typer.BadParameter(f"give --problem, one of: {', '.join(SOLVABLE)}")
    options = reading.options(weighted=weighted)
    if solvable(reading.problem, method, False) not in ("flow", "integral-flow") and no_return:
        raise typer.BadParameter("--no-return is for the flow problem")
    outlet = Outlet(output, as_json, quiet, drawing.picture(), statistics)
    solve_file(instance, options, effort, outlet, method, no_return, proof)
