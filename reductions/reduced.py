"""The outcome of a reduction: the target instance and the maps between the solutions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from reductions import tracing
from reductions.aliases import Encoded, Instance, Solution
from reductions.errors import BrokenRuleError, InputError, InvalidSolutionError
from reductions.exact import Number, spell, to_decimal, to_fraction
from reductions.problems.catalogue import is_question
from reductions.problems.problem import Problem
from reductions.problems.verdict import exact_value


@dataclass(frozen=True, eq=False)
class Reduced:
    """An instance turned into another, by one rule or by a chain of them.

    `trace` and the fields that end in `_indexed` are not public: they work on the inner form of the
    problems.

    Attributes
    ----------
    source, target : instance
    rules : tuple of str
        The names of the steps.
    offset, scale : number
        The optimum of `target` is `scale` times that of `source`, plus `offset`.
    threshold : number or None
        If the source is a question such as "sat", this takes their place. The answer is yes exactly
        when the optimum of `target` is at most this, or at least this if it is maximised.

    Examples
    --------
    >>> import mmtool, reductions
    >>> reduced = reductions.reduce([("a", "b"), ("b", "c"), ("c", "d")], "flow")
    >>> reduced.lift(mmtool.minimum_maximal_flow(reduced.target))
    [('b', 'c')]
    """

    source: Instance
    target: Instance
    rules: tuple[str, ...]
    offset: Any
    scale: int
    source_problem: Problem = field(repr=False)
    target_problem: Problem = field(repr=False)
    lift_indexed: Callable[[Encoded], Encoded] = field(repr=False)
    push_indexed: Callable[[Encoded], Encoded] = field(repr=False)
    trace: Callable[[], tracing.Trace] = field(default=lambda: ([], []), repr=False)
    threshold: Any = None

    def lift(self, solution: Solution) -> Solution:
        """Map any feasible solution of the target to one of the source, at most as costly.

        The costs are compared after the method `value` has mapped the target's cost to the
        source's.

        Parameters
        ----------
        solution : solution
            In its instance's labels, a result, or what `mmtool.read_solution` returns.

        Returns
        -------
        solution

        Raises
        ------
        InvalidSolutionError
            With a witness, if `solution` is not feasible, or does not meet the `threshold`.
        """
        lifted = lift_verified(self, _verified(self.target_problem, self.target, solution))
        return self.source_problem.decode(self.source, lifted)

    def push(self, solution: Solution) -> Solution:
        """Map any feasible solution of the source to one of the target, at most as costly.

        Parameters
        ----------
        solution : solution
            In its instance's labels, a result, or what `mmtool.read_solution` returns.

        Returns
        -------
        solution

        Raises
        ------
        InvalidSolutionError
            With a witness, if `solution` is not feasible.
        """
        pushed = self.push_indexed(_verified(self.source_problem, self.source, solution))
        _require_solution(self, self.target_problem, self.target, pushed)
        return self.target_problem.decode(self.target, pushed)

    def origins(self) -> list[tracing.Origin]:
        """Say what each vertex, edge, arc or variable of the target stands for in the source.

        Returns
        -------
        list of Origin
            In the target's order, its nodes first.
        """
        return tracing.labelled(self.trace(), self.source, self.target)

    def value(self, target_value: Number) -> Number:
        """Map the target's optimum, or a lower bound on it, to the source's."""
        if self.threshold is not None:
            raise InputError("the source has no optimum; meets_threshold gives its answer")
        if self.scale == 1 and isinstance(self.offset, int) and type(target_value) is not Decimal:
            return target_value - self.offset
        return _plain((to_fraction(target_value) - to_fraction(self.offset)) / self.scale)

    def meets_threshold(self, target_value: Number) -> bool:
        """Say whether a solution of this value lifts. For the optimum, that is the answer."""
        if self.threshold is None:
            raise InputError("this reduction has no threshold; value maps its optimum")
        excess = to_fraction(target_value) - to_fraction(self.threshold)
        return excess >= 0 if self.target_problem.maximised else excess <= 0


def lift_verified(reduced: Reduced, solution: Encoded) -> Encoded:
    """Lift a feasible solution that is in inner form, and verify the lifted solution.

    A solution that misses the threshold is refused.
    """
    if reduced.threshold is not None:
        value = exact_value(reduced.target_problem.check(reduced.target, solution))
        if not reduced.meets_threshold(value):
            side = "below" if reduced.target_problem.maximised else "above"
            raise InvalidSolutionError(
                f"the solution's value {spell(value)} is {side} the threshold "
                f"{spell(reduced.threshold)}, so it does not lift; if it is optimal, "
                "the original has no solution",
                {
                    "kind": f"{side}_threshold",
                    "value": _plain(value),
                    "threshold": reduced.threshold,
                },
            )
    lifted = reduced.lift_indexed(solution)
    _require_solution(reduced, reduced.source_problem, reduced.source, lifted)
    return lifted


def _require_solution(
    reduced: Reduced, problem: Problem, instance: Instance, made: Encoded
) -> None:
    if not (verdict := problem.check(instance, made)):
        raise BrokenRuleError(f"{', '.join(reduced.rules)} made a bad solution: {verdict.reason}")


def _plain(exact: Fraction) -> Number:
    return int(exact) if exact.denominator == 1 else to_decimal(exact) or exact


def joined(first: Reduced, second: Reduced) -> Reduced:
    """Return the chain of two reductions, where the second starts from the first's target."""
    threshold = second.threshold
    if first.threshold is not None:
        if threshold is not None or is_question(second.target_problem):
            raise InputError(
                f"{second.rules[0]} cannot carry the threshold of {first.rules[-1]} on"
            )
        threshold = _plain(second.scale * to_fraction(first.threshold) + to_fraction(second.offset))
    return replace(
        second,
        threshold=threshold,
        source=first.source,
        source_problem=first.source_problem,
        rules=first.rules + second.rules,
        offset=second.scale * first.offset + second.offset,
        scale=second.scale * first.scale,
        lift_indexed=lambda solution: first.lift_indexed(second.lift_indexed(solution)),
        push_indexed=lambda solution: second.push_indexed(first.push_indexed(solution)),
        trace=lambda: tracing.composed(first.trace(), second.trace()),
    )


def _verified(problem: Problem, instance: Instance, solution: Solution) -> Encoded:
    if hasattr(solution, "encoded_for"):  # a file from `mmtool.read_solution`
        return solution.encoded_for(problem, instance)
    indexed = problem.encode(instance, solution)
    problem.check(instance, indexed).require()
    return indexed
