"""`mmtool lift`."""

import time
from typing import Annotated

import typer

from mmtool.cli import flags, signals
from mmtool.cli.output import terminal
from reductions.names import TRAITS


def lift(
    instance: Annotated[str, flags.file_argument("INSTANCE", "The original, as given to convert")],
    solution: flags.Solution,
    effort: flags.Effort,
    reading: flags.AnyInstance,
    target: Annotated[
        str | None, flags.choice("--from", "PROBLEM", "What was given to --to.", TRAITS)
    ] = None,
    via: flags.Via = None,
    optimal: Annotated[
        bool, typer.Option("--optimal", help="Also solve, to prove that no solution is smaller.")
    ] = False,
    weighted: flags.Weighted = False,
    no_return: flags.NoReturn = False,
    as_json: flags.Json = False,
    output: flags.Output = None,
    quiet: flags.Quiet = False,
) -> None:
    """Turn a converted instance's solution into the original's.

    Give the same --problem, --via and reading options as to convert. The solution is verified
    first, and one that does not belong to the converted instance is rejected with exit status 1.
    So is one above the threshold of a formula. Any other gives a satisfying assignment.
    """
    from mmtool.api.pairing import require_one_stdin
    from mmtool.api.reducing.converting import reduce_file, target_named
    from mmtool.api.reducing.lifting import lift_assignment, lift_file, with_proven_bound
    from mmtool.api.reducing.own_rules import named_rule
    from mmtool.api.solution_files import Rejected, opened
    from mmtool.cli.output.answers import Outlet
    from mmtool.cli.output.progress import ProgressLine
    from mmtool.cli.output.verdicts import report
    from mmtool.formats.solutions.writer import stored
    from reductions.exact import spell

    options, outlet = reading.options(weighted=weighted), Outlet(output, as_json, quiet)
    require_one_stdin(instance, solution)
    started, note = time.monotonic(), terminal.notes(quiet)
    outlet.check([instance, solution, *options.further_files, *flags.rule_files(via)])
    try:
        with named_rule(via) as rule:
            target = target_named(target, rule)
            reduced = reduce_file(instance, target, options, no_return, note, rule)
            file = opened(solution, options.encoding, note)
            if is_formula := reduced.source_problem.name == "sat":
                assignment = lift_assignment(reduced, target, file)
            else:
                outlet.check_labels(reduced.source)
                result, bound = lift_file(reduced, target, file, started, optimal)
    except Rejected as rejection:
        raise typer.Exit(report(rejection.case, rejection.verdict, as_json)) from None
    if is_formula:
        outlet.deliver_assignment(assignment)
        return
    if optimal:
        with ProgressLine(quiet) as line:
            result, least = with_proven_bound(reduced, result, effort.remaining(line))
        signals.hold()
    claimed = {} if bound is None else {"claimed_lower_bound": bound}
    outlet.deliver(stored(result, options, no_return) | claimed, reduced.source)
    if signals.arrived():
        raise typer.Exit(signals.status())
    if optimal and least != result.value:
        terminal.tell("not optimal", f"there is a solution of value {spell(least)}")
        raise typer.Exit(terminal.REJECTED)
    if optimal and result.status != "optimal":
        terminal.tell("undecided", "none better was found; a longer --time-limit may prove it")
        raise typer.Exit(terminal.UNDECIDED)
