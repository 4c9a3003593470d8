"""`mmtool uflow`."""

from typing import Annotated

from mmtool.cli import flags
from mmtool.methods import UFLOW_METHODS


def uflow(
    network: Annotated[str, flags.file_argument("NETWORK", "A network in any supported format")],
    effort: flags.Effort,
    reading: flags.Reading,
    drawing: flags.Drawing,
    source: flags.Source = None,
    sink: flags.Sink = None,
    unit: flags.Unit = False,
    forward: flags.Forward = False,
    length: flags.Length = None,
    method: Annotated[str, flags.method_option(UFLOW_METHODS)] = "auto",
    compare: flags.Compare = False,
    as_json: flags.Json = False,
    output: flags.Output = None,
    proof: flags.Proof = None,
    statistics: flags.Statistics = False,
    quiet: flags.Quiet = False,
) -> None:
    """Find a least maximal flow that is made of simple paths.

    Every path leads from the source to the sink, as traffic does; nothing circles or returns. The
    u-flow is maximal, not maximum. If there are too many paths to list, it is only known to be
    blocking: no further path can be added.
    """
    from mmtool.cli.output.answers import Outlet
    from mmtool.cli.solve_and_print import solve_file

    options = reading.options(
        problem="uflow", source=source, sink=sink, unit=unit, forward=forward, length=length
    )
    solve_file(
        network,
        options,
        effort,
        Outlet(output, as_json, quiet, drawing.picture(), statistics, compare),
        method,
        proof_path=proof,
    )
