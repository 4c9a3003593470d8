"""Nodes and edges with attributes, as GML, GraphML, GEXF, DOT, TGF and JSON have them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from mmtool.formats.errors import FormatError, Harmless, Note, excerpt
from mmtool.formats.export import Export
from mmtool.formats.options import Named, as_named
from mmtool.formats.records import Records, distinct_labels
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.jsontext import as_text, loads
from mmtool.formats.text.numbers import is_number
from reductions import coordinates

# Ids must differ. So if both sides use a label, it is written in this attribute instead.
SIDE_LABEL = "side_label"
DRAWN_LABEL = "drawn label"  # the text that an editor shows on an edge, often its number
_SIDES = {"0": True, "1": False, "false": True, "true": False, "0.0": True, "1.0": False}
_MAX_ATTRIBUTES = 50


@dataclass(slots=True)
class Node:
    """A node as the file gives it. `line` is 0 if it is not known.

    `place` holds its x and y, where the format keeps those apart from the attributes.
    """

    id: str
    attributes: dict[str, str]
    line: int = 0
    place: Sequence[object] = ()


@dataclass(slots=True)
class Edge:
    """An edge between two node ids."""

    tail: str
    head: str
    directed: bool
    attributes: dict[str, str]
    line: int = 0


@dataclass
class Document:
    """One graph of a file. `is_screen` says that the y of the nodes' places grows downwards."""

    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)
    label_attribute: str | None = None
    graphs_in_file: int = 1
    is_screen: bool = False

    def records(self, note: Note) -> Records:
        """Return the records of the graph.

        The labels come from `label_attribute` if that tells the nodes apart, and else from the ids.
        """
        ends = self._ends()
        left = self._sides(ends)
        records = Records(self._labels(left, self.label_attribute, note), ends, left=left)
        records.directed = np.array([edge.directed for edge in self.edges], dtype=bool)
        records.weights_optional, records.graphs_in_file = True, self.graphs_in_file
        lines = [edge.line for edge in self.edges]
        used = Counter(name for edge in self.edges for name in edge.attributes)
        for name, _ in used.most_common(_MAX_ATTRIBUTES):
            texts = [edge.attributes.get(name, "").strip() for edge in self.edges]
            records.values[name] = Fields.of(texts, lines)
        records.source, records.sink = self._terminals(records.labels)
        held = Counter(name for node in self.nodes for name in node.attributes)
        limit, lines = names.capacity_among(sorted(held)), [node.line for node in self.nodes]
        for name in filter(None, [*dict(held.most_common(_MAX_ATTRIBUTES)), limit]):
            texts = [node.attributes.get(name, "").strip() for node in self.nodes]
            records.node_values[name] = Fields.of(texts, lines)
        candidates = limit, names.find_word(sorted(held), ("weight",)), names.find(held, ["cost"])
        records.node_numbers = [name for name in candidates if name and self._differs(name, "1")]
        flows = filter(None, (names.find(held, [word]) for word in ("demand", "supply")))
        records.node_numbers += [name for name in flows if self._differs(name, "0")]
        records.coordinates = self._coordinates()
        return records

    def _coordinates(self) -> np.ndarray | None:
        """Return the places from the file's own drawing, or else from the nodes' attributes."""
        drawn = coordinates.held((node.place for node in self.nodes), is_screen=self.is_screen)
        if drawn is not None:
            return drawn
        return coordinates.of_attributes([node.attributes for node in self.nodes])

    def _differs(self, name: str, neutral: str) -> bool:
        """Say whether some node has a number other than the `neutral` one in this attribute."""
        stated = {node.attributes.get(name, "").strip() for node in self.nodes}
        return any(map(is_number, stated - {neutral, f"{neutral}.0"}))

    def _terminals(self, labels: Sequence[str]) -> tuple[Named, Named]:
        """Return the sources and sinks that the graph's attributes name, by label or else id."""
        sources, sinks = self._named("source"), self._named("sink") or self._named("target")
        if not (sources and sinks):
            return None, None
        if not all(terminal in labels for terminal in sources + sinks):
            by_id = dict(zip((node.id for node in self.nodes), labels, strict=True))
            sources, sinks = ([by_id.get(v, v) for v in group] for group in (sources, sinks))
        return as_named(sources), as_named(sinks)

    def _named(self, role: str) -> list[str]:
        if self.attributes.get(role + "s", "").startswith('["'):
            return list(map(as_text, loads(self.attributes[role + "s"].encode())))
        name = names.find(self.attributes, [role])
        return [self.attributes[name]] if name else []

    def _ends(self) -> np.ndarray:
        index: dict[str, int] = {}
        for place, node in enumerate(self.nodes):
            if index.setdefault(node.id, place) != place:
                raise FormatError(f"a second node has the id {excerpt(node.id)}", node.line or None)
        for edge in self.edges:
            for end in (edge.tail, edge.head):
                if end not in index:
                    cause = f"an edge ends at {excerpt(end)}, which is not among the nodes"
                    raise FormatError(cause, edge.line or None)
        pairs = [(index[edge.tail], index[edge.head]) for edge in self.edges]
        return np.array(pairs, dtype=np.int64).reshape(-1, 2)

    def _sides(self, ends: np.ndarray) -> np.ndarray | None:
        """Return the mask of the left side, from networkx's attribute `bipartite`.

        Return None unless every node has that attribute and every edge joins the two sides.
        """
        sides = [_SIDES.get(node.attributes.get("bipartite", "").lower()) for node in self.nodes]
        if not sides or None in sides:
            return None
        left = np.array(sides, dtype=bool)
        return left if (left[ends[:, 0]] != left[ends[:, 1]]).all() else None

    def _labels(self, left: np.ndarray | None, attribute: str | None, note: Note) -> list[str]:
        for name in (SIDE_LABEL, attribute):
            if name is not None and any(name in node.attributes for node in self.nodes):
                labels = [node.attributes.get(name, node.id) for node in self.nodes]
                if distinct_labels(labels, left):
                    return labels
                note(Harmless(f"some nodes share a {name}, so all go by their ids"))
        return [node.id for node in self.nodes]


def nodes_to_write(export: Export) -> Iterator[tuple[str, dict[str, str | int]]]:
    """Yield a distinct name and the attributes for each vertex."""
    shared = export.shares_labels()
    for vertex, label in enumerate(export.labels):
        marks: dict[str, str | int] = {name: on[vertex] for name, on in export.node_marks.items()}
        if export.left is None:
            yield label, marks
        elif shared:
            side = int(not export.left[vertex])
            marks |= {"bipartite": side, SIDE_LABEL: label}
            yield f"{('left', 'right')[side]} {label}", marks
        else:
            yield label, marks | {"bipartite": int(not export.left[vertex])}
