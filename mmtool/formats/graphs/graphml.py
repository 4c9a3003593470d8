"""GraphML, streamed through expat. Nested graphs are flattened, and nodes go by their ids.

networkx's reader builds the whole tree, expands entities, turns decimals into floats and reports no
line numbers. Its writer cannot write a decimal digit for digit.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape
from xml.parsers import expat

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import SIDE_LABEL, Document, Edge, Node, nodes_to_write
from mmtool.formats.options import Options
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text.source import Text

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class _Collector:
    """Builds documents from expat's events."""

    def __init__(self) -> None:
        self.documents: list[Document] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.EntityDeclHandler = self._entity
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        # The open elements: each one's tag, its XML attributes, and where its data goes.
        self._open: list[tuple[str, dict[str, str], dict[str, str]]] = []
        self._pieces: list[str] = []

    def _start(self, name: str, stated: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self.parser.CurrentLineNumber
        limits.check_depth(len(self._open) + 1, line)
        parent, parent_stated, _ = self._open[-1] if self._open else ("", {}, {})
        if not parent and tag != "graphml":
            raise FormatError(f"this is XML, but {excerpt(tag)} is not GraphML", line)
        if parent in ("data", "default", "foreign"):
            tag = "foreign"
        data = dict(self._defaults.get(tag, {}))
        if tag == "key":
            key = self._required(tag, stated, "id")
            self._names[key] = stated.get("attr.name", key)
        elif tag == "graph" and parent == "graphml":
            self.documents.append(Document(attributes=data))
        elif tag in ("node", "edge") and (parent != "graph" or not self.documents):
            raise FormatError(f"this {tag} stands outside a graph", line)
        elif tag == "node":
            self.documents[-1].nodes.append(Node(self._required(tag, stated, "id"), data, line))
        elif tag == "edge":
            tail, head = (self._required(tag, stated, end) for end in ("source", "target"))
            default = "true" if parent_stated.get("edgedefault") == "directed" else "false"
            directed = stated.get("directed", default).lower() in ("true", "1")
            self.documents[-1].edges.append(Edge(tail, head, directed, data, line))
        elif tag == "hyperedge":
            raise FormatError("hyperedges are not supported", line)
        self._open.append((tag, stated, data))
        self._pieces = []

    def _end(self, name: str) -> None:
        tag, stated, _ = self._open.pop()
        if tag == "data":
            key = stated.get("key", "")
            self._open[-1][2][self._names.get(key, key)] = "".join(self._pieces)
        elif tag == "default" and self._open[-1][0] == "key":
            key_stated = self._open[-1][1]
            for owner, defaults in self._defaults.items():
                if key_stated.get("for", "all") in (owner, "all"):
                    defaults[self._names[key_stated["id"]]] = "".join(self._pieces)

    def _characters(self, piece: str) -> None:
        if self._open[-1][0] in ("data", "default"):
            self._pieces.append(piece)

    def _entity(self, *declaration: object) -> None:
        raise FormatError("XML entities are not allowed", self.parser.CurrentLineNumber)

    def _required(self, tag: str, stated: dict[str, str], name: str) -> str:
        if name not in stated:
            raise FormatError(f"this {tag} has no {name}", self.parser.CurrentLineNumber)
        return stated[name]


def read(text: Text, options: Options) -> Records:
    """Read one graph of the file."""
    return document(text, options).records(text.note)


def document(text: Text, options: Options) -> Document:
    """Parse one graph of the file."""
    collector = _Collector()
    # XML allows nothing before its declaration, which has served to decode the file.
    data = re.sub(rb"\A(\s*)<\?xml[^>\n]*\?>", rb"\1", text.data, count=1)
    try:
        collector.parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        raise FormatError(cause, error.lineno) from None
    documents = collector.documents
    found = documents[pick_graph(len(documents), options, text.note)]
    found.graphs_in_file = len(documents)
    return found


def can_hold(label: str) -> bool:
    """XML cannot hold most control characters."""
    return not _NOT_XML.search(label)


def _escaped(value: str | int) -> str:
    return re.sub("[\t\n\r\x7f-\x9f\ufeff]", lambda c: f"&#{ord(c[0])};", escape(str(value)))


def _data(attributes: dict[str, str | int]) -> str:
    return "".join(
        f'<data key="{key}">{_escaped(value)}</data>' for key, value in attributes.items()
    )


def write(export: Export) -> Iterator[str]:
    """Write GraphML."""
    if not all(map(can_hold, export.labels)):
        export.labels = export.numbers()
    terminals = export.terminal_labels()
    facts, columns = export.facts | terminals, export.edge_columns()
    keys = [(name, "graph", "string") for name in facts]
    keys += [(name, "node", "int") for name in export.node_marks]
    if export.left is not None:
        keys += [("bipartite", "node", "int"), (SIDE_LABEL, "node", "string")]
    for name, column in columns.items():
        letters = "".join(column)
        kind = "string" if "/" in letters else "double" if "." in letters else "long"
        keys.append((name, "edge", kind))
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for name, owner, kind in keys:
        yield f'  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
    direction = "directed" if terminals else "undirected"
    yield f'  <graph edgedefault="{direction}">{_data({**facts})}'
    ids = []
    for name, attributes in nodes_to_write(export):
        ids.append(_escaped(name))
        yield f'    <node id="{ids[-1]}">{_data(attributes)}</node>'
    for edge, (tail, head) in enumerate(export.ends.tolist()):
        value = _data({name: column[edge] for name, column in columns.items()})
        yield f'    <edge source="{ids[tail]}" target="{ids[head]}">{value}</edge>'
    yield "  </graph>"
    yield "</graphml>"
