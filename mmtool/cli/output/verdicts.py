"""Showing a verdict."""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.api.cases import Case
from mmtool.cli.output import answers, terminal
from mmtool.formats.capacities import summary_of
from mmtool.formats.options import each
from mmtool.formats.solutions.recorded import READING, as_flags
from mmtool.formats.solutions.writer import problem_name
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.quoting import quote
from mmtool.instance_keys import capacity_record, forward_record
from reductions import Graph, Network, Verdict
from reductions.aliases import JsonObject
from reductions.names import TRAITS

_OUTCOMES = {
    True: ("accepted", 0),
    False: ("rejected", terminal.REJECTED),
    None: ("undecided", terminal.UNDECIDED),
}


def report(case: Case, verdict: Verdict, as_json: bool) -> int:
    """Print the verdict, and return the exit status."""
    valid = verdict.valid if verdict.decided else None
    word, status = _OUTCOMES[valid]
    bound = TRAITS[case.problem].bound
    stated = {key: getattr(verdict, key) for key in ("reason", "witness", "value", bound)}
    content = {"valid": valid, **stated, **_setting(case)}
    terminal.show([dumps(content)] if as_json else _readable(case, verdict, word))
    return status


def _setting(case: Case) -> JsonObject:
    """Return the keys that say which problem was checked, as the solution file can affect that."""
    instance, setting = case.instance, JsonObject(problem=case.problem)
    if isinstance(instance, Network):
        setting |= instance.terminals(str) | {"no_return": case.no_return}
        setting |= forward_record(instance)
    elif isinstance(instance, Graph):
        setting |= {"weighted": case.options.weighted, "two_sided": case.options.two_sided}
        setting |= capacity_record(instance)
    reading = {key: getattr(case.options, key) for key in READING} | {
        "unit": case.options.unit or None
    }
    return setting | {key: value for key, value in reading.items() if value is not None}


def _readable(case: Case, verdict: Verdict, word: str) -> Iterator[str]:
    yield f"{word}: {verdict.reason}"
    setting = _setting(case)
    words = [problem_name("b-matching" if "capacity" in setting else setting["problem"])]
    if "source" in setting:
        source, sink = (", ".join(map(quote, each(setting[role]))) for role in ("source", "sink"))
        words.append(f"from {source} to {sink}")
    yield "problem: " + " ".join(words + as_flags(setting))
    if "length" in setting:
        yield f"length: {quote(setting['length'])}"
    if "capacity" in setting:
        yield summary_of(setting)
    if verdict.witness and verdict.witness["kind"] == "better_solution":
        yield from answers.solution_rows(verdict.witness)
