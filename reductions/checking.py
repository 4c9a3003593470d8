"""Testing a rule by exhaustive search."""

from __future__ import annotations

import math
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from reductions.aliases import Encoded, GraphLike, Instance, Solution
from reductions.callers import callback, show_line
from reductions.defining import Rule, as_target
from reductions.errors import (
    BrokenRuleError,
    InputError,
    MissingMapError,
    NotApplicableError,
    WitnessedError,
)
from reductions.exact import Number, spell, to_fraction
from reductions.problems.catalogue import is_question
from reductions.problems.graph import Graph
from reductions.problems.models.cnf import Cnf
from reductions.problems.problem import Problem
from reductions.problems.verdict import exact_value
from reductions.reduced import Reduced
from reductions.small import small_instances

# Takes a problem's name and an instance, and returns an optimal solution.
Solver = Callable[[str, Instance], Solution]
# Feasible solutions, with their exact values.
_Found = list[tuple[Encoded, Fraction]]
# An instance that takes longer than this gets a warning.
PATIENCE_SECONDS = 10.0
# With a threshold, a graph of up to so many vertices and edges has all its solutions lifted.
_TINY_GRAPH = 8, 12
_REPORT_SECONDS, _CANDIDATES_PER_REPORT = 1.0, 256


@dataclass(frozen=True)
class Report:
    """The outcome of `check`: true if the rule held wherever it applied, and it did apply.

    Attributes
    ----------
    passed : bool
    reason : str
        What failed, or else on how many instances the rule held and how many it declined.
    checked, skipped : int
        The instances that passed, and those that the rule declined.
    counterexample, solution
        The smallest instance on which it failed, and any solution that shows the fault.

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


def check(
    rule: Rule,
    instances: Iterable[GraphLike] | None = None,
    *,
    solver: Solver | None = None,
    progress: Callable[[str], object] | bool | None = None,
) -> Report:
    """Test a rule on small instances, the smallest first, and stop at the first that refutes it.

    The target must be an instance of the target problem and keep to the declared size, and the two
    optima must correspond. Every feasible solution of the target must lift, and every one of the
    source must push, to a feasible solution that is no worse. A rule without these maps is checked
    by its optimum alone. An instance is skipped only if the rule itself declines it.

    With a threshold, the source must have a solution exactly when the target's optimum meets it.
    Every solution that meets it must lift, and every one of the source must push to such a one.

    Parameters
    ----------
    rule : Rule
    instances : iterable, optional
        Of the rule's source problem, such as those of `small_graphs`. By default they are all the
        graphs of up to 6 vertices, or some thousands of the smallest formulas or networks.
    solver : function, optional
        Such as `mmtool.solve`, for targets too large to enumerate: given a problem's name and an
        instance, it returns an optimal solution. Only that and the pushed solutions are lifted,
        unless the target is a formula, or a tiny graph with a threshold.
    progress : function or True, optional
        It is called about once a second with a line of text. True writes to standard error.

    Returns
    -------
    Report

    Raises
    ------
    InputError
        If an instance is not one of that problem, or the solver proves no optimum.
    Exception
        Whatever the rule's own code raises, with a note and the attribute `instance`.

    Examples
    --------
    >>> from reductions import RULES, small_graphs
    >>> report = check(RULES["bipartite-to-flow"], small_graphs(3))
    >>> bool(report)
    True
    """
    examiner = _Examiner(solver, callback(progress, "progress", show_line))
    adapted, checked, skipped = [], 0, 0
    for instance in small_instances(rule.source) if instances is None else instances:
        try:
            adapted.append(rule.source.adapt(instance))
        except NotApplicableError:
            skipped += 1
    for number, instance in enumerate(sorted(adapted, key=partial(_size, rule.source)), 1):
        examiner.begin(f"instance {number} of {len(adapted)}")
        try:
            reduced = _unless_declined(rule, instance)
            if reduced is None:
                skipped += 1
            else:
                examiner.examine(reduced)
                checked += 1
        except (_Failure, BrokenRuleError, WitnessedError) as error:
            solution = getattr(error, "solution", None)
            return Report(False, str(error), checked, skipped, instance, solution)
        except Exception as error:
            edges = f": {instance.pairs()}" if isinstance(instance, Graph) else ""
            edges = f": {list(instance)}" if isinstance(instance, Cnf) else edges
            error.add_note(f"while checking {rule.name} on {instance!r}{edges}")
            vars(error)["instance"] = instance
            raise
    if not checked:
        reason = f"the rule applied to none of the instances; it declined {skipped}"
        return Report(False, reason, 0, skipped)
    tried = f"{checked} instance{'s' * (checked != 1)}"
    reason = f"holds on {tried} and {examiner.mapped} solution{'s' * (examiner.mapped != 1)}"
    if examiner.missing:
        lacking = " or ".join(sorted(examiner.missing))
        claim = "answer" if examiner.answers else "optimum"
        reason = f"the {claim} holds on {tried}; there is no {lacking} to check"
    if answers := examiner.answers:
        reason += f"; the answer is yes for {answers[True]} and no for {answers[False]}"
        reason += ", so one direction is untested" * (len(answers) < 2)
    if skipped:
        reason += f"; the rule declined {skipped} of the {checked + skipped} instances"
    return Report(True, reason, checked, skipped)


def _size(problem: Problem, instance: Instance) -> tuple[object, int]:
    """Return the sort key of an instance. Among formulas, the number of literals breaks ties."""
    return problem.size(instance), sum(map(len, instance)) if isinstance(instance, Cnf) else 0


def _unless_declined(rule: Rule, instance: Instance) -> Reduced | None:
    """Apply the rule, or return None if the rule itself raises `NotApplicableError`.

    If the target problem refuses what the rule has built, that is a `BrokenRuleError`.
    """
    try:
        reduced = rule.apply(instance)
    except NotApplicableError:
        return None
    as_target(rule.name, reduced.target_problem, reduced.target)
    return reduced


def _is_listed_anyway(reduced: Reduced) -> bool:
    """Say whether to enumerate the target's solutions even though there is a solver.

    A solver returns one optimum, and a fault in a gadget often shows in only some of the optima.
    """
    target = reduced.target
    if reduced.threshold is None or not isinstance(target, Graph):
        return is_question(reduced.target_problem)
    return target.node_count <= _TINY_GRAPH[0] and target.edge_count <= _TINY_GRAPH[1]


class _Side(NamedTuple):
    problem: Problem
    instance: Instance

    def best(self, found: _Found) -> Fraction:
        values = [value for _, value in found]
        return max(values) if self.problem.maximised else min(values)

    def is_worse(self, value: Number, other: Number) -> bool:
        excess = to_fraction(value) - to_fraction(other)
        return excess < 0 if self.problem.maximised else excess > 0

    def decoded(self, solution: Encoded) -> Solution:
        return self.problem.decode(self.instance, solution)


class _Examiner:
    """Checks one reduced instance after another, and raises `_Failure` at the first fault.

    `mapped` counts the solutions that were lifted or pushed. `missing` names the maps that the rule
    lacks. Where the source is a question such as "sat", `answers` counts the instances that had a
    solution (True) and those that had none (False).
    """

    def __init__(self, solver: Solver | None, progress: Callable[[str], object] | None) -> None:
        self.mapped, self.missing, self.answers = 0, set[str](), Counter[bool]()
        self._solver, self._progress = solver, progress
        self._place, self._began, self._reported = "", 0.0, -math.inf

    def begin(self, place: str) -> None:
        self._place, self._began = place, time.monotonic()
        self._report("building the target")

    def examine(self, reduced: Reduced) -> None:
        source = _Side(reduced.source_problem, reduced.source)
        target = _Side(reduced.target_problem, reduced.target)
        ours = self._enumerated(source, "source")
        is_solved = self._solver is not None and not _is_listed_anyway(reduced)
        theirs = self._solved(target) if is_solved else self._enumerated(target, "target")
        if reduced.threshold is not None or is_question(source.problem):
            self.answers[bool(ours)] += 1
        if reduced.threshold is not None:
            self._examine_threshold(reduced, source, ours, target, theirs)
            return
        if bool(ours) != bool(theirs):
            raise _Failure("only one of the two instances has a solution")
        if not ours:
            return
        optimum, their_optimum = source.best(ours), target.best(theirs)
        if to_fraction(reduced.value(their_optimum)) != optimum:
            raise _Failure(
                f"the optimum is {spell(optimum)}, but the target's optimum "
                f"{spell(their_optimum)} maps to {spell(reduced.value(their_optimum))}"
            )
        self._lift(reduced, theirs, target, source)
        pushed = []
        for solution, image, value, new in self._images(
            "push", reduced.push_indexed, ours, source, target
        ):
            if source.is_worse(reduced.value(new), value):
                reason = (
                    f"push makes a solution worse: {spell(reduced.value(new))} for {spell(value)}"
                )
                raise _Failure(reason, source.decoded(solution))
            pushed.append((image, new))
        if self._solver:
            self._lift(reduced, pushed, target, source)

    def _examine_threshold(
        self, reduced: Reduced, source: _Side, ours: _Found, target: _Side, theirs: _Found
    ) -> None:
        meeting = [(one, value) for one, value in theirs if reduced.meets_threshold(value)]
        threshold = f"the threshold {spell(reduced.threshold)}"
        best = f"the target's optimum is {spell(target.best(theirs)) if theirs else 'undefined'}"
        if ours and not meeting:
            reason = f"the source has a solution, but {best}, which misses {threshold}"
            raise _Failure(reason, source.decoded(ours[0][0]))
        if meeting and not ours:
            reason = f"the source has no solution, but {best}, which meets {threshold}"
            raise _Failure(reason, target.decoded(meeting[0][0]))
        for solution, image, _, new in self._images(
            "push", reduced.push_indexed, ours, source, target
        ):
            if not reduced.meets_threshold(new):
                reason = f"push gives a solution of value {spell(new)}, which misses {threshold}"
                raise _Failure(reason, source.decoded(solution))
            meeting += [(image, new)] if self._solver else []
        list(self._images("lift", reduced.lift_indexed, meeting, target, source))

    def _lift(self, reduced: Reduced, found: _Found, target: _Side, source: _Side) -> None:
        for solution, _, value, new in self._images(
            "lift", reduced.lift_indexed, found, target, source
        ):
            if source.is_worse(new, reduced.value(value)):
                promised = spell(reduced.value(value))
                reason = f"lift makes a solution worse: {spell(new)} for {promised}"
                raise _Failure(reason, target.decoded(solution))

    def _images(
        self,
        name: str,
        mapping: Callable[[Encoded], Encoded],
        found: _Found,
        start: _Side,
        end: _Side,
    ) -> Iterator[tuple[Encoded, Encoded, Fraction, Fraction]]:
        """Yield each solution, its feasible image, and the values of both."""
        for number, (solution, value) in enumerate(found):
            self._report(f"{name}: {number:,} of {len(found):,} solutions")
            try:
                image = mapping(solution)
                verdict = end.problem.check(end.instance, image)
                verdict.require()
            except MissingMapError:
                self.missing.add(name)
                return
            except (BrokenRuleError, WitnessedError) as error:
                raise _Failure(f"{name} fails: {error}", start.decoded(solution)) from None
            except Exception as error:
                error.add_note(f"in the {name} of {start.decoded(solution)!r}")
                raise
            self.mapped += 1
            yield solution, image, value, exact_value(verdict)

    def _enumerated(self, side: _Side, name: str) -> _Found:
        found = []
        for number, candidate in enumerate(side.problem.candidates(side.instance)):
            if verdict := side.problem.check(side.instance, candidate):
                found.append((candidate, exact_value(verdict)))
            if number % _CANDIDATES_PER_REPORT:
                continue
            self._report(f"{number:,} candidates of the {name}")
            if time.monotonic() - self._began > PATIENCE_SECONDS:
                self._began = math.inf
                advice = "; solver=mmtool.solve would solve it instead" * (name == "target")
                slow = f"still trying every solution of the {name}, {side.instance!r}"
                warnings.warn(f"{self._place}: {slow}{advice}", stacklevel=4)
        return found

    def _solved(self, side: _Side) -> _Found:
        assert self._solver is not None
        try:
            answer = self._solver(side.problem.name, side.instance)
        except NotApplicableError as error:
            raise InputError(f"the solver does not take the target: {error}") from None
        if getattr(answer, "status", "optimal") != "optimal":
            raise InputError("the solver did not prove the target's optimum")
        solution = side.problem.encode(side.instance, answer)
        verdict = side.problem.check(side.instance, solution)
        if not verdict:
            raise InputError(f"the solver's answer is wrong: {verdict.reason}")
        return [(solution, exact_value(verdict))]

    def _report(self, state: str) -> None:
        if self._progress and time.monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._progress(f"{self._place}: {state}")
