"""JSON: node-link, adjacency and Cytoscape data, or a bare array of edges.

networkx's reader takes parsed JSON, whose decimals are floats by then, and invents a node for an
unknown end.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mmtool.formats.errors import FormatError, counted
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import Document, Edge, Node, nodes_to_write
from mmtool.formats.options import Options, as_named
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text import names
from mmtool.formats.text.jsontext import Literal, as_text, dumps, loads
from mmtool.formats.text.source import Text
from reductions.aliases import JsonObject

# Each line that `mmtool generate` writes for a range starts so.
MEMBER_START = b'{"family": '


def read(text: Text, options: Options) -> Records:
    """Read the nodes, and the edges under "edges" or "links". A family has a graph on each line."""
    if text.data.startswith(MEMBER_START) and b"\n" + MEMBER_START in text.data:
        members = list(filter(bytes.strip, text.data.splitlines()))
        chosen = members[pick_graph(len(members), options, text.note)]
        return replace(
            read(replace(text, data=chosen + b"\n"), options), graphs_in_file=len(members)
        )
    content = _as_node_link(loads(text.data))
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
        {**_attributes(content), **_graph_attributes(content.get("graph"))},
    )
    document.label_attribute = "name" if "elements" in content else None
    document.is_screen = "elements" in content
    _resolve_ends(document, text)
    records = document.records(text.note)
    if "directed" not in content:
        records.directed = None
    return records


def _as_node_link(content: Any) -> Any:
    """Bring Cytoscape's elements, networkx's adjacency data and the JSON Graph Format in line."""
    if isinstance(content, list) and content and all(map(_is_element, content)):
        content = {"elements": content}
    if not isinstance(content, dict):
        return content
    elements, inner = content.get("elements"), content.get("graph")
    if isinstance(elements, list):
        items = list(map(_flat, elements))
        is_edge = [isinstance(item, dict) and {"source", "target"} <= set(item) for item in items]
        elements = {"nodes": [], "edges": []}
        for item, edge in zip(items, is_edge, strict=True):
            elements["edges" if edge else "nodes"].append(item)
    if isinstance(elements, dict):
        return {**content, "edges": [], **elements}
    if isinstance(content.get("adjacency"), list):
        return {**content, "edges": _adjacent(content)}
    if isinstance(inner, dict) and "edges" in inner and "nodes" not in content:
        content = inner
    if isinstance(content.get("nodes"), dict):
        nodes = content["nodes"].items()
        return content | {"nodes": [{**_attributes(node), "id": key} for key, node in nodes]}
    return content


def _is_element(item: object) -> bool:
    return isinstance(item, dict) and "data" in item and set(item) <= {"data", "group", "position"}


def _adjacent(content: JsonObject) -> list[JsonObject]:
    """An undirected edge is listed from both ends, and taken from the first."""
    nodes, lists = content.get("nodes"), content["adjacency"]
    if not isinstance(nodes, list) or len(nodes) != len(lists):
        raise FormatError('"adjacency" needs one list for each of the "nodes"')
    edges, done = [], set[str]()
    for place, (node, neighbours) in enumerate(zip(nodes, lists, strict=True)):
        tail = _node(node, place).id
        for item in neighbours if isinstance(neighbours, list) else [None]:
            if not isinstance(item, dict) or "id" not in item:
                raise FormatError(f'each neighbour of node {place + 1} needs an "id"')
            if as_text(item["id"]) not in done:
                edges.append({**item, "source": tail, "target": item["id"]})
        if not content.get("directed"):
            done.add(tail)
    return edges


def _flat(item: Any) -> Any:
    """Lift what Cytoscape, rustworkx and graphology nest in a node or an edge."""
    if not isinstance(item, dict):
        return item
    for key in ("data", "attributes", "metadata", "properties"):
        if isinstance(item.get(key), dict):
            item = {**item[key], **item}
    return item


def _attributes(item: object) -> dict[str, str]:
    pairs = item.items() if isinstance(item, dict) else ()
    return {key: as_text(value) for key, value in pairs if isinstance(value, str | bool)}


def _graph_attributes(item: object) -> dict[str, str]:
    pairs = item.items() if isinstance(item, dict) else ()
    several = {
        f"{k}s": dumps(v) for k, v in pairs if k in ("source", "sink") and isinstance(v, list)
    }
    return _attributes(item) | several


def _node(item: object, place: int) -> Node:
    item = _flat(item)
    if not isinstance(item, dict):
        return Node(as_text(item), {})
    key = "id" if "id" in item else names.find(item, ("id", "name", "label", "key"))
    name = str(place) if key is None else as_text(item[key])
    return Node(name, _attributes(item), place=_place(item.get("pos") or item.get("position")))


def _place(stated: object) -> list[object]:
    """networkx has a list of numbers, and Cytoscape an object."""
    if isinstance(stated, dict):
        return [stated.get("x"), stated.get("y")]
    return stated[:2] if isinstance(stated, list) else []


def _edge(item: Any, number: int, directed: bool) -> Edge:
    if isinstance(item, list) and len(item) in (2, 3):
        extra = (
            item[2]
            if item[2:] and isinstance(item[2], dict)
            else dict(zip(["value"], item[2:], strict=False))
        )
        item = {**extra, "source": item[0], "target": item[1]}
    item = _flat(item)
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
        edge[export.value_name] = value if value == "inf" else Literal(value)
    content = {
        "directed": export.terminals is not None,
        "multigraph": export.has_parallel_arcs(),
        "graph": {role: as_named(labels) for role, labels in export.terminal_labels().items()},
    }
    yield dumps({**content, "nodes": nodes, "edges": edges})
