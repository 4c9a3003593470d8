"""A result object as JSON, CSV, a marked graph or plain lines. `read_claim` reads each back."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from mmtool.comparison import comparison_facts
from mmtool.formats import capacities
from mmtool.formats.catalogue import NEVER_PLAIN_LINES
from mmtool.formats.errors import FormatError, counted, excerpt
from mmtool.formats.graphs.delimited import DELIMITERS, cells
from mmtool.formats.options import Options, each
from mmtool.formats.records import Numbered
from mmtool.formats.solutions import marked
from mmtool.formats.solutions.recorded import READING, as_flags
from mmtool.formats.text import markup
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.quoting import are_plain, quote
from mmtool.formats.text.source import format_suffix
from mmtool.result import Result, content_of, label_texts
from mmtool.table import Table
from reductions import Graph, Network
from reductions.aliases import JsonObject
from reductions.exact import spell, to_fraction
from reductions.names import TRAITS

_CUT_ARCS_SHOWN = 5
_HEADERS = {
    "flow": ["tail", "head", "amount"],
    "matching": ["source", "target"],
    "edges": ["source", "target"],
    "vertices": ["vertex"],
}


def stored(result: Result, options: Options, no_return: bool = False) -> JsonObject:
    """Return the result object, with the flags that define its problem.

    Its long parts are each a `Table`, which the writers here and `dumps` take.
    """
    content = content_of(result)
    if content["problem"] == "flow":
        content["no_return"] = no_return
    elif "flow" not in content:
        content["two_sided"] = options.two_sided
    given = {key: getattr(options, key) for key in ("column", *READING)}
    given["capacities_from"] = options.capacity and options.capacity.origin
    given["unit"] = options.unit or None
    return content | {key: value for key, value in given.items() if value is not None}


def check_suffix(path: str) -> None:
    """Refuse an extension, such as .png, whose programs could not open plain lines."""
    if (suffix := format_suffix(path)) in NEVER_PLAIN_LINES:
        raise FormatError(
            f"an answer is .json, .csv, .tsv, .graphml, .gml or plain lines, "
            f"not {suffix}; --plot draws a picture"
        )


def check_labels(path: str, labels: Sequence[Hashable]) -> None:
    """Refuse, before a solve, a file that could not hold its answer."""
    suffix = format_suffix(path)
    if isinstance(labels, Numbered):
        return
    if suffix in (*DELIMITERS, ".graphml") and are_plain(list(map(str, labels))):
        return
    if suffix in DELIMITERS:
        cells(list(map(str, labels)))
    elif suffix == ".graphml":
        for label in map(str, labels):
            if not markup.can_hold(label):
                raise FormatError(f"XML cannot hold the label {excerpt(label)}; use .gml or .json")


def result_lines(result: Result, path: str, format: str | None) -> Iterator[str]:
    """Yield the lines of a file for a result of the library, which knows no reading flags."""
    if format is not None:
        raise FormatError("a result's format is that of the extension")
    instance, text = result.instance, label_texts(result.instance.labels)
    if not isinstance(instance.labels, Numbered):
        instance = replace(instance, labels=list(map(text, instance.labels)))
    check_suffix(path)
    check_labels(path, instance.labels)
    two_sided = isinstance(instance, Graph) and instance.left is not None
    content = stored(result, Options(two_sided=two_sided), getattr(result, "no_return", False))
    return solution_lines(content, instance, path)


def solution_lines(result: JsonObject, instance: Graph | Network, path: str) -> Iterator[str]:
    """Yield the lines of the file, in the form that its extension selects."""
    suffix, rows = format_suffix(path), rows_of(result)
    if suffix in (".json", ".jsonl"):
        yield dumps(result)
    elif suffix in marked.SUFFIXES:
        yield from marked.write(result, instance, suffix)
    elif suffix in DELIMITERS:
        yield DELIMITERS[suffix].join(_HEADERS[rows_key(result)])
        yield from row_lines(rows, DELIMITERS[suffix])
    else:
        yield from (f"# {line}" for line in summary_lines(result))
        yield from (f"# {line}" for line in capacities.statement_lines(result))
        yield from map(path_line, result["paths"]) if "paths" in result else row_lines(rows)


def rows_key(result: JsonObject) -> str:
    """Return the key that holds the rows of the solution."""
    return next(key for key in _HEADERS if key in result)


def rows_of(result: JsonObject) -> list[list[Any]] | Table:
    """Return the solution as rows; a vertex makes a row of its own."""
    key = rows_key(result)
    return [[vertex] for vertex in result[key]] if key == "vertices" else result[key]


def problem_name(problem: str) -> str:
    """Return the problem's name in full."""
    title = TRAITS[problem].title
    return f"{title} (maximal, not maximum)" if "maximal" in title else title


def path_line(path: JsonObject) -> str:
    """Return `path: s -> a -> t amount`."""
    return f"path: {' -> '.join(map(quote, path['nodes']))} {spell(path['amount'])}"


def row_lines(rows: list[list[Any]] | Table, delimiter: str = " ") -> Iterator[str]:
    """Yield `v`, `u v` or `tail head amount` for each row; with another delimiter, as cells."""

    def quoted(labels: list[str]) -> list[str]:
        if are_plain(labels):
            return labels
        return list(map(quote, labels)) if delimiter == " " else cells(labels)

    if isinstance(rows, Table):
        return rows.lines(quoted, spell, delimiter)
    return (delimiter.join([*quoted(row[:2]), *map(spell, row[2:])]) for row in rows)


def summary_lines(result: JsonObject) -> Iterator[str]:
    """Yield the `key: value` lines that stand above a solution."""
    problem, size = result["problem"], result["instance"]
    yield f"problem: {problem_name('b-matching' if 'capacity' in result else problem)}"
    if "flow" in result:
        yield f"instance: {counted(size['nodes'], 'node')}, {counted(size['edges'], 'arc')}"
        yield from (
            f"{role}: {quote(v)}" for role in ("source", "sink") for v in each(result[role])
        )
    else:
        vertices = counted(size["nodes"], "vertex", "vertices")
        yield f"instance: {vertices}, {counted(size['edges'], 'edge')}"
    if flags := as_flags(result):
        yield "options: " + " ".join(flags)
    if "column" in result:
        yield f"column: {quote(result['column'])}"
    if "length" in result:
        yield f"length: {quote(result['length'])}"
    if "capacity" in result:
        yield capacities.summary_of(result)
    yield f"value: {spell(result['value'])}"
    yield f"status: {_status(result)}"
    if result["status"] != "optimal":
        bound = TRAITS[problem].bound
        yield f"{bound.replace('_', ' ')}: {spell(result[bound])}"
    if result.get("maximal") is False:
        yield "maximality: only blocking (no path can be added, but a u-flow may lie above it)"
    if result.get("maximum_flow") is not None:
        yield f"maximum flow: {spell(result['maximum_flow'])}"
    if "typical" in result:
        yield from (f"{key}: {text}" for key, text in comparison_facts(result).items())
    if result.get("cut"):
        shown = [" -> ".join(map(quote, arc)) for arc in result["cut"][:_CUT_ARCS_SHOWN]]
        more = ["..."] if len(result["cut"]) > _CUT_ARCS_SHOWN else []
        yield f"saturated cut: {counted(len(result['cut']), 'arc')} ({', '.join(shown + more)})"
    yield f"time: {result['seconds']:.2f} s ({result['method']})"


def _status(result: JsonObject) -> str:
    if result["status"] == "optimal":
        return "optimal (proven)"
    traits = TRAITS[result["problem"]]
    gap = abs(to_fraction(result["value"]) - to_fraction(result[traits.bound]))
    side = "below the maximum" if traits.maximised else "above the minimum"
    return f"feasible (verified; at most {spell(gap)} {side})"
