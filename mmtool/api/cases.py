"""A claimed solution with its instance, and the check that it is feasible and maximal."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from mmtool.formats.options import Options
from reductions import InputError, Verdict, verify
from reductions.aliases import Instance, Solution
from reductions.exact import Number, spell
from reductions.problems import flow, uflow
from reductions.problems.amounts.faults import require_limits
from reductions.problems.tolerance import TOLERANCE
from reductions.problems.verdict import exact_value


@dataclass(frozen=True)
class Case:
    """An instance with a claimed solution and value. `options` say how its file was read."""

    instance: Instance
    problem: str
    solution: Solution
    value: Number | None = None
    options: Options = field(default_factory=Options)
    no_return: bool = False
    arc_rows: Solution = field(default_factory=list)  # stated beside the paths of a u-flow


def check(case: Case, tolerance: float = TOLERANCE) -> Verdict:
    """Pass the case to its problem's verifier."""
    if not 0 <= tolerance < 0.5:
        raise InputError(f"the tolerance must be at least 0 and below 0.5, not {tolerance}")
    instance = case.instance.without_return() if case.no_return else case.instance
    if case.problem in ("flow", "uflow"):
        require_limits(instance, paths_only=case.problem == "uflow")
    if case.problem == "flow":
        return flow.verify(instance, case.solution, case.value, tolerance)
    if case.problem != "uflow":
        return verify(case.problem, instance, case.solution, case.value)
    from mmtool.flow.uflow.recognition import judge

    verdict = judge(instance, case.solution, case.value, tolerance)
    if verdict and case.arc_rows:
        return uflow.check_loads(instance, case.solution, case.arc_rows, tolerance, verdict)
    return verdict


def check_with_value(case: Case, tolerance: float = TOLERANCE) -> Verdict:
    """Like `check`, but the reason for an acceptance also states the value."""
    verdict = check(case, tolerance)
    if not verdict or verdict.value is None or case.problem == "sat":
        return verdict
    return replace(verdict, reason=f"{verdict.reason} (value {spell(exact_value(verdict))})")
