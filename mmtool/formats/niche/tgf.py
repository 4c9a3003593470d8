"""The Trivial Graph Format: lines of `id label`, a line `#`, and lines of `id id label`."""

from __future__ import annotations

from dataclasses import replace

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.graphs.attributed import DRAWN_LABEL, Document, Edge, Node
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read the graph. Nodes go by their labels, if those differ."""
    document, in_edges = Document(label_attribute="label"), False
    for number, line in text.lines():
        fields = line.strip().split(None, 1 + in_edges)
        if fields == ["#"]:
            in_edges = True
        elif fields and not in_edges:
            document.nodes.append(Node(fields[0], {"label": fields[-1]}, number))
        elif len(fields) < 2:
            raise FormatError(f"an edge needs two vertices, not {excerpt(line)}", number)
        else:
            label = {DRAWN_LABEL: fields[2]} if fields[2:] else {}
            document.edges.append(Edge(fields[0], fields[1], True, label, number))
    if not in_edges:
        raise FormatError("the line # between the nodes and the edges is missing")
    return replace(document.records(text.note), directed=None)
