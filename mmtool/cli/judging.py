"""The verdict of `verify`, and how it is shown."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import mmtool
from mmtool.cli import signals
from mmtool.cli.claims import Case
from mmtool.cli.flags import Effort
from mmtool.cli.optima import best_known
from mmtool.cli.output import answers, terminal
from mmtool.formats.solutions.recorded import as_flags
from mmtool.formats.solutions.writer import problem_name
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.quoting import quote
from reductions import Graph, Network, Verdict, verify
from reductions.exact import Number, spell, to_fraction
from reductions.problems import uflow
from reductions.problems.tolerance import TOLERANCE, is_rounding_of

_WORDS = {True: "accepted", False: "rejected", None: "undecided"}


@dataclass(frozen=True)
class Judgement:
    """`valid` is None if the claim could be neither proven nor refuted."""

    valid: bool | None
    reason: str
    witness: dict[str, Any] | None = None
    value: Number | None = None
    lower_bound: Number | None = None
    interrupted: bool = False
    distance: Number = 0
    tolerance: float = 0  # the tolerance, if the solution needed it to pass

    def verdict(self) -> Verdict:
        """Return the judgement as the library would give it."""
        return Verdict(
            bool(self.valid),
            self.reason,
            self.witness,
            self.value,
            self.valid is not None,
            self.distance,
        )


def judge(case: Case, tolerance: float | None = None) -> Judgement:
    """Check that the solution is maximal and has the claimed value."""
    tolerance = TOLERANCE if tolerance is None else tolerance
    verdict = _check(case, tolerance)
    if not verdict or verdict.value is None:
        return Judgement(
            False if verdict.decided else None, verdict.reason, verdict.witness, verdict.value
        )
    reason = f"{verdict.reason} (value {spell(verdict.value)})"
    needed = tolerance if verdict.distance else 0
    return Judgement(True, reason, value=verdict.value, distance=verdict.distance, tolerance=needed)


def judge_optimality(case: Case, accepted: Judgement, effort: Effort, quiet: bool) -> Judgement:
    """Solve the instance, and compare an accepted solution with the outcome."""
    result = best_known(case, effort, quiet)
    judgement = replace(accepted, lower_bound=result.lower_bound, interrupted=result.interrupted)
    if _is_above(accepted, result.value):
        witness = {"kind": "better_solution", "value": result.value, **result.solution}
        reason = f"not optimal: {accepted.reason}, but there is one of value {spell(result.value)}"
        return replace(judgement, valid=False, reason=reason, witness=witness)
    if _is_above(accepted, result.lower_bound):
        doubt = f"none smaller was found, but the lower bound is only {spell(result.lower_bound)}"
        return replace(judgement, valid=None, reason=f"{accepted.reason}; {doubt}")
    if to_fraction(accepted.value) < to_fraction(result.lower_bound):
        raise RuntimeError("internal error: a verified solution lies below the lower bound")
    if to_fraction(accepted.value) > to_fraction(result.lower_bound):
        nearly = f"optimal within the tolerance: the lower bound is {spell(result.lower_bound)}"
        return replace(judgement, reason=f"{accepted.reason}, {nearly}")
    return replace(judgement, reason=f"{accepted.reason}, proven optimal")


def _is_above(accepted: Judgement, number: Number) -> bool:
    value = to_fraction(accepted.value)
    return value > to_fraction(number) and not is_rounding_of(value, number, accepted.tolerance)


def _check(case: Case, tolerance: float) -> Verdict:
    instance, solution, value = case.instance, case.solution, case.value
    if case.no_return:
        instance = instance.without_return()
    if case.problem == "uflow":
        verdict = mmtool.verify_uflow(instance, None, None, solution, value, tolerance=tolerance)
        if verdict and case.arc_rows:
            return uflow.check_loads(instance, solution, case.arc_rows, tolerance, verdict)
        return verdict
    if case.problem == "flow":
        return mmtool.verify_flow(instance, None, None, solution, value, tolerance=tolerance)
    return verify(case.problem, instance, solution, value)


def report(case: Case, judgement: Judgement, as_json: bool) -> int:
    """Print the judgement, and return the exit status."""
    terminal.show([dumps(_as_object(case, judgement))] if as_json else _readable(case, judgement))
    if judgement.interrupted:
        return signals.status()
    return {True: 0, False: terminal.REJECTED, None: terminal.UNDECIDED}[judgement.valid]


def _as_object(case: Case, judgement: Judgement) -> dict[str, Any]:
    keys = ("valid", "reason", "witness", "value", "lower_bound")
    return {**{key: getattr(judgement, key) for key in keys}, **_setting(case)}


def _setting(case: Case) -> dict[str, Any]:
    """Say which problem was checked: the solution file may have had a say in it."""
    instance, setting = case.instance, dict[str, Any](problem=case.problem)
    if isinstance(instance, Network):
        source, sink = (str(instance.labels[end]) for end in (instance.source, instance.sink))
        setting |= {"source": source, "sink": sink, "no_return": case.no_return}
    elif isinstance(instance, Graph):
        setting |= {"weighted": case.options.weighted, "two_sided": case.options.two_sided}
    reading = {"header": case.options.header, "index": case.options.index}
    return setting | {key: value for key, value in reading.items() if value is not None}


def _readable(case: Case, judgement: Judgement) -> Iterator[str]:
    yield f"{_WORDS[judgement.valid]}: {judgement.reason}"
    setting = _setting(case)
    words = [problem_name(setting["problem"])]
    if "source" in setting:
        words.append(f"from {quote(setting['source'])} to {quote(setting['sink'])}")
    yield "problem: " + " ".join(words + as_flags(setting))
    if judgement.witness and judgement.witness["kind"] == "better_solution":
        yield from answers.solution_rows(judgement.witness)
