"""GraphML, streamed through expat. Nested graphs are flattened, and nodes go by their ids.

networkx's reader builds the whole tree, expands entities, turns decimals into floats and reports no
line numbers. Its writer cannot write a decimal digit for digit.
"""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.formats import foreign, limits
from mmtool.formats.errors import FormatError
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import (
    DRAWN_LABEL,
    SIDE_LABEL,
    Document,
    Edge,
    Node,
    nodes_to_write,
)
from mmtool.formats.options import Options
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text import markup
from mmtool.formats.text.markup import can_hold, escaped, required
from mmtool.formats.text.source import Text


class _Collector:
    """Builds documents from expat's events."""

    def __init__(self) -> None:
        self.documents: list[Document] = []
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        # The open elements: each one's tag, its XML attributes, and where its data goes.
        self._open: list[tuple[str, dict[str, str], dict[str, str]]] = []
        self._pieces: list[str] = []
        self._drawn = ""  # the text of yEd's edge label

    def start(self, tag: str, stated: dict[str, str], line: int) -> None:
        limits.check_depth(len(self._open) + 1, line)
        parent, parent_stated, _ = self._open[-1] if self._open else ("", {}, {})
        if not parent and tag != "graphml":
            raise foreign.other_xml(tag, "GraphML", line)
        if tag == "Geometry" and self.documents and self.documents[-1].nodes:
            self.documents[-1].nodes[-1].place = _middle(stated)
        if parent in ("data", "default", "foreign", "drawn"):
            tag = "drawn" if tag == "EdgeLabel" else "foreign"
        data = dict(self._defaults.get(tag, {}))
        if tag == "key":
            key = required(tag, stated, "id", line)
            self._names[key] = stated.get("attr.name", key)
        elif tag == "graph" and parent == "graphml":
            self.documents.append(Document(attributes=data, is_screen=True))
        elif tag in ("node", "edge") and (parent != "graph" or not self.documents):
            raise FormatError(f"this {tag} stands outside a graph", line)
        elif tag == "node":
            self.documents[-1].nodes.append(Node(required(tag, stated, "id", line), data, line))
        elif tag == "edge":
            tail, head = (required(tag, stated, end, line) for end in ("source", "target"))
            default = "true" if parent_stated.get("edgedefault") == "directed" else "false"
            directed = stated.get("directed", default).lower() in ("true", "1")
            self.documents[-1].edges.append(Edge(tail, head, directed, data, line))
        elif tag == "hyperedge":
            raise FormatError("hyperedges are not supported", line)
        self._open.append((tag, stated, data))
        self._pieces = []

    def end(self) -> None:
        tag, stated, _ = self._open.pop()
        if tag == "data":
            key = stated.get("key", "")
            self._open[-1][2][self._names.get(key, key)] = "".join(self._pieces)
        elif tag == "drawn" and self.documents and self.documents[-1].edges:
            self.documents[-1].edges[-1].attributes.setdefault(DRAWN_LABEL, self._drawn)
            self._drawn = ""
        elif tag == "default" and self._open[-1][0] == "key":
            key_stated = self._open[-1][1]
            for owner, defaults in self._defaults.items():
                if key_stated.get("for", "all") in (owner, "all"):
                    defaults[self._names[key_stated["id"]]] = "".join(self._pieces)

    def characters(self, piece: str) -> None:
        if self._open[-1][0] in ("data", "default"):
            self._pieces.append(piece)
        elif self._open[-1][0] == "drawn":
            self._drawn += piece


def _middle(box: dict[str, str]) -> list[float]:
    """yEd gives a corner of each node, and its size."""
    try:
        sides = ("x", "width"), ("y", "height")
        return [float(box[start]) + float(box.get(size, 0)) / 2 for start, size in sides]
    except (KeyError, ValueError):
        return []


def read(text: Text, options: Options) -> Records:
    """Read one graph of the file."""
    return document(text, options).records(text.note)


def document(text: Text, options: Options) -> Document:
    """Parse one graph of the file."""
    collector = _Collector()
    markup.parse(text.data, collector.start, collector.end, collector.characters)
    documents = collector.documents
    found = documents[pick_graph(len(documents), options, text.note)]
    found.graphs_in_file = len(documents)
    return found


def _data(attributes: dict[str, str | int]) -> str:
    return "".join(
        f'<data key="{key}">{escaped(value)}</data>' for key, value in attributes.items()
    )


def write(export: Export) -> Iterator[str]:
    """Write GraphML."""
    export.values = [value.replace("inf", "INF") for value in export.values]  # as XML spells it
    if not all(map(can_hold, export.labels)):
        export.labels = export.numbers()
    terminals = export.terminal_attributes()
    facts, columns = export.facts | terminals, export.edge_columns()
    keys = [(name, "graph", "string") for name in facts]
    keys += [(name, "node", "int") for name in export.node_marks]
    if export.left is not None:
        keys += [("bipartite", "node", "int"), (SIDE_LABEL, "node", "string")]
    for name, column in columns.items():
        letters = "".join(column)
        number_type = "double" if "." in letters or "INF" in letters else "long"
        keys.append((name, "edge", "string" if "/" in letters else number_type))
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for name, owner, kind in keys:
        yield f'  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
    direction = "directed" if terminals else "undirected"
    yield f'  <graph edgedefault="{direction}">{_data({**facts})}'
    ids = []
    for name, attributes in nodes_to_write(export):
        ids.append(escaped(name))
        yield f'    <node id="{ids[-1]}">{_data(attributes)}</node>'
    for edge, (tail, head) in enumerate(export.ends.tolist()):
        value = _data({name: column[edge] for name, column in columns.items()})
        yield f'    <edge source="{ids[tail]}" target="{ids[head]}">{value}</edge>'
    yield "  </graph>"
    yield "</graphml>"
