"""A claimed solution, and the JSON form of one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from mmtool.formats.capacities import Stated, from_record
from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Named, as_named
from mmtool.formats.text import names
from mmtool.formats.text.jsontext import as_text, dumps, loads
from mmtool.formats.text.numbers import parse_amount
from reductions.aliases import JsonObject
from reductions.names import SOLVABLE, TRAITS

Amount = int | Decimal | Fraction
Label = Any  # text as it is read, and any hashable once relabelled
Row = tuple[str, str] | tuple[str, str, Amount]

# The options of a run that its result records, so that `verify` checks the same problem.
SWITCHES = ("weighted", "two_sided", "no_return", "unit", "forward")


@dataclass
class Claim:
    """What a solution file says. Nothing in it is trusted.

    The rows are all pairs or all triples. `problem` is None unless the file states it.
    `paths` are those of a u-flow, and `vertices` is None unless the file lists vertices.
    """

    rows: list[Row] = field(default_factory=list)
    problem: str | None = None
    value: Amount | None = None
    lower_bound: Amount | None = None
    source: Named = None
    sink: Named = None
    column: str | None = None
    length: str | None = None
    capacity: Stated | None = None
    switches: set[str] = field(default_factory=set)
    paths: list[tuple[list[str], Amount]] = field(default_factory=list)
    vertices: list[str] | None = None

    @property
    def has_amounts(self) -> bool:
        """Whether the rows carry a third number."""
        return bool(self.rows) and len(self.rows[0]) == 3

    def relabelled(self, own: Mapping[str, Label]) -> Claim:
        """Return the claim with an instance's own labels, where `own` has one for the text."""

        def label(text: Label) -> Label:
            return list(map(label, text)) if isinstance(text, list) else own.get(text, text)

        return replace(
            self,
            rows=[(label(row[0]), label(row[1]), *row[2:]) for row in self.rows],
            source=label(self.source),
            sink=label(self.sink),
            paths=[(list(map(label, nodes)), amount) for nodes, amount in self.paths],
            vertices=self.vertices and list(map(label, self.vertices)),
        )


def from_json(data: bytes, wanted: str | None = None) -> Claim:
    """Read a result object, an array of rows or vertices, a networkx flow dict or dict of mates."""
    content = _result_for(loads(data), wanted)
    of_vertices = wanted is not None and TRAITS[wanted].solution == "vertices"
    stated = content if isinstance(content, dict) else {}
    key = names.find(
        stated, ("matching", "flow", "solution", "edges", "pairs", "paths", "vertices")
    )
    if key is None or isinstance(stated[key], str | None):
        if "format_version" in stated or "problem" in stated:
            raise FormatError('the result has no "matching", "flow", "edges" or "vertices"')
        return Claim(vertices=_vertices(content)) if of_vertices else Claim(_rows(content))
    if "nodes" in stated or {"vertices", "edges"} <= stated.keys():
        raise FormatError("this is a graph, not a solution; the instance comes first")
    if stated.get("format_version", "1") not in ("1", "1.0"):
        raise FormatError(f"format_version {as_text(stated['format_version'])} is not supported")
    problem = stated.get("problem", key if key in ("matching", "flow") else None)
    if problem not in (None, *SOLVABLE):
        raise FormatError(f"unknown problem {excerpt(as_text(problem))}")
    claim = Claim(problem=problem)
    if key.lower() == "vertices" or (of_vertices and key.lower() == "solution"):
        claim.vertices = _vertices(stated[key])
    elif key.lower() != "paths":
        claim.rows = _rows(stated[key])
    if (listed := names.find(stated, ("paths",))) is not None:
        claim.paths, claim.problem = paths_from_json(stated[listed]), "uflow"
    for name in ("value", "lower_bound"):
        if stated.get(name) is not None:
            setattr(claim, name, parse_amount(as_text(stated[name]), name, None))
    for name in ("source", "sink", "column", "length"):
        if name in ("source", "sink") and isinstance(stated.get(name), list):
            setattr(claim, name, as_named(map(as_text, stated[name])))
        elif stated.get(name) is not None:
            setattr(claim, name, as_text(stated[name]))
    claim.capacity = from_record(stated)
    claim.switches = {name for name in SWITCHES if stated.get(name) is True}
    return claim


def _result_for(content: object, problem: str | None) -> object:
    """Return the result for this problem from a sweep's row with several, or else the content."""
    results = content.get("results") if isinstance(content, dict) else None
    if not isinstance(results, dict) or len(results) < 2:
        return content
    for result in results.values():
        if isinstance(result, dict) and result.get("problem") == problem:
            return result
    raise FormatError(f"the row has results for {', '.join(results)}; --problem chooses one")


def _rows(content: object) -> list[Row]:
    items = _flattened(content) if isinstance(content, dict) else content
    if not isinstance(items, list):
        raise FormatError("expected a list of [u, v] or [tail, head, amount]")
    rows: list[Row] = []
    for number, item in enumerate(items, 1):
        item = _in_order(item) if isinstance(item, dict) else item
        if not isinstance(item, list) or len(item) not in (2, 3) or None in item:
            shown = excerpt(dumps(item))
            raise FormatError(f"row {number}, {shown}, is not [u, v] or [tail, head, amount]")
        if rows and len(item) != len(rows[0]):
            raise FormatError(f"row {number} has {len(item)} items, and row 1 has {len(rows[0])}")
        tail, head, *amount = map(as_text, item)
        if amount:
            rows.append((tail, head, parse_amount(amount[0], f"amount in row {number},", None)))
        else:
            rows.append((tail, head))
    return rows


def _vertices(content: object) -> list[str]:
    if not isinstance(content, list) or not all(isinstance(item, str) for item in content):
        raise FormatError("expected a list of vertices")
    return list(map(as_text, content))


def paths_from_json(content: object) -> list[tuple[list[str], Amount]]:
    """Read a list of [nodes, amount], or of objects with those keys."""
    paths = []
    for number, item in enumerate(content if isinstance(content, list) else [content], 1):
        pair = [item.get("nodes"), item.get("amount")] if isinstance(item, dict) else item
        if not (isinstance(pair, list) and len(pair) == 2 and isinstance(pair[0], list)):
            raise FormatError(f"path {number}, {excerpt(dumps(item))}, is not [nodes, amount]")
        amount = parse_amount(as_text(pair[1]), f"amount of path {number},", None)
        paths.append((list(map(as_text, pair[0])), amount))
    return paths


def _in_order(item: JsonObject) -> list[Any] | None:
    keys = list(item)
    places, amount = names.end_columns(keys), names.find(keys, names.AMOUNT + names.WEIGHT)
    if places is None:
        return None
    return [item[keys[place]] for place in places] + ([item[amount]] if amount else [])


def _flattened(nested: JsonObject) -> list[list[Any]]:
    rows: list[list[Any]] = []
    listed: set[tuple[str, str]] = set()
    for tail, heads in nested.items():
        if isinstance(heads, dict):
            for head, amount in heads.items():
                amounts = amount.values() if isinstance(amount, dict) else [amount]
                rows += [[tail, head, one] for one in amounts]
        elif (as_text(heads), tail) not in listed:  # mates are given from both ends
            listed.add((tail, as_text(heads)))
            rows.append([tail, heads])
    return rows
