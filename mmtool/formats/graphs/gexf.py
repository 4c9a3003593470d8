"""Gephi's GEXF. Nested nodes are flattened, and all times of a dynamic graph count together.

networkx's reader is not used, for the reasons given in `graphml.py`. GEXF has no attributes of the
whole graph, so a network's terminals carry the node attribute `terminal`.
"""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.formats import foreign, limits
from mmtool.formats.errors import FormatError, Harmless, excerpt
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import SIDE_LABEL, Document, Edge, Node, nodes_to_write
from mmtool.formats.options import Options, as_named
from mmtool.formats.records import Records
from mmtool.formats.text import markup
from mmtool.formats.text.markup import escaped, required
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.source import Text

# These elements are read, or only describe the file or its drawing.
_KNOWN = {"gexf", "graph", "nodes", "node", "edges", "edge", "attributes", "attribute", "default"}
_KNOWN |= {"options", "attvalues", "attvalue", "meta", "creator", "description", "keywords"}
_KNOWN |= {"position", "color", "size", "shape", "thickness", "spells", "slices", "parents"}
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


class _Collector:
    """Builds the document from the XML's events."""

    def __init__(self) -> None:
        self.document = Document(label_attribute="label")
        self._direction, self._class, self._key = "undirected", "node", ""
        self._titles: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._open: list[str] = []
        self._owners: list[tuple[str, dict[str, str]]] = []  # the open nodes and edges
        self._given: set[str] = set()  # the attributes that the current edge has stated
        self.remarks: dict[str, None] = {}
        self.objection: FormatError | None = None

    def start(self, tag: str, stated: dict[str, str], line: int) -> None:
        if not self._open and tag != "gexf":
            raise foreign.other_xml(tag, "GEXF", line)
        self._open.append(tag)
        limits.check_depth(len(self._open), line)
        self._remark(tag, stated, line)
        if tag == "graph":
            self._direction = stated.get("defaultedgetype", "undirected")
        elif tag == "attributes":
            self._class = stated.get("class", "node")
        elif tag == "attribute":
            key = required(tag, stated, "id", line)
            self._key = self._titles[self._class, key] = stated.get("title", key)
        elif tag in ("node", "edge"):
            self._add(tag, stated, line)
        elif tag == "position" and self.document.nodes:
            self.document.nodes[-1].place = stated.get("x"), stated.get("y")
        elif tag == "attvalue" and self._owners:
            self._set(stated, required(tag, stated, "value", line), line)

    def _remark(self, tag: str, stated: dict[str, str], line: int) -> None:
        """Note what the graph leaves out of an element, or refuse the element."""
        if tag == "hyperedge":
            raise FormatError("the graph has hyperedges, which mmtool does not read", line)
        if tag in ("node", "edge", "spell", "slice") and not _TIMES.isdisjoint(stated):
            self.remarks["the graph changes over time; took all its times together"] = None
        if tag == "parent" or (tag == "node" and ("pid" in stated or self._owners)):
            self.remarks["the hierarchy of the nodes makes no edges"] = None
        elif tag not in _KNOWN and tag not in ("spell", "slice") and len(self.remarks) < 5:
            self.remarks[Harmless(f"ignored the element {excerpt(tag)}")] = None

    def _set(self, stated: dict[str, str], value: str, line: int) -> None:
        owner, attributes = self._owners[-1]
        key = stated.get("for", stated.get("id", ""))
        title = self._titles.get((owner, key), key)
        changes = owner == "edge" and title in self._given and attributes.get(title) != value
        if changes and is_number(value) and self.objection is None:
            cause = f"an edge's {excerpt(title)} changes over time; export one moment"
            self.objection = FormatError(cause, line)
        self._given.add(title)
        attributes[title] = value

    def _add(self, tag: str, stated: dict[str, str], line: int) -> None:
        attributes = self._defaults[tag].copy()
        for name in ("label", "weight"):
            if name in stated:
                attributes[name] = stated[name]
        self._owners.append((tag, attributes))
        self._given.clear()
        if tag == "node":
            self.document.nodes.append(Node(required(tag, stated, "id", line), attributes, line))
        else:
            tail, head = (required(tag, stated, end, line) for end in ("source", "target"))
            directed = stated.get("type", self._direction) == "directed"
            self.document.edges.append(Edge(tail, head, directed, attributes, line))

    def end(self) -> None:
        if self._open.pop() in ("node", "edge"):
            self._owners.pop()

    def characters(self, piece: str) -> None:
        if self._open[-1] == "default" and self._class in self._defaults:
            defaults = self._defaults[self._class]
            defaults[self._key] = defaults.get(self._key, "") + piece


def read(text: Text, options: Options) -> Records:
    """Read the graph. Nodes go by their labels, if those differ."""
    collector = _Collector()
    markup.parse(text.data, collector.start, collector.end, collector.characters)
    records = collector.document.records(text.note)
    if not records.labels:
        raise FormatError("the file holds no graph")
    for remark in collector.remarks:
        text.note(remark)
    records.objection, records.one_by_default = collector.objection, "weight"
    roles = [node.attributes.get("terminal") for node in collector.document.nodes]
    records.source, records.sink = (
        as_named(label for label, own in zip(records.labels, roles, strict=True) if own == role)
        for role in ("source", "sink")
    )
    return records


def write(export: Export) -> Iterator[str]:
    """Write GEXF 1.2, which both Gephi and networkx read."""
    if not all(map(markup.can_hold, export.labels)):
        export.labels = export.numbers()
    roles = zip(("source", "sink"), export.terminals or (), strict=False)
    terminals = {node: {"terminal": role} for role, nodes in roles for node in nodes}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield f'  <graph defaultedgetype="{"directed" if terminals else "undirected"}">'
    if terminals:
        yield _declared("node", {"terminal": "string"})
        yield _declared(
            "edge", {"capacity": "string" if "/" in "".join(export.values) else "double"}
        )
    elif export.left is not None:
        yield _declared("node", {"bipartite": "integer", SIDE_LABEL: "string"})
    yield "    <nodes>"
    for node, (name, attributes) in enumerate(nodes_to_write(export)):
        values = _values({**attributes, **terminals.get(node, {})})
        yield f'      <node id="{node}" label="{escaped(name)}">{values}</node>'
    yield "    </nodes>"
    yield "    <edges>"
    for edge, (tail, head) in enumerate(export.ends.tolist()):
        start = f'      <edge id="{edge}" source="{tail}" target="{head}"'
        if terminals:
            capacity = export.values[edge].replace("inf", "INF")
            yield f"{start}>{_values({'capacity': capacity})}</edge>"
        else:
            yield start + (f' weight="{export.values[edge]}"/>' if export.values else "/>")
    yield from ("    </edges>", "  </graph>", "</gexf>")


def _declared(owner: str, types: dict[str, str]) -> str:
    each = (
        f'<attribute id="{name}" title="{name}" type="{kind}"/>' for name, kind in types.items()
    )
    return f'    <attributes class="{owner}">{"".join(each)}</attributes>'


def _values(attributes: dict[str, str | int]) -> str:
    each = "".join(f'<attvalue for="{k}" value="{escaped(v)}"/>' for k, v in attributes.items())
    return each and f"<attvalues>{each}</attvalues>"
