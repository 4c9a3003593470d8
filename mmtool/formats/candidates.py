"""The edges or arcs that `whatif --add` may add to an instance."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mmtool.formats.columns import certain_column, reverse_column
from mmtool.formats.detection.parts import open_beside
from mmtool.formats.errors import FormatError, Note, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.ends import layout
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import are_unlimited, is_value, to_exact
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Path
from mmtool.result import label_texts
from reductions.errors import InputError
from reductions.exact import Exact, integer_array
from reductions.forward import COUNTED, Closing
from reductions.problems.capacities import vertices_by_label
from reductions.problems.graph import Graph, type_hint
from reductions.problems.network import Network


class Candidate(NamedTuple):
    """An edge or arc that may be added.

    `number` is its weight or capacity, and `length` is needed for forward traffic. `line` is its
    line in the file, if it comes from one.
    """

    tail: Hashable
    head: Hashable
    number: Any = None
    length: Any = None
    line: int | None = None


def from_items(items: Iterable[Any]) -> list[Candidate]:
    """Take a caller's pairs, or longer tuples. A third item may be a dict, as in networkx."""
    if not isinstance(items, Iterable):
        raise InputError(f"add takes edges or the name of a file, not {type(items).__name__}")
    found = []
    for item in items:
        fields = list(item) if isinstance(item, Iterable) else []
        if len(fields) == 3 and isinstance(data := fields[2], Mapping):
            fields[2:] = data.get("capacity", data.get("weight")), data.get("length")
        if not 2 <= len(fields) <= 4 or not all(isinstance(end, Hashable) for end in fields[:2]):
            raise InputError(f"a candidate is (u, v) or (u, v, number), not {item!r}")
        found.append(Candidate(*fields))
    return found


def from_file(
    path: Path, instance: Graph | Network, options: Options, note: Note
) -> list[Candidate]:
    """Read lines of `u v [number [length]]`. A header is read as the instance's own would be."""
    rows = table_rows(open_beside(path, options.encoding, note, "candidates"))
    spelled = label_texts(instance.labels)
    own, places = {spelled(label): label for label in instance.labels}, [0, 1, 2, 3]
    header = rows.row(0) if len(rows) > 1 else []
    if len(header) > 1 and not any(name in own or is_value(name) for name in header):
        note(f"took line {rows.line(0)}, {rows.shown(0)}, as column names")
        rows = rows[1:]
        rows.refuse(rows.widths > len(header), "{} has more fields than the header")
        places = _named_columns(header, rows, instance, options, note)
    else:
        rows.refuse(rows.widths > 4, "expected 'u v', and at most two numbers, not {}")
    rows.refuse(rows.widths <= max(places[:2]), "a candidate needs two ends, but this line is {}")
    tails, heads = (
        [own.get(label, label) for label in rows.column(end).texts()] for end in places[:2]
    )
    numbers = [1] * len(rows) if options.unit else _numbers(rows.column(places[2]))
    lengths, lines = _numbers(rows.column(places[3])), rows.column(0).all_lines().tolist()
    return list(map(Candidate, tails, heads, numbers, lengths, lines))


def _named_columns(
    header: list[str], rows: Rows, instance: Graph | Network, options: Options, note: Note
) -> list[int]:
    """Return the columns of the tail, the head, the number and the length.

    A column that the file lacks gets the index `len(header)`, where every row is empty.
    """
    ends = layout(header, rows, options, note)[1]
    columns = {name: rows.column(place) for place, name in enumerate(header) if place not in ends}
    forward = instance.forward if isinstance(instance, Network) else None
    length, number = forward and names.find(columns, [names.normal(forward)]), None
    records = Records(
        [], np.zeros((0, 2)), {name: own for name, own in columns.items() if name != length}
    )
    if isinstance(instance, Network) or instance.weights is not None:
        what = "capacity" if isinstance(instance, Network) else "weight"
        number = certain_column(records, options, what)
        if number and names.normal(number) != what and options.column is None:
            note(f"took each {what} from {excerpt(number)}")
    if number and isinstance(instance, Network) and (back := reverse_column(records, number)):
        raise FormatError(f"a candidate is one arc, so give {excerpt(back)} a row of its own")
    return [*ends, *(header.index(name) if name else len(header) for name in (number, length))]


def _numbers(fields: Fields) -> list[Any]:
    found, is_unlimited = np.full(len(fields), None), are_unlimited(fields)
    is_given = ~fields.missing & ~is_unlimited
    found[is_given], found[is_unlimited] = to_exact(fields[is_given], "number").numbers(), math.inf
    return found.tolist()


def with_candidates(instance: Graph | Network, candidates: list[Candidate]) -> Graph | Network:
    """Return the instance with all the candidates after its own edges or arcs."""
    if not candidates:
        raise FormatError("there is no candidate to add")
    if isinstance(instance, Graph):
        return _graph_with(instance, candidates)
    return _network_with(instance, candidates)


def _graph_with(graph: Graph, candidates: list[Candidate]) -> Graph:
    named, taken, ends = vertices_by_label(graph), set(map(frozenset, graph.edges.tolist())), []
    for candidate in candidates:
        firsts, seconds = _looked_up(candidate, named)
        pairs = [pair for u in firsts for v in seconds for pair in ((u, v), (v, u)) if u != v]
        if graph.left is not None:
            pairs = [(u, v) for u, v in pairs if graph.left[u] and not graph.left[v]]
        if not pairs:
            raise _fault(candidate, "is a loop, or stays on one side")
        if frozenset(pairs[0]) in taken:
            raise _fault(candidate, "is an edge already, or is listed twice")
        taken.add(frozenset(pairs[0]))
        ends.append(pairs[0])
    weights = graph.weights
    if weights is not None:
        weights = _joined(weights, candidates, [one.number for one in candidates], "weight")
    return replace(graph, edges=np.vstack([graph.edges, ends]), weights=weights)


def _network_with(network: Network, candidates: list[Candidate]) -> Network:
    """Return the network with the candidates as further arcs.

    A candidate without a capacity gets 1, but only if the least positive capacity in the network is
    1, or there is none.
    """
    named = {label: [node] for node, label in enumerate(network.labels)}
    ends = [[nodes[0] for nodes in _looked_up(candidate, named)] for candidate in candidates]
    closing = network.lengths if isinstance(network.lengths, Closing) else None
    own = network.capacities if closing is None else closing.capacities
    usual = 1 if min(own.units[own.units > 0], default=own.scale) == own.scale else None
    is_unlimited = [candidate.number == math.inf for candidate in candidates]
    numbers = [
        usual if one.number is None else 0 if one.number == math.inf else one.number
        for one in candidates
    ]
    capacities = _joined(own, candidates, numbers, "capacity")
    unlimited = np.append(replace(network, capacities=own).is_unlimited, is_unlimited)
    arcs, terminals = np.vstack([network.stated_arcs, ends]), (network.sources, network.sinks)
    whole = Network.of(network.labels, arcs, capacities, *terminals, unlimited=unlimited)
    if closing is None:
        return whole
    stated = [1 if closing.name == COUNTED else one.length for one in candidates]
    lengths = _joined(closing.lengths, candidates, stated, "length")
    closing = replace(closing, lengths=lengths, capacities=whole.capacities)
    return replace(whole, forward=network.forward, lengths=closing)


def _looked_up(candidate: Candidate, named: dict[Hashable, list[int]]) -> list[list[int]]:
    for label in candidate[:2]:
        if label not in named:
            raise _fault(candidate, f"ends at {label!r}, which is unknown{type_hint(label, named)}")
    return [named[label] for label in candidate[:2]]


def _joined(own: Exact, candidates: list[Candidate], numbers: list[Any], what: str) -> Exact:
    """Return the numbers `own` followed by the candidates' numbers, over a common denominator."""
    for candidate, number in zip(candidates, numbers, strict=True):
        try:
            is_negative = Exact.of([number]).units[0] < 0
        except InputError as error:
            raise _fault(
                candidate, f"has no {what}" if number is None else f"has a bad {what}: {error}"
            ) from None
        if is_negative and what != "weight":
            raise _fault(candidate, f"has a negative {what}")
    new = Exact.of(numbers)
    scale = math.lcm(own.scale, new.scale)
    units = integer_array([*own.on_scale(scale).tolist(), *new.on_scale(scale).tolist()])
    return Exact(units, scale, new.kind if own.kind is int else own.kind)


def _fault(candidate: Candidate, cause: str) -> FormatError:
    return FormatError(f"the candidate {candidate.tail} {candidate.head} {cause}", candidate.line)
