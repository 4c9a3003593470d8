"""Showing the outcome of `check`."""

from __future__ import annotations

from mmtool.cli.output import terminal
from mmtool.cli.output.instances import write_instance
from mmtool.formats import writing
from mmtool.formats.text.jsontext import dumps
from reductions import Cnf, Graph, Network, Report, Rule


def report_check(
    rule: Rule, report: Report, output: str | None, as_json: bool, quiet: bool
) -> None:
    """Print the report with any counterexample, in DIMACS, and store that if it is wanted."""
    found, lines = report.counterexample, None
    is_writable = isinstance(found, Cnf | Graph | Network)
    if is_writable:
        format = "cnf" if isinstance(found, Cnf) else "dimacs"
        lines = list(writing.file_lines(found, "-", lambda note: None, format)[1])
    elif found is not None:
        lines = [repr(found)]
    solution = None if report.solution is None else repr(report.solution)
    if as_json:
        content = {key: getattr(report, key) for key in ("passed", "reason", "checked", "skipped")}
        text = lines and "".join(line + "\n" for line in lines)
        shown = [
            dumps({"rule": rule.name, **content, "counterexample": text, "solution": solution})
        ]
    else:
        shown = [f"{'accepted' if report else 'rejected'}: {report.reason}"]
        shown.append(f"rule: {rule.name}, from {rule.source.name} to {rule.target.name}")
        shown += ["smallest counterexample:", *(f"  {line}" for line in lines)] if lines else []
        shown += [f"solution: {solution}"] if solution else []
    terminal.show(shown)
    if is_writable and output not in (None, "-"):
        write_instance(found, output, quiet, says_so=not as_json)
