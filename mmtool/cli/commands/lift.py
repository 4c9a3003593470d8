"""`mmtool lift`."""

from typing import Annotated

from mmtool.cli import flags
from reductions.names import TRAITS


def lift(
    instance: Annotated[str, flags.file_argument("INSTANCE", "The original, as given to convert")],
    solution: flags.Solution,
    reading: flags.AnyInstance,
    target: Annotated[str, flags.choice("--from", "PROBLEM", "What was given to --to.", TRAITS)],
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    as_json: flags.Json = False,
    output: flags.Output = None,
    quiet: flags.Quiet = False,
) -> None:
    """Turn a converted instance's solution into the original's.

    Give the same --problem and reading options as to convert. The solution is verified first, and
    one that does not belong to the converted instance is rejected with exit status 1.
    """
    from mmtool.cli.lifting import lift_file
    from mmtool.cli.output.answers import Outlet

    options = reading.options(weighted=weighted)
    lift_file(instance, solution, target, options, no_return, Outlet(output, as_json, quiet))
