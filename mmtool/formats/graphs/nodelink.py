"""Node-link JSON. `json_dialects` turns the other forms of JSON into this one.

networkx's reader is not used. It takes parsed JSON, whose decimals are floats by then, and invents
a node for an unknown end.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mmtool.formats.errors import FormatError, Note, counted
from mmtool.formats.export import Export
from mmtool.formats.graphs.attributed import Document, Edge, Node, nodes_to_write
from mmtool.formats.graphs.json_dialects import ID_KEYS, as_node_link, flat, graphs_in
from mmtool.formats.options import Options, as_named
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text import names
from mmtool.formats.text.jsontext import Literal, as_text, dumps, from_python, loads
from mmtool.formats.text.source import Text

# Each line that `mmtool generate` writes for a range starts so.
MEMBER_START = b'{"family": '
_PRINTED = re.compile(rb"[\s\[]*+\{\s*+'")
_MAX_KEYS = 50
_TRUE = (True, "1", "true")


def read(text: Text, options: Options) -> Records:
    """Read the nodes, and the edges under "edges" or "links".

    The file that `mmtool generate` writes for a range has one graph on each line.
    """
    if text.data.startswith(MEMBER_START) and b"\n" + MEMBER_START in text.data:
        members = list(filter(bytes.strip, text.data.splitlines()))
        chosen = members[pick_graph(len(members), options, text.note)]
        records = read(replace(text, data=chosen + b"\n"), replace(options, index=None))
        return replace(records, graphs_in_file=len(members))
    graphs = graphs_in(loads(from_python(text.data) if _PRINTED.match(text.data) else text.data))
    content = as_node_link(graphs[pick_graph(len(graphs), options, text.note)], text.note)
    directed = content.get("directed", True) in _TRUE
    edges = [_edge(item, place, directed) for place, item in enumerate(content["edges"], 1)]
    document = Document(
        _nodes(list(map(flat, content["nodes"])), edges, text.note),
        edges,
        {**_attributes(content), **_graph_attributes(content.get("graph"))},
        graphs_in_file=len(graphs),
    )
    document.label_attribute = "name" if "elements" in content else None
    document.is_screen = "elements" in content
    _add_unlisted_ends(document, text.note)
    records = document.records(text.note)
    if "directed" not in content and np.all(records.directed):
        records.directed = None
    return records


def _attributes(item: object) -> dict[str, str]:
    if not (item and isinstance(item, dict)):
        return {}
    return {key: as_text(value) for key, value in item.items() if isinstance(value, (str, bool))}


def _graph_attributes(item: object) -> dict[str, str]:
    pairs = item.items() if isinstance(item, dict) else ()
    several = {
        f"{k}s": dumps(v) for k, v in pairs if k in ("source", "sink") and isinstance(v, list)
    }
    return _attributes(item) | several


def _nodes(items: list[Any], edges: list[Edge], note: Note) -> list[Node]:
    """Return the nodes, each with the id by which the edges name it.

    The ids come from the first of the usual keys whose values are distinct and include all the
    ends. Failing that, the edges may name the nodes by position, as in d3 and early networkx, and
    their ends are then rewritten. Last, the nodes' other keys are tried.
    """
    ends = {end for edge in edges for end in (edge.tail, edge.head)}
    held = list(items[0])[:_MAX_KEYS] if items and isinstance(items[0], dict) else []
    usual = [key for word in ID_KEYS for key in held if names.normal(key) == word]
    usual.sort(key=lambda key: key != "id")

    @functools.cache
    def ids_by(key: str | None) -> list[str]:
        return [
            as_text(item.get(key, place) if isinstance(item, dict) else item)
            for place, item in enumerate(items)
        ]

    def explaining(keys: list[str]) -> list[str] | None:
        fitting = (ids for ids in map(ids_by, keys) if len(set(ids)) == len(ids))
        return next((ids for ids in fitting if ends.issubset(ids)), None)

    positions, first = list(map(str, range(len(items)))), ids_by(usual[0] if usual else None)
    ids = explaining(usual)
    if ids is None and not ends.issubset(first) and ends.issubset(positions):
        note("the edges name their nodes by position, from 0")
        ids = first if len(set(first)) == len(first) else positions
        for edge in edges:
            edge.tail, edge.head = ids[int(edge.tail)], ids[int(edge.head)]
    if ids is None and not ends.issubset(first):
        ids = explaining(held)
    return [
        Node(name, _attributes(item), place=_place(item))
        for name, item in zip(ids or first, items, strict=True)
    ]


def _place(item: object) -> list[object]:
    """Return a node's x and y, which networkx stores as a list and Cytoscape as an object."""
    stated = (item.get("pos") or item.get("position")) if isinstance(item, dict) else None
    if isinstance(stated, dict):
        return [stated.get("x"), stated.get("y")]
    return stated[:2] if isinstance(stated, list) else []


def _edge(item: Any, number: int, directed: bool) -> Edge:
    if isinstance(item, list) and len(item) in (2, 3):
        third = item[2] if item[2:] else {}
        extra = third if isinstance(third, dict) else {"value": third}
        item = {**extra, "source": item[0], "target": item[1]}
    item = flat(item)
    keys = list(item) if isinstance(item, dict) else []
    if "source" in keys and "target" in keys:
        tail, head = "source", "target"
    elif (places := names.end_columns(keys)) and names.node_key(keys) is None:
        tail, head = keys[places[0]], keys[places[1]]
    else:
        raise FormatError(f'edge {number} needs a "source" and a "target"')
    if item[tail] is None or item[head] is None:
        raise FormatError(f"edge {number} has null for an end")
    if "undirected" in item:
        directed = item.pop("undirected") not in _TRUE and directed
    return Edge(_end(item.pop(tail)), _end(item.pop(head)), directed, _attributes(item))


def _end(stated: object) -> str:
    """Return the id of an edge's end. After a layout by d3, the end is a copy of its whole node."""
    key = names.find(stated, ID_KEYS) if isinstance(stated, dict) else None
    return as_text(stated[key] if key and isinstance(stated, dict) else stated)


def _add_unlisted_ends(document: Document, note: Note) -> None:
    """Add the nodes that only edges name. An empty end is missing, unless a node has that id."""
    known = {node.id for node in document.nodes}
    ends = dict.fromkeys(end for edge in document.edges for end in (edge.tail, edge.head))
    if "" in ends and "" not in known:
        del ends[""]
        whole = [edge for edge in document.edges if edge.tail and edge.head]
        note(f"skipped {counted(len(document.edges) - len(whole), 'edge')} with an empty end")
        document.edges = whole
    unknown = [end for end in ends if end not in known]
    if known and unknown:
        note(f"added {counted(len(unknown), 'node')} that only the edges name")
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
