"""Graphviz's DOT. Subgraphs are flattened, ports are dropped, and nodes go by their names.

pydot's parser takes about two seconds for a thousand edges, has no limit on nesting, prints its
errors, and leaves defaults, ports and subgraphs as ends to its caller.
"""

from __future__ import annotations

import itertools
import re
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, counted, excerpt
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import DRAWN_LABEL, Document, Edge, Node, nodes_to_write
from mmtool.formats.options import Options
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text.source import Text

_TOKEN = re.compile(
    r"(?:[ \t\n\f\xa0]+|//[^\n]*|#[^\n]*|/\*.*?\*/)*+"
    r'(?:"(?P<quoted>(?:[^"\\]|\\.)*+)"'
    r"|(?P<bare>-?(?:\.\d+|\d+\.?\d*)(?:[eE][-+]?\d+)?(?![\w.])|[\w\x80-\x9f\xa1-\U0010ffff]+)"
    r"|(?P<sign>--|->|.))",
    re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
# As in Graphviz, a doubled backslash stays as it is within the name.
_UNESCAPED = {'\\"': '"', "\\\n": "", "\\\\": "\\\\"}
Attributes = dict[str, str]


class _Token(NamedTuple):
    kind: str  # "name", a keyword or a sign
    text: str
    line: int


@dataclass
class _Scope:
    """A graph or a subgraph, with the nodes that it mentions as its `members`.

    Its `defaults` for attributes override those of the graph around it. A named subgraph keeps them
    when it is opened again. The name of a subgraph is known only within its parent.
    """

    defaults: dict[str, ChainMap[str, str]]
    members: dict[str, None] = field(default_factory=dict)
    children: dict[str, _Scope] = field(default_factory=dict)

    def child(self, name: str | None) -> _Scope:
        new = _Scope({kind: stated.new_child() for kind, stated in self.defaults.items()})
        return new if name is None else self.children.setdefault(name, new)


def _tokens(content: str) -> Iterator[_Token]:
    """Yield the tokens, without blanks and comments, and last a token of the kind "end"."""
    start, counted_to, line = 0, 0, 1
    while (found := _TOKEN.match(content, start)) and (kind := found.lastgroup):
        first, start, text = found.start(kind), found.end(), found[kind]
        line, counted_to = line + content.count("\n", counted_to, first), first
        if kind == "quoted":
            yield _Token("name", re.sub(r'\\["\n\\]', lambda sign: _UNESCAPED[sign[0]], text), line)
        elif kind == "bare":
            yield _Token(text.lower() if text.lower() in _KEYWORDS else "name", text, line)
        elif text == "<":
            start = _end_of_html(content, first, line)
            yield _Token("name", content[first + 1 : start - 1], line)
        else:
            yield _Token(text, text, line)
    yield _Token("end", "", content.count("\n"))


def _end_of_html(content: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(content, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise FormatError("the < is not closed", line)


class _Parser:
    """Recursive descent over the grammar in Graphviz's manual."""

    def __init__(self, content: str) -> None:
        self._tokens = _tokens(content)
        self._next = next(self._tokens)
        self._edges_left = min(limits.MAX_EDGES, 10**6 + len(content))

    def documents(self) -> Iterator[Document]:
        while self._next.kind != "end":
            self._nodes: dict[str, Node] = {}
            self._edges: dict[object, Edge] = {}
            self._strict, self._directed = self._accept("strict"), self._accept("digraph")
            if not self._directed:
                self._expect("graph")
            self._accept("name")
            scope = _Scope({kind: ChainMap() for kind in ("graph", "node", "edge")})
            self._block(scope, 1)
            self._accept(";")
            stated = dict(scope.defaults["graph"])
            yield Document(list(self._nodes.values()), list(self._edges.values()), stated)

    def _accept(self, kind: str) -> bool:
        if self._next.kind != kind:
            return False
        self._next = next(self._tokens)
        return True

    def _expect(self, kind: str) -> str:
        token = self._next
        if token.kind == "end":
            raise FormatError("the file ends inside the graph; is it cut short?", token.line)
        if not self._accept(kind):
            wanted = "a name" if kind == "name" else repr(kind)
            raise FormatError(f"expected {wanted}, not {excerpt(token.text)}", token.line)
        return token.text

    def _name(self) -> str:
        name = self._expect("name")
        while self._accept("+"):
            name += self._expect("name")
        return name

    def _block(self, scope: _Scope, depth: int) -> None:
        """Read `{ ... }` into a scope, whose members are all the nodes that it mentions."""
        limits.check_depth(depth, self._next.line)
        self._expect("{")
        while not self._accept("}"):
            if (kind := self._next.kind) in scope.defaults:
                self._accept(kind)
                scope.defaults[kind].update(self._attributes())
            elif not self._accept(";"):
                scope.members |= dict.fromkeys(self._statement(scope, depth))

    def _statement(self, scope: _Scope, depth: int) -> list[str]:
        line, first = self._next.line, self._name() if self._next.kind == "name" else None
        if first is not None and self._accept("="):
            scope.defaults["graph"][first] = self._name()
            return []
        groups = [self._group(scope, depth, first)]
        while self._accept("->" if self._directed else "--"):
            groups.append(self._group(scope, depth, None))
        if self._next.kind in ("--", "->"):
            self._expect("->" if self._directed else "--")
        attributes = self._attributes()
        for name in groups[0] if len(groups) == 1 and first is not None else ():
            self._nodes[name].attributes |= attributes
        key, defaults = attributes.pop("key", None), _stated(scope, "edge")
        for tails, heads in itertools.pairwise(groups):
            self._edges_left -= len(tails) * len(heads)
            if self._edges_left < 0:
                raise FormatError("the subgraphs expand to too many edges; list them", line)
            for tail, head in itertools.product(tails, heads):
                ends = (tail, head) if self._directed else frozenset((tail, head))
                # A strict graph has one edge between two nodes, and any other one for each key.
                identity = (
                    ends if self._strict else len(self._edges) if key is None else (ends, key)
                )
                new = Edge(tail, head, self._directed, dict(defaults), line)
                self._edges.setdefault(identity, new).attributes |= attributes
        return [name for group in groups for name in group]

    def _group(self, scope: _Scope, depth: int, first: str | None) -> list[str]:
        """Read one end of an edge: a subgraph, or nodes divided by commas."""
        if first is None and self._next.kind in ("subgraph", "{"):
            is_named = self._accept("subgraph") and self._next.kind == "name"
            inner = scope.child(self._name() if is_named else None)
            if self._next.kind == "{" or not is_named:
                self._block(inner, depth + 1)
            self._edges_left -= len(inner.members) * is_named  # Naming it again costs that much.
            if self._edges_left < 0:
                raise FormatError("the subgraphs expand too far; list the edges", self._next.line)
            return list(inner.members)
        names: list[str] = []
        while not names or self._accept(","):
            line = self._next.line
            names.append(self._name() if names or first is None else first)
            if names[-1] not in self._nodes:
                self._nodes[names[-1]] = Node(names[-1], _stated(scope, "node"), line)
            while self._accept(":"):
                self._name()
        return names

    def _attributes(self) -> Attributes:
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                found[key] = self._name() if self._accept("=") else "true"
                if not self._accept(","):
                    self._accept(";")
        return found


def _stated(scope: _Scope, kind: str) -> Attributes:
    """Return the default attributes in a scope. This is several times faster than `dict(chain)`."""
    return {key: value for own in scope.defaults[kind].maps[::-1] for key, value in own.items()}


def read(text: Text, options: Options) -> Records:
    """Read one graph of the file. The attribute `dir` can reverse an arc or make it undirected."""
    documents = list(_Parser(text.data.decode()).documents())
    document = documents[pick_graph(len(documents), options, text.note)]
    document.graphs_in_file = len(documents)
    if hidden := sum("invis" in edge.attributes.get("style", "") for edge in document.edges):
        text.note(
            f"kept {counted(hidden, 'invisible edge')}; remove any that only shape the drawing"
        )
    if b"\\\\" in text.data:
        _halve_backslashes(document)
    for edge in document.edges:
        drawn = edge.attributes.get("dir")
        if drawn is not None:
            edge.directed = drawn in ("forward", "back")
        if drawn == "back":
            edge.tail, edge.head = edge.head, edge.tail
        label = edge.attributes.get("label")
        edge.attributes = {k: v for k, v in edge.attributes.items() if not _is_style(k)}
        edge.attributes |= {} if label is None else {DRAWN_LABEL: label}
    return document.records(text.note)


def _halve_backslashes(document: Document) -> None:
    """Replace each doubled backslash by one, as Graphviz does when it shows a label.

    If two names would then be equal, nothing is changed.
    """
    halved = {node.id: node.id.replace("\\\\", "\\") for node in document.nodes}
    if len(set(halved.values())) < len(halved):
        return
    for attributes in (document.attributes, *(node.attributes for node in document.nodes)):
        attributes |= {key: value.replace("\\\\", "\\") for key, value in attributes.items()}
    for node in document.nodes:
        node.id = halved[node.id]
    for edge in document.edges:
        edge.tail, edge.head = halved[edge.tail], halved[edge.head]


def _is_style(attribute: str) -> bool:
    starts = ("font", "pen", "arrow", "label", "head", "tail", "color", "style", "dir", "same")
    return attribute.startswith(starts) or attribute in ("pos", "lp", "minlen", "constraint")


def _quoted(value: str | int) -> str:
    return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _listed(attributes: dict[str, str | int]) -> str:
    pairs = ", ".join(f"{key}={_quoted(value)}" for key, value in attributes.items())
    return pairs and f" [{pairs}]"


def write(export: Export) -> Iterator[str]:
    """Write DOT, with each number also as its edge's label."""
    if any(re.search("[\0\r\ufeff]", label) for label in export.labels):
        export.labels = export.numbers()
    kind, link = ("graph", "--") if export.terminals is None else ("digraph", "->")
    yield kind + " {"
    yield from (f"  {key}={_quoted(value)};" for key, value in export.terminal_attributes().items())
    names = []
    for name, attributes in nodes_to_write(export):
        names.append(_quoted(name))
        yield f"  {names[-1]}{_listed(attributes)};"
    for edge, (tail, head) in enumerate(export.ends.tolist()):
        value = export.values[edge] if export.values else None
        numbers = "" if value is None else _listed({export.value_name: value, "label": value})
        yield f"  {names[tail]} {link} {names[head]}{numbers};"
    yield "}"
