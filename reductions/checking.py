"""Testing a rule by exhaustive search."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from reductions.aliases import Encoded, GraphLike, Instance, Solution
from reductions.defining import Rule
from reductions.errors import BrokenRuleError, NotApplicableError
from reductions.exact import spell, to_fraction
from reductions.problems.problem import Problem
from reductions.reduced import Reduced


@dataclass(frozen=True)
class Report:
    """The outcome of `check`: true if the rule held wherever it applied, and it did apply.

    Attributes
    ----------
    passed : bool
    reason : str
    checked, skipped : int
        The instances that passed, and those that the rule declined.
    counterexample, solution
        The smallest instance on which it failed, and the solution that it mapped badly, if that was
        the fault.

    Examples
    --------
    >>> from reductions import RULES, small_graphs
    >>> report = check(RULES["bipartite-to-flow"], small_graphs(3))
    >>> report.checked, report.skipped
    (7, 1)
    """

    passed: bool
    reason: str
    checked: int
    skipped: int
    counterexample: Instance = None
    solution: Solution = None

    def __bool__(self) -> bool:
        return self.passed


class _Failure(Exception):
    def __init__(self, reason: str, solution: Solution = None) -> None:
        super().__init__(reason)
        self.solution = solution


def check(rule: Rule, instances: Iterable[GraphLike]) -> Report:
    """Test a rule on small instances, the smallest first, and stop at the first that refutes it.

    The target must keep to the declared size, and the two optima must correspond. Every feasible
    solution of the target must lift, and every one of the source must push, to a feasible solution
    that is no worse.

    Parameters
    ----------
    rule : Rule
    instances : iterable
        Of the rule's source problem, such as those of `small_graphs`.

    Returns
    -------
    Report

    Raises
    ------
    InputError
        If an instance is not one of that problem.

    Examples
    --------
    >>> from reductions import RULES, small_graphs
    >>> report = check(RULES["bipartite-to-flow"], small_graphs(3))
    >>> bool(report)
    True
    """
    adapted, skipped = [], 0
    for instance in instances:
        try:
            adapted.append(rule.source.adapt(instance))
        except NotApplicableError:
            skipped += 1
    checked = solutions = 0
    for instance in sorted(adapted, key=rule.source.size):
        try:
            solutions += _check_one(rule.apply(instance))
            checked += 1
        except NotApplicableError:
            skipped += 1
        except Exception as error:
            solution = getattr(error, "solution", None)
            return Report(False, _described(error), checked, skipped, instance, solution)
    if not checked:
        return Report(False, "the rule applied to none of the instances", 0, skipped)
    return Report(True, f"holds on {checked} instances and {solutions} solutions", checked, skipped)


def _check_one(reduced: Reduced) -> int:
    """Return the number of solutions mapped."""
    source, target = (
        (reduced.source_problem, reduced.source),
        (reduced.target_problem, reduced.target),
    )
    ours, theirs = (list(problem.feasible(instance)) for problem, instance in (source, target))
    if bool(ours) != bool(theirs):
        raise _Failure("only one of the two instances has a solution")
    if not ours:
        return 0
    optimum, their_optimum = (min(value for _, value in found) for found in (ours, theirs))
    if to_fraction(reduced.value(their_optimum)) != to_fraction(optimum):
        raise _Failure(
            f"the optimum is {spell(optimum)}, but the target's optimum "
            f"{spell(their_optimum)} maps to {spell(reduced.value(their_optimum))}"
        )
    for solution, value in theirs:
        lifted = _mapped("lift", reduced.lift_indexed, solution, target, source)
        if to_fraction(lifted) > to_fraction(reduced.value(value)):
            reason = f"lift makes a solution worse: {spell(lifted)} for {reduced.value(value)}"
            raise _Failure(reason, target[0].decode(target[1], solution))
    for solution, value in ours:
        pushed = reduced.value(_mapped("push", reduced.push_indexed, solution, source, target))
        if to_fraction(pushed) > to_fraction(value):
            reason = f"push makes a solution worse: {spell(pushed)} for {spell(value)}"
            raise _Failure(reason, source[0].decode(source[1], solution))
    return len(ours) + len(theirs)


def _mapped(
    name: str,
    mapping: Callable[[Encoded], Encoded],
    solution: Solution,
    origin: tuple[Problem, Instance],
    destination: tuple[Problem, Instance],
) -> Any:
    """Return the value of the solution's image."""
    try:
        verdict = destination[0].check(destination[1], mapping(solution))
        if verdict:
            return verdict.value
        fault = verdict.reason
    except Exception as error:
        fault = _described(error)
    raise _Failure(f"{name} fails: {fault}", origin[0].decode(origin[1], solution))


def _described(error: Exception) -> str:
    is_ours = isinstance(error, _Failure | BrokenRuleError) or hasattr(error, "witness")
    return str(error) if is_ours else f"{type(error).__name__}: {error}"
