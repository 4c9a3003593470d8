"""Whether an accepted solution is a smallest one, decided by solving its instance."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from mmtool.api.cases import Case
from mmtool.api.solving import Effort, solve_instance
from mmtool.result import Interrupted, Result, SetResult, exact_bounds
from mmtool.runtime.run import NoAnswerYet
from reductions import Verdict
from reductions.exact import spell, to_fraction
from reductions.names import TRAITS
from reductions.problems.tolerance import is_rounding_of
from reductions.problems.verdict import exact_value

_SOLUTION_KEYS = ("matching", "flow", "paths", "vertices")


def check_optimality(case: Case, accepted: Verdict, tolerance: float, effort: Effort) -> Verdict:
    """Solve the instance, and compare the accepted solution with the solver's.

    On Ctrl-C, the `Interrupted` that is raised carries the verdict as far as it is known.
    """
    needed = tolerance if accepted.distance else 0
    try:
        best = solve_instance(case.instance, case.problem, case.no_return, "auto", effort)
    except NoAnswerYet:
        reason = f"{accepted.reason}; the search found no solution to compare it with"
        return replace(accepted, valid=False, decided=False, reason=reason)
    except Interrupted as interrupt:
        interrupt.verdict = _compared(accepted, interrupt.result, needed)
        raise
    return _compared(accepted, best, needed)


def _compared(accepted: Verdict, best: Result, tolerance: float) -> Verdict:
    if isinstance(best, SetResult) and TRAITS[best.problem].maximised:
        return _compared_with_largest(accepted, best)
    value, (least, bound), reason = exact_value(accepted), exact_bounds(best), accepted.reason
    verdict = replace(accepted, lower_bound=best.lower_bound)

    def is_above(number: Fraction) -> bool:
        return value > number and not is_rounding_of(value, number, tolerance)

    if is_above(least):
        solution = {key: rows for key, rows in best.to_dict().items() if key in _SOLUTION_KEYS}
        witness = {"kind": "better_solution", "value": best.value, **solution}
        reason = f"not optimal: {reason}, but there is one of value {spell(least)}"
        return replace(verdict, valid=False, reason=reason, witness=witness)
    if is_above(bound):
        doubt = f"none smaller was found, but the lower bound is only {spell(bound)}"
        return replace(verdict, valid=False, decided=False, reason=f"{reason}; {doubt}")
    if value < bound:
        raise RuntimeError("internal error: a verified solution lies below the lower bound")
    if value > bound:
        nearly = f"optimal within the tolerance: the lower bound is {spell(bound)}"
        return replace(verdict, reason=f"{reason}, {nearly}")
    return replace(verdict, reason=f"{reason}, proven optimal")


def _compared_with_largest(accepted: Verdict, best: SetResult) -> Verdict:
    value, bound, reason = to_fraction(accepted.value), best.upper_bound, accepted.reason
    verdict = replace(accepted, upper_bound=bound)
    if value < to_fraction(best.value):
        key = TRAITS[best.problem].solution
        witness = {"kind": "better_solution", "value": best.value, key: best.to_dict()[key]}
        reason = f"not optimal: {reason}, but there is one of value {best.value}"
        return replace(verdict, valid=False, reason=reason, witness=witness)
    if value < bound:
        doubt = f"none larger was found, but the upper bound is {bound}"
        return replace(verdict, valid=False, decided=False, reason=f"{reason}; {doubt}")
    if value > bound:
        raise RuntimeError("internal error: a verified solution lies above the upper bound")
    return replace(verdict, reason=f"{reason}, proven optimal")
