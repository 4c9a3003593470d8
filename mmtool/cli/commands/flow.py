"""`mmtool flow`."""

from typing import Annotated

from mmtool.cli import flags
from mmtool.methods import FLOW_METHODS


def flow(
    network: Annotated[str, flags.file_argument("NETWORK", "A network in any supported format")],
    effort: flags.Effort,
    reading: flags.Reading,
    drawing: flags.Drawing,
    source: flags.Source = None,
    sink: flags.Sink = None,
    unit: flags.Unit = False,
    forward: flags.Forward = False,
    length: flags.Length = None,
    no_return: flags.NoReturn = False,
    method: Annotated[str, flags.method_option(FLOW_METHODS)] = "auto",
    compare: flags.Compare = False,
    as_json: flags.Json = False,
    output: flags.Output = None,
    proof: flags.Proof = None,
    statistics: flags.Statistics = False,
    quiet: flags.Quiet = False,
) -> None:
    """Find a least flow that cannot grow without rerouting.

    The flow is maximal, not maximum: no arc can carry more unless another carries less. Flow back
    into the source counts against the value, unless --no-return forbids it.
    """
    from mmtool.cli.output.answers import Outlet
    from mmtool.cli.solve_and_print import solve_file

    options = reading.options(
        problem="flow", source=source, sink=sink, unit=unit, forward=forward, length=length
    )
    solve_file(
        network,
        options,
        effort,
        Outlet(output, as_json, quiet, drawing.picture(), statistics, compare),
        method,
        no_return,
        proof,
    )
