"""What a rule is, and how one is made from a function."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Callable, Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import Decimal
from typing import Any

from reductions import tracing
from reductions.aliases import Encoded, Instance, Solution
from reductions.errors import BrokenRuleError, InputError, MissingMapError, NotApplicableError
from reductions.problems.capacities import require_no_capacities
from reductions.problems.catalogue import ignores_loops, is_built_in, is_question, named
from reductions.problems.graph import Graph, without_loops
from reductions.problems.models.program import Program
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
    lift, push : function or None
        From a solution of the target to one of the source, and back. They take and return solutions
        as callers write them. Without them, only the optimum can be mapped and checked.
    offset, scale : number
        The target's optimum is `scale` times the source's, plus `offset`. From a minimum to a
        maximum, or back, the scale is negative.
    origins : dict, optional
        For a node of the target, the source's node or edge that it stands for. By default that is
        the one with the same label, if any.
    threshold : number, optional
        For a source that is a question, such as "sat", in place of `offset` and `scale`. The source
        has a solution exactly when the target's optimum is at most this, or at least this if the
        target is maximised. `lift` gets only solutions that meet it, and `push` must give such.

    Examples
    --------
    >>> Construction([(1, 2), (3, 4)], lambda M: M[:1], lambda M: [*M, (3, 4)], offset=1).scale
    1
    """

    target: Instance
    lift: Callable[[Solution], Solution] | None
    push: Callable[[Solution], Solution] | None
    offset: Any = 0
    scale: int = 1
    _: KW_ONLY
    origins: Mapping[Hashable, Hashable] = field(default_factory=dict)
    threshold: Any = None


@dataclass(frozen=True)
class Indexed:
    """What a built-in rule returns in place of a `Construction`.

    The target is already an instance of its problem. `lift` and `push` work on solutions in their
    inner form, such as arrays of indices, and not on labels. `node_links` returns what each node or
    variable of the target stands for. If it is None, every node and edge stands for the one in the
    same place in the source.
    """

    target: Instance
    lift: Callable[[Encoded], Encoded]
    push: Callable[[Encoded], Encoded]
    offset: Any = 0
    scale: int = 1
    node_links: Callable[[], list[tracing.Link]] | None = None
    threshold: Any = None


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
        reduced = replace(self.apply(self.source.adapt(instance)), source_problem=self.source)
        if not isinstance(reduced.target, Program):
            return reduced
        program = replace(reduced.target, meanings=lambda: [o.meaning for o in reduced.origins()])
        return replace(reduced, target=program)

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
            # The next rule may take only some instances of the problem, such as bipartite graphs.
            return joined(first, following.apply(following.source.adapt(first.target)))

        return Rule(f"{self.name}, then {following.name}", self.source, following.target, apply)


def rule(
    source: str | Problem,
    target: str | Problem,
    *,
    size: Callable[[Instance], Size] | None,
    name: str | None = None,
    growth: str = "",
    reference: str | None = None,
) -> Callable[[Callable[[Instance], Construction | Indexed]], Rule]:
    """Make a `Rule` of a function that takes an instance and returns a `Construction`.

    The function raises `NotApplicableError` where the rule does not hold.

    Parameters
    ----------
    source, target : str or Problem
    size : function or None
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

    def decorate(build: Callable[[Instance], Construction | Indexed]) -> Rule:
        title = name or build.__name__.replace("_", "-")
        _require_one_argument(build, f"the rule {title}", "the instance")
        _require_one_argument(size, f"the size of {title}", "the instance")

        def apply(instance: Instance) -> Reduced:
            if isinstance(instance, Graph) and ignores_loops(problems[0]):
                instance = without_loops(instance)  # The target problem might count loops.
            if isinstance(instance, Graph) and problems[0].name in (
                "matching",
                "bipartite-matching",
            ):
                require_no_capacities(instance, title)
            declared = None if size is None else size(instance)
            if declared is not None:
                _refuse_if_huge(title, declared)
            given = build(instance)
            if isinstance(given, Indexed):
                made = given
            else:
                _require_construction(title, given, *problems)
                built = as_target(title, problems[1], given.target)
                made = _indexed(replace(given, target=built), instance, *problems)
            if declared is not None:
                _require_within(title, declared, problems[1].size(made.target))

            def trace() -> tracing.Trace:
                if isinstance(given, Construction):
                    return tracing.by_labels(instance, made.target, given.origins)
                if made.node_links is None:
                    return tracing.unchanged(made.target)
                return tracing.with_edges(instance, made.target, made.node_links())

            shift, maps = (made.offset, made.scale), (made.lift, made.push)
            return Reduced(
                instance, made.target, (title,), *shift, *problems, *maps, trace, made.threshold
            )

        return Rule(title, *problems, apply, growth, reference or inspect.getdoc(build) or "")

    return decorate


def same(solution: Solution) -> Solution:
    """The map of a rule that leaves solutions as they are."""
    return solution


def as_target(name: str, problem: Problem, built: Instance) -> Instance:
    """Convert what the rule `name` has built into an instance of its target problem.

    If that fails, the rule is broken. The error becomes a `BrokenRuleError`, so that nobody
    mistakes it for the rule declining its source.
    """
    try:
        return problem.adapt(built)
    except InputError as error:
        raise BrokenRuleError(f"{name} built no instance of {problem.name}: {error}") from None


def _require_one_argument(function: object, title: str, argument: str) -> None:
    """Refuse a user's function that cannot be called with one argument.

    Otherwise Python would report the error at our call, and not at the user's function.
    """
    try:
        if function is not None:
            inspect.signature(function).bind(None)  # type: ignore[arg-type]
    except ValueError:
        pass  # Some built-in functions do not tell their parameters.
    except TypeError:
        code = getattr(function, "__code__", None)
        where = f" (line {code.co_firstlineno})" if code else ""
        raise BrokenRuleError(f"{title}{where} must be a function of {argument} alone") from None


def _require_construction(name: str, given: object, source: Problem, target: Problem) -> None:
    """Refuse what a user's rule has returned, unless it is a sound `Construction`.

    A rule from a question to an optimum needs a threshold, and no other rule may have one.
    """
    if not isinstance(given, Construction):
        raise BrokenRuleError(f"{name} must return a Construction, not {type(given).__name__}")
    _require_one_argument(given.lift, f"the lift of {name}", "a solution")
    _require_one_argument(given.push, f"the push of {name}", "a solution")
    if given.threshold is None:
        if is_question(source) and is_built_in(target) and not is_question(target):
            raise BrokenRuleError(f"{name} starts from {source.name}, and so needs a threshold")
    elif not isinstance(given.threshold, numbers.Real | Decimal):
        raise BrokenRuleError(f"the threshold of {name} is no number: {given.threshold!r}")
    elif is_question(target) or (is_built_in(source) and not is_question(source)):
        raise BrokenRuleError(
            f"{name} has a threshold, which leads from a question such as sat to an optimum, "
            f"and not from {source.name} to {target.name}"
        )
    elif (given.offset, given.scale) != (0, 1):
        raise BrokenRuleError(f"{name} has a threshold, and so can have no offset or scale")


def _require_within(name: str, declared: Size, built: Size) -> None:
    if built[0] > declared[0] or built[1] > declared[1]:
        raise BrokenRuleError(f"{name} declares the size {declared}, but built {built}")


def _refuse_if_huge(name: str, size: Size) -> None:
    if max(size) > MAX_SIZE:
        raise NotApplicableError(
            f"{name} would build an instance of up to {max(size):,} parts; "
            f"the limit is {MAX_SIZE:,}",
            {"kind": "too_large", "size": size, "limit": MAX_SIZE},
        )


def _missing(solution: Solution) -> Solution:
    raise MissingMapError("the rule has no map for solutions in this direction")


def _encoded(problem: Problem, instance: Instance, made: Solution) -> Encoded:
    """Encode what a rule's map has returned. A failure is the rule's fault, not the caller's."""
    try:
        return problem.encode(instance, made)
    except InputError as error:
        raise BrokenRuleError(f"the rule made no solution of {problem.name}: {error}") from None


def _indexed(made: Construction, instance: Instance, source: Problem, target: Problem) -> Indexed:
    built, lift, push = made.target, made.lift or _missing, made.push or _missing
    return Indexed(
        built,
        lambda solution: _encoded(source, instance, lift(target.decode(built, solution))),
        lambda solution: _encoded(target, built, push(source.decode(instance, solution))),
        made.offset,
        made.scale,
        threshold=made.threshold,
    )
