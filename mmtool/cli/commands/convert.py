"""`mmtool convert`."""

from typing import Annotated

from mmtool.cli import flags
from reductions.names import TRAITS


def convert(
    instance: flags.Instance,
    reading: flags.AnyInstance,
    to: Annotated[str | None, flags.choice("--to", "PROBLEM", "Reduce to: {}.", TRAITS)] = None,
    output: flags.InstanceOutput = "-",
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    plot: flags.Plot = None,
    quiet: flags.Quiet = False,
) -> None:
    """Reduce an instance to another problem, or change its format.

    With --to, `mmtool lift` turns a solution of the new instance into one of the original. Without
    it only the format changes. `mmtool reductions` shows the routes.
    """
    from mmtool.cli.converting import convert_file
    from mmtool.cli.output.pictures import Picture

    options = reading.options(weighted=weighted)
    convert_file(instance, to, output, options, no_return, Picture(plot), quiet)
