"""`mmtool match`."""

from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.methods import MATCHING_METHODS


def match(
    graph: Annotated[str, flags.file_argument("GRAPH", "A graph in any supported format")],
    effort: flags.Effort,
    reading: flags.Reading,
    drawing: flags.Drawing,
    weighted: flags.Weighted = False,
    capacity: flags.Capacity = None,
    two_sided: flags.TwoSided = False,
    method: Annotated[str, flags.method_option(MATCHING_METHODS)] = "auto",
    every: Annotated[
        bool, typer.Option("--all", help="Print every optimum, one on each line.")
    ] = False,
    compare: flags.Compare = False,
    as_json: flags.Json = False,
    output: flags.Output = None,
    proof: flags.Proof = None,
    statistics: flags.Statistics = False,
    quiet: flags.Quiet = False,
) -> None:
    """Find a smallest matching to which no edge can be added.

    The matching is maximal, not maximum. At the time limit or on Ctrl-C you get the best verified
    matching so far, and a proven lower bound.
    """
    from mmtool.cli.output.answers import Outlet
    from mmtool.cli.solve_and_print import solve_file

    options = reading.options(
        problem="matching", weighted=weighted, two_sided=two_sided, capacity=capacity
    )
    if every:
        from mmtool.cli.output.counts import print_optima

        if capacity is not None:
            raise typer.BadParameter("--all lists plain matchings, and takes no --capacity")
        if (
            output not in (None, "-")
            or drawing.plot
            or compare
            or proof
            or statistics
            or method != "auto"
        ):
            raise typer.BadParameter("--all only prints, and by its own method")
        print_optima(graph, options, effort, as_json, quiet)
        return
    solve_file(
        graph,
        options,
        effort,
        Outlet(output, as_json, quiet, drawing.picture(), statistics, compare),
        method,
        proof_path=proof,
    )
