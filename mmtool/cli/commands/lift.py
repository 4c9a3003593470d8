"""`mmtool lift`."""

import time
from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.cli.output import terminal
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
    from mmtool.api.converting import reduce_file, target_named
    from mmtool.api.lifting import lift_file
    from mmtool.api.pairing import require_one_stdin
    from mmtool.api.solution_files import Rejected, opened
    from mmtool.cli.output.answers import Outlet
    from mmtool.cli.output.verdicts import report
    from mmtool.formats.solutions.writer import stored

    options, outlet = reading.options(weighted=weighted), Outlet(output, as_json, quiet)
    require_one_stdin(instance, solution)
    started, note, target = time.monotonic(), terminal.notes(quiet), target_named(target)
    outlet.check([instance, solution])
    reduced = reduce_file(instance, target, options, no_return, note)
    outlet.check_labels(reduced.source)
    file = opened(solution, options.encoding, note)
    try:
        result, bound = lift_file(reduced, target, file, started)
    except Rejected as rejection:
        raise typer.Exit(report(rejection.case, rejection.verdict, as_json)) from None
    claimed = {} if bound is None else {"claimed_lower_bound": bound}
    outlet.deliver(stored(result, options, no_return) | claimed, reduced.source)
