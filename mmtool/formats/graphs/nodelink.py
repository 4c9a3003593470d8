"""Node-link JSON, as networkx and d3 write it, or a bare array of edges.

networkx's reader takes parsed JSON, whose decimals are floats by then, and invents a node for an
unknown end.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from mmtool.formats.errors import FormatError, counted
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import Document, Edge, Node, nodes_to_write
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.jsontext import Literal, as_text, dumps, loads
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read the nodes, and the edges under "edges" or "links"."""
    content = loads(text.data)
    if isinstance(content, list) and content:
        if all(isinstance(row, list) and len(row) == len(content) > 2 for row in content):
            raise FormatError(
                'this array could be a matrix; if it lists edges, write {"edges": [...]}'
            )
        content = {"edges": content}
    key = names.find(content, ("edges", "links", "arcs")) if isinstance(content, dict) else None
    if key is None or not isinstance(content[key], list):
        raise FormatError('expected node-link JSON, with lists of "nodes" and "edges" or "links"')
    nodes = content.get("nodes", [])
    if not isinstance(nodes, list):
        raise FormatError('"nodes" must be a list')
    directed = content.get("directed") in (True, "1", "true")
    document = Document(
        [_node(item, place) for place, item in enumerate(nodes)],
        [_edge(item, place, directed) for place, item in enumerate(content[key], 1)],
        {**_attributes(content), **_attributes(content.get("graph"))},
    )
    _resolve_ends(document, text)
    records = document.records(text.note)
    if "directed" not in content:
        records.directed = None
    return records


def _attributes(item: object) -> dict[str, str]:
    pairs = item.items() if isinstance(item, dict) else ()
    return {key: as_text(value) for key, value in pairs if isinstance(value, str | bool)}


def _node(item: object, place: int) -> Node:
    if not isinstance(item, dict):
        return Node(as_text(item), {})
    key = "id" if "id" in item else names.find(item, ("id", "name", "label", "key"))
    return Node(str(place) if key is None else as_text(item[key]), _attributes(item))


def _edge(item: Any, number: int, directed: bool) -> Edge:
    if isinstance(item, list) and len(item) in (2, 3):
        extra = (
            item[2]
            if item[2:] and isinstance(item[2], dict)
            else dict(zip(["value"], item[2:], strict=False))
        )
        item = {**extra, "source": item[0], "target": item[1]}
    keys = list(item) if isinstance(item, dict) else []
    if "source" in keys and "target" in keys:
        tail, head = "source", "target"
    elif places := names.end_columns(keys):
        tail, head = keys[places[0]], keys[places[1]]
    else:
        raise FormatError(f'edge {number} needs a "source" and a "target"')
    if item[tail] is None or item[head] is None:
        raise FormatError(f"edge {number} has null for an end")
    return Edge(as_text(item.pop(tail)), as_text(item.pop(head)), directed, _attributes(item))


def _resolve_ends(document: Document, text: Text) -> None:
    """Edges name nodes by id or, in d3 and early networkx, by position; or they add new ones."""
    ids = [node.id for node in document.nodes]
    ends = dict.fromkeys(end for edge in document.edges for end in (edge.tail, edge.head))
    known = set(ids)
    unknown = [end for end in ends if end not in known]
    if not unknown:
        return
    by_position = {str(place): name for place, name in enumerate(ids)}
    if all(end in by_position for end in ends):
        text.note("the edges name their nodes by position, from 0")
        for edge in document.edges:
            edge.tail, edge.head = by_position[edge.tail], by_position[edge.head]
        return
    if ids:
        text.note(f"added {counted(len(unknown), 'node')} that only the edges name")
    document.nodes += [Node(end, {}) for end in unknown]


def write(export: Export) -> Iterator[str]:
    """Write the form that `networkx.node_link_graph` reads."""
    nodes = [{"id": name, **attributes} for name, attributes in nodes_to_write(export)]
    edges = [{"source": nodes[u]["id"], "target": nodes[v]["id"]} for u, v in export.ends.tolist()]
    for edge, value in zip(edges, export.values, strict=False):
        edge[export.value_name] = Literal(value)
    content = {
        "directed": export.terminals is not None,
        "multigraph": export.has_parallel_arcs(),
        "graph": export.terminal_labels(),
    }
    yield dumps({**content, "nodes": nodes, "edges": edges})
