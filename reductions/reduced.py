"""The outcome of a reduction: the target instance and the maps between the solutions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from reductions import tracing
from reductions.aliases import Encoded, Instance, Solution
from reductions.errors import BrokenRuleError
from reductions.exact import Number, to_decimal, to_fraction
from reductions.problems.problem import Problem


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

    def lift(self, solution: Solution) -> Solution:
        """Map any feasible solution of the target to one of the source, at most as costly.

        "At most as costly" is after `value`.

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
        lifted = self.lift_indexed(_verified(self.target_problem, self.target, solution))
        return self._labelled(self.source_problem, self.source, lifted)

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
        return self._labelled(self.target_problem, self.target, pushed)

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
        if self.scale == 1 and isinstance(self.offset, int) and type(target_value) is not Decimal:
            return target_value - self.offset
        exact: Fraction = (to_fraction(target_value) - to_fraction(self.offset)) / self.scale
        return exact.numerator if exact.denominator == 1 else to_decimal(exact) or exact

    def _labelled(self, problem: Problem, instance: Instance, indexed: Encoded) -> Solution:
        """Verify a solution that a rule has made, and put the labels back on."""
        verdict = problem.check(instance, indexed)
        if not verdict:
            raise BrokenRuleError(f"{', '.join(self.rules)} made a bad solution: {verdict.reason}")
        return problem.decode(instance, indexed)


def joined(first: Reduced, second: Reduced) -> Reduced:
    """Return the chain of two reductions, where the second starts from the first's target."""
    return replace(
        second,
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
