"""Pajek networks (.net) and projects (.paj), one-mode and two-mode.

networkx reads no two-mode files or lists, misreads `*Arcs :2`, and reports no line numbers.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, Harmless, excerpt
from mmtool.formats.export import Export
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, distinct_labels, pick_graph
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.headers import read_comments
from mmtool.formats.text.margins import nonzero
from mmtool.formats.text.numbers import are_numbers
from mmtool.formats.text.rows import Rows, words
from mmtool.formats.text.source import Text
from reductions import coordinates

_EDGE_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_LABEL = re.compile(rb'[ \t]*(?:"([^"\n]*)("?)|(\S*))')
_PLACE = re.compile(rb'[ \t]*+(?:"[^"\n]*"|\S++)[ \t]++(\S++)[ \t]++(\S+)')


@dataclass(frozen=True)
class _Section:
    name: str
    heading: Rows
    body: Rows


def read(text: Text, options: Options) -> Records:
    """Read one network of the file, with all its relations."""
    networks = _networks(words(text.data, comments="%#"))
    if re.search(rb"(?im)^[ \t]*\*vector\b", text.data):
        text.note("ignored the numbers that *Vector gives the vertices")
    vertices, *sections = networks[pick_graph(len(networks), options, text.note)]
    line, counts = vertices.heading.line(0), vertices.heading.row(0)[1:] or [""]
    count = limits.declared_vertices(counts[0], line)
    first_mode = (
        limits.declared(counts[1], "vertices in the first mode", line, count) if counts[1:] else 0
    )
    if not sections and 0 < len(vertices.body) < count:
        raise FormatError(f"the file ends inside the list of {count} vertices", line)
    parts = [_edges(section, count, first_mode) for section in sections]
    ends = np.concatenate([np.zeros((0, 2), np.int64), *(part[0] for part in parts)])
    left = np.arange(count) < first_mode if 0 < first_mode < count else None
    if left is not None and (left[ends[:, 0]] == left[ends[:, 1]]).any():
        text.note("some edges stay within one mode; read as a one-mode network")
        left = None
    records = Records(_labels(vertices.body, count, left, text), ends, left=left)
    records.weights_optional, records.graphs_in_file = True, len(networks)
    records.one_by_default = "weight"
    records.source, records.sink = read_comments(text).terminals_among(records.labels)
    records.coordinates = _coordinates(vertices.body, count, text)
    if parts:
        are_arcs = [not section.name.startswith("edges") for section in sections]
        are_matrices = [section.name == "matrix" for section in sections]
        sizes = [len(part[0]) for part in parts]
        records.directed = np.repeat(are_arcs, sizes)
        records.in_matrix = np.repeat(are_matrices, sizes)
        weights = Fields.joined([part[1] for part in parts])
        if not weights.missing.all():
            records.values["entries" if are_matrices[-1] else "weight"] = weights
    return records


def _networks(rows: Rows) -> list[list[_Section]]:
    """Group the sections, leaving out those of partitions, vectors and the like."""
    starts = np.flatnonzero(rows.starting_with("*")).tolist()
    networks: list[list[_Section]] = []
    inside = True
    for start, stop in zip(starts, [*starts[1:], len(rows)], strict=False):
        name = rows.row(start)[0][1:].lower().partition(":")[0]
        section = _Section(name, rows[start : start + 1], rows[start + 1 : stop])
        if name == "network" or name in _OTHER_OBJECTS:
            inside = name == "network"
        elif inside and name == "vertices":
            networks.append([section])
        elif inside and name in _EDGE_SECTIONS and networks:
            networks[-1].append(section)
        elif inside and name not in ("description", "end"):
            fault = "stands before *Vertices" if name in _EDGE_SECTIONS else "is not supported"
            raise FormatError(f"the section {excerpt('*' + name)} {fault}", rows.line(start))
    return networks


def _edges(section: _Section, count: int, first_mode: int) -> tuple[np.ndarray, Fields]:
    """Return the ends and the weights, which are empty where the file gives none."""
    body = section.body
    if section.name in ("arcs", "edges"):
        weights = body.column(2)
        stops = np.where(are_numbers(weights), weights.stops, weights.starts)  # else a colour
        return body.columns(0, 1).vertices(count).reshape(-1, 2), replace(weights, stops=stops)
    cells, owners, columns = body.cells()
    if section.name != "matrix":
        listed = cells[columns > 0]
        tails = body.column(0).vertices(count)[owners[columns > 0]]
        return np.column_stack([tails, listed.vertices(count)]), replace(
            listed, stops=listed.starts
        )
    height, width = first_mode or count, count - first_mode
    if len(cells) != height * width:
        cause = f"a {height} x {width} matrix has {height * width} entries, not {len(cells)}"
        raise FormatError(cause, section.heading.line(0))
    present = np.flatnonzero(nonzero(cells))
    tails, heads = np.divmod(present, max(width, 1))
    return np.column_stack([tails, heads + first_mode]), cells[present]


def _labels(body: Rows, count: int, left: np.ndarray | None, text: Text) -> Sequence[str]:
    if not len(body):
        return Numbered(count)
    labels, numbers = list(Numbered(count)), body.column(0)
    for row, (vertex, stop) in enumerate(zip(numbers.vertices(count), numbers.stops, strict=True)):
        found = _LABEL.match(text.data, stop)
        if found is None or found[2] == b"":
            raise FormatError("the quote before the label is not closed", body.line(row))
        labels[vertex] = (found[1] or found[3] or b"").decode() or labels[vertex]
    if distinct_labels(labels, left):
        return labels
    text.note(Harmless("some vertices share a label, so all go by their numbers"))
    return Numbered(count)


def _coordinates(body: Rows, count: int, text: Text) -> np.ndarray | None:
    """Return the places of the vertices, if two numbers follow each label.

    Pajek's own places lie in the unit square and have y downwards, so those are flipped.
    """
    if len(body) < count or (body.widths < 4).any():
        return None
    numbers = body.column(0)
    stops = dict(zip(numbers.vertices(count).tolist(), numbers.stops.tolist(), strict=True))
    places = (_PLACE.match(text.data, stops[vertex]) for vertex in range(count))
    points = coordinates.held(found.groups() if found else () for found in places)
    if points is not None and points.min() >= 0 and points.max() <= 1:
        return points * [1, -1]
    return points


def write(export: Export) -> Iterator[str]:
    """Write a network. A two-sided graph has its left side first."""
    if not all(label and not re.search('["\r\n\0\ufeff]', label) for label in export.labels):
        export.labels = export.numbers()
    order, first_mode = np.arange(len(export.labels)), ""
    if export.left is not None:
        order, first_mode = np.argsort(~export.left, kind="stable"), f" {export.left.sum()}"
    yield from export.terminal_comments("%")
    yield f"*Vertices {len(order)}{first_mode}"
    for number, vertex in enumerate(order.tolist(), 1):
        yield f'{number} "{export.labels[vertex]}"'
    yield "*Edges" if export.terminals is None else "*Arcs"
    yield from export.lines([str(place + 1) for place in np.argsort(order).tolist()])
