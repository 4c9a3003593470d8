"""GML: nested lists of keys and values. Nodes may lack labels, and edges may repeat.

networkx refuses such files, Newman's among them, and rounds decimals to floats.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import DRAWN_LABEL, Document, Edge, Node, nodes_to_write
from mmtool.formats.options import Options
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text.source import Text

_TOKEN = re.compile(r'\n|#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[A-Za-z_][\w.-]*")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#x([0-9a-fA-F]{1,6})|\w+);")


@dataclass(slots=True)
class _List:
    key: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    lists: list[_List] = field(default_factory=list)
    exact: tuple[str, ...] = ()  # the keys that were written in lower case

    def put(self, key: str, value: str) -> None:
        """Store a value under its key in lower case.

        A list may have both `id` and `ID`. Then `id` is the key of GML, and `ID` is kept apart as
        an attribute.
        """
        lower = key.lower()
        if lower in self.values and key != lower:
            self.values[key] = value
            return
        if lower in self.values and lower not in self.exact:
            self.values[key.upper()] = self.values[lower]
        if not (lower in self.exact and lower in ("id", "source", "target")):
            self.values[lower] = value
        if key == lower and key not in self.exact:
            self.exact += (key,)

    def required(self, key: str) -> str:
        if key not in self.values:
            raise FormatError(f"this {self.key} has no {key}", self.line)
        return self.values.pop(key)


def read(text: Text, options: Options) -> Records:
    """Read one graph of the file. Nodes go by their labels, if those differ."""
    return document(text, options).records(text.note)


def document(text: Text, options: Options) -> Document:
    """Parse one graph of the file."""
    whole = _parse(text.data.decode())
    graphs = [item for item in whole.lists if item.key == "graph"]
    graph = graphs[pick_graph(len(graphs), options, text.note)]
    directed = graph.values.get("directed", "0").lower() in ("1", "true")
    found = Document(attributes=graph.values, graphs_in_file=len(graphs))
    found.is_screen = whole.values.get("creator", "").startswith(("yFiles", "Cytoscape"))
    for item in graph.lists:
        if item.key == "node":
            found.nodes.append(Node(item.required("id"), item.values, item.line, _place(item)))
        elif item.key == "edge":
            tail, head = item.required("source"), item.required("target")
            for drawing in item.lists:
                drawn = drawing.values.get("text", item.values.get("label"))
                if drawing.key.endswith("graphics") and drawn is not None:
                    item.values[DRAWN_LABEL] = drawn
            found.edges.append(Edge(tail, head, directed, item.values, item.line))
    labelled = any("label" in node.attributes for node in found.nodes)
    found.label_attribute = "label" if labelled else "name"
    return found


def _place(node: _List) -> tuple[str | None, ...]:
    for drawing in node.lists:
        if drawing.key == "graphics":
            return drawing.values.get("x"), drawing.values.get("y")
    return ()


def _parse(content: str) -> _List:
    stack, key, line = [_List("file", 1)], None, 1
    for match in _TOKEN.finditer(content):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif key is None:
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif _KEY.fullmatch(token):
                key = token
            else:
                raise FormatError(f"expected a key, not {excerpt(token)}", line)
        elif token == "[":
            limits.check_depth(len(stack), line)
            stack.append(_List(key.lower(), line))
            stack[-2].lists.append(stack[-1])
            key = None
        else:
            stack[-1].put(key, _value(key, token, line))
            line, key = line + token.count("\n"), None
    if len(stack) > 1 or key is not None:
        unfinished = key or stack[-1].key
        raise FormatError(f"the file ends inside {excerpt(unfinished)}; is it cut short?", line - 1)
    return stack[0]


def _value(key: str, token: str, line: int) -> str:
    if token == "]":
        raise FormatError(f"the key {excerpt(key)} has no value", line)
    if token[0] != '"':
        return token
    if len(token) < 2 or token[-1] != '"':
        raise FormatError("the quote is not closed", line)
    return _ENTITY.sub(_character, token[1:-1])


def _character(entity: re.Match[str]) -> str:
    if not (entity[1] or entity[2]):
        return html.unescape(entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if code < 0xD800 or 0xE000 <= code <= 0x10FFFF else entity[0]


def _spelled(value: str | int) -> str:
    if isinstance(value, int):
        return str(value)
    return '"' + re.sub(r'[^ -~]|[&"]', lambda found: f"&#{ord(found[0])};", value) + '"'


def _number(text: str) -> str:
    return _spelled(text) if "/" in text else text.replace("inf", "+INF")


def write(export: Export) -> Iterator[str]:
    """Write ASCII GML that networkx reads too."""
    yield "graph ["
    if export.terminals is not None:
        yield "  directed 1"
    if export.has_parallel_arcs():
        yield "  multigraph 1"
    for key, fact in (export.facts | export.terminal_attributes()).items():
        yield f"  {key} {_spelled(fact)}"
    for vertex, (name, attributes) in enumerate(nodes_to_write(export)):
        pairs: dict[str, str | int] = {"id": vertex, "label": name, **attributes}
        yield "  node [ " + " ".join(f"{k} {_spelled(v)}" for k, v in pairs.items()) + " ]"
    columns = export.edge_columns().items()
    for edge, (tail, head) in enumerate(export.ends.tolist()):
        values = "".join(f" {name} {_number(column[edge])}" for name, column in columns)
        yield f"  edge [ source {tail} target {head}{values} ]"
    yield "]"
