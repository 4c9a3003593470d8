"""`mmtool count`."""

from typing import Annotated

import typer

from mmtool.cli import flags


def count(
    graph: Annotated[str, flags.file_argument("GRAPH", "A graph in any supported format")],
    reading: flags.Reading,
    total: Annotated[
        bool, typer.Option("--total", help="Only the total, which takes far less time and memory.")
    ] = False,
    time_limit: Annotated[
        float,
        typer.Option("--time-limit", metavar="SECONDS", min=0, help="Give up; inf for no limit."),
    ] = 60.0,
    two_sided: flags.TwoSided = False,
    capacity: Annotated[str | None, typer.Option("--capacity", hidden=True)] = None,
    as_json: flags.Json = False,
    quiet: flags.Quiet = False,
) -> None:
    """Count the maximal matchings of each size, exactly.

    At the time limit there is no count, and the exit status is 3.
    """
    from mmtool.cli.output.counts import print_count

    if capacity is not None:
        raise typer.BadParameter("count counts plain matchings, and takes no --capacity")
    options = reading.options(problem="matching", two_sided=two_sided)
    print_count(graph, options, flags.Effort(time_limit), not total, as_json, quiet)
