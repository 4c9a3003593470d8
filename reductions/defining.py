"""What a rule is, and how one is made from a function."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from reductions.aliases import Instance, Solution
from reductions.errors import BrokenRuleError, InputError, NotApplicableError
from reductions.problems.catalogue import named
from reductions.problems.problem import Problem, Size
from reductions.reduced import Reduced, joined

# A target may have this many nodes, and as many edges.
MAX_SIZE = 20_000_000


@dataclass(frozen=True)
class Construction:
    """What a rule builds: the target, the maps between solutions, and how the optimum moves.

    Attributes
    ----------
    target : instance
        In any form that its problem takes.
    lift, push : function
        From a solution of the target to one of the source, and back. They take and return solutions
        as callers write them.
    offset, scale : number
        The target's optimum is `scale` times the source's, plus `offset`.

    Examples
    --------
    >>> Construction([(1, 2), (3, 4)], lambda M: M[:1], lambda M: [*M, (3, 4)], offset=1).scale
    1
    """

    target: Instance
    lift: Callable[[Solution], Solution]
    push: Callable[[Solution], Solution]
    offset: Any = 0
    scale: int = 1


class Indexed(Construction):
    """A construction whose target is ready, and whose maps work on solutions in inner form."""


@dataclass(frozen=True, eq=False)
class Rule:
    """A reduction between two problems. Calling it on an instance gives a `Reduced`.

    Attributes
    ----------
    name : str
    source, target : Problem
    growth, reference : str
        The target's size and optimum in words, and why the rule holds.

    Examples
    --------
    >>> from reductions import RULES
    >>> RULES["bipartite-to-flow"]([("a", "b")]).target
    <Network with 4 nodes and 3 arcs>
    """

    name: str
    source: Problem
    target: Problem
    apply: Callable[[Instance], Reduced] = field(repr=False)
    growth: str = field(default="", repr=False)
    reference: str = field(default="", repr=False)

    def __call__(self, instance: Instance) -> Reduced:
        return replace(self.apply(self.source.adapt(instance)), source_problem=self.source)

    def then(self, following: Rule) -> Rule:
        """Return the rule that applies this one, and then another to its target.

        Parameters
        ----------
        following : Rule

        Returns
        -------
        Rule

        Raises
        ------
        InputError
            If the other rule does not start from this one's target problem.
        """
        if self.target.check is not following.source.check:
            raise InputError(
                f"{self.name} leads to {self.target.name}, "
                f"but {following.name} starts from {following.source.name}"
            )

        def apply(instance: Instance) -> Reduced:
            first = self.apply(instance)
            return joined(first, following.apply(first.target))

        return Rule(f"{self.name}, then {following.name}", self.source, following.target, apply)


def rule(
    source: str | Problem,
    target: str | Problem,
    *,
    size: Callable[[Instance], Size],
    name: str | None = None,
    growth: str = "",
    reference: str | None = None,
) -> Callable[[Callable[[Instance], Construction]], Rule]:
    """Make a `Rule` of a function that takes an instance and returns a `Construction`.

    The function raises `NotApplicableError` where the rule does not hold.

    Parameters
    ----------
    source, target : str or Problem
    size : function
        Bounds the target's nodes and edges from above, given the instance, so that a huge one is
        refused before it is built.
    name, reference : str, optional
        By default the function's name and docstring.
    growth : str
        The target's size and optimum in words.

    Returns
    -------
    decorator

    Raises
    ------
    InputError
        If a problem's name is unknown.

    Examples
    --------
    >>> @rule("matching", "matching", size=lambda graph: (graph.node_count, graph.edge_count))
    ... def copy(graph):
    ...     return Construction(graph, lift=list, push=list)
    >>> copy([(1, 2)]).lift([(1, 2)])
    [(1, 2)]
    """
    problems = named(source), named(target)

    def decorate(build: Callable[[Instance], Construction]) -> Rule:
        title = name or build.__name__.replace("_", "-")

        def apply(instance: Instance) -> Reduced:
            declared = size(instance)
            _refuse_if_huge(title, declared)
            made = build(instance)
            if not isinstance(made, Indexed):
                made = _indexed(made, instance, *problems)
            built = problems[1].size(made.target)
            if built[0] > declared[0] or built[1] > declared[1]:
                raise BrokenRuleError(f"{title} declares the size {declared}, but built {built}")
            numbers = made.offset, made.scale
            return Reduced(
                instance, made.target, (title,), *numbers, *problems, made.lift, made.push
            )

        return Rule(title, *problems, apply, growth, reference or inspect.getdoc(build) or "")

    return decorate


def same(solution: Solution) -> Solution:
    """The map of a rule that leaves solutions as they are."""
    return solution


def _refuse_if_huge(name: str, size: Size) -> None:
    if max(size) > MAX_SIZE:
        raise NotApplicableError(
            f"{name} would build an instance of up to {max(size):,} parts; "
            f"the limit is {MAX_SIZE:,}",
            {"kind": "too_large", "size": size, "limit": MAX_SIZE},
        )


def _indexed(made: Construction, instance: Instance, source: Problem, target: Problem) -> Indexed:
    built = target.adapt(made.target)
    return Indexed(
        built,
        lambda solution: source.encode(instance, made.lift(target.decode(built, solution))),
        lambda solution: target.encode(built, made.push(source.decode(instance, solution))),
        made.offset,
        made.scale,
    )
