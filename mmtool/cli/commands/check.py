"""`mmtool check`."""

import time
from typing import Annotated

import typer

from mmtool.cli import flags
from mmtool.cli.output import terminal


def check(
    rule: Annotated[
        str, typer.Argument(metavar="RULE", help="FILE.py:RULE, which is run, or a built-in rule.")
    ],
    instances: Annotated[
        list[str] | None,
        flags.file_argument("[INSTANCE]...", "Files to try, in place of all small instances"),
    ] = None,
    up_to: Annotated[
        int | None,
        typer.Option(
            "--up-to",
            metavar="N",
            min=0,
            help="The most vertices, nodes or variables; by default 6, 4 and 3.",
        ),
    ] = None,
    all_solutions: Annotated[
        bool,
        typer.Option("--all-solutions", help="Lift every solution of each target, which is slow."),
    ] = False,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Store a counterexample.")
    ] = None,
    as_json: flags.Json = False,
    quiet: flags.Quiet = False,
) -> None:
    """Test a reduction on all small instances.

    The optima must correspond, or the answer must be yes exactly when the threshold is met, and
    solutions must map both ways. The smallest counterexample comes with exit status 1.
    """
    from mmtool.api.reducing.checking import check_rule
    from mmtool.api.reducing.own_rules import named_rule
    from mmtool.api.reducing.routes import as_rule
    from mmtool.cli.output.checks import report_check
    from mmtool.cli.output.instances import check_output
    from mmtool.cli.output.progress import ProgressLine

    paths, started = instances or [], time.monotonic()
    check_output(output or "-", [*paths, *flags.rule_files(rule)])
    with ProgressLine(quiet) as line, named_rule(rule) as named:

        def show(state: str) -> None:
            line.show(time.monotonic() - started, state)

        chosen = as_rule(named or "")
        report = check_rule(chosen, paths, up_to, all_solutions, show, line.note)
    report_check(chosen, report, output, as_json, quiet)
    raise typer.Exit(0 if report else terminal.REJECTED)
