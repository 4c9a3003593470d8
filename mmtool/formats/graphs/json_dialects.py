"""This module brings the dialects of graphs in JSON into one form, which is node-link data.

It knows networkx's adjacency data, Cytoscape's elements, graphology, the JSON Graph Format and bare
arrays of edges. In the result "nodes" is a list, and "edges" is a list of objects or of arrays.
"""

from __future__ import annotations

from typing import Any

from mmtool.formats.errors import FormatError, Note, excerpt
from mmtool.formats.text import names
from mmtool.formats.text.jsontext import Literal, as_text
from mmtool.formats.text.numbers import is_value
from reductions.aliases import JsonObject

ID_KEYS = ("id", "name", "label", "key")
_EDGE_KEYS = ("edges", "links", "arcs")
_NO_GRAPH = 'expected node-link JSON, with lists of "nodes" and "edges" or "links"'


def graphs_in(content: Any) -> list[Any]:
    """Return the graphs of a file. Only the JSON Graph Format has a list of several."""
    is_list = isinstance(content, dict) and isinstance(content.get("graphs"), list)
    return content["graphs"] if is_list and not names.find(content, _EDGE_KEYS) else [content]


def as_node_link(content: Any, note: Note) -> JsonObject:
    """Return one graph with the keys "nodes" and "edges"."""
    if isinstance(content, list) and content:
        are_elements = all(isinstance(item, dict) and _is_element(item) for item in content)
        content = {"elements": content} if are_elements else {"edges": _of_array(content, note)}
    if not isinstance(content, dict):
        raise FormatError(_NO_GRAPH)
    inner = content.get("graph")
    if isinstance(inner, dict) and {"edges", "hyperedges"} & set(inner) and "nodes" not in content:
        content = inner
    if content.get("hyperedges"):
        raise FormatError("the graph has hyperedges, which mmtool does not read")
    if isinstance(content.get("elements"), list | dict):
        content = {**content, **_of_elements(content["elements"])}
    elif isinstance(content.get("adjacency"), list):
        content = {**content, "edges": _adjacent(content)}
    keys = [key for key in content if names.normal(key) in _EDGE_KEYS]
    keys = [key for key in keys if isinstance(content[key], list)]
    filled = [key for key in keys if content[key]] or keys
    if not filled:
        raise FormatError(_NO_GRAPH)
    if any(content[key] != content[filled[0]] for key in filled):
        raise FormatError(f"both {' and '.join(map(excerpt, filled))} list edges; keep one of them")
    return {**content, **_direction(content), "nodes": _nodes(content), "edges": content[filled[0]]}


def flat(item: Any) -> Any:
    """Return a node or edge with its nested attributes copied to the top level.

    Cytoscape, rustworkx and graphology nest them under a key such as "data".
    """
    if not isinstance(item, dict):
        return item
    for key in ("data", "attributes", "metadata", "properties"):
        if key in item and isinstance(item[key], dict):
            item = {**item[key], **item}
    return item


def _nodes(content: JsonObject) -> list[Any]:
    """Return the nodes as a list. The JSON Graph Format has an object with a key for each node."""
    nodes = content.get("nodes", [])
    if isinstance(nodes, dict):
        return [{**(n if isinstance(n, dict) else {}), "id": key} for key, n in nodes.items()]
    if not isinstance(nodes, list):
        raise FormatError('"nodes" must be a list')
    return nodes


def _direction(content: JsonObject) -> JsonObject:
    """Return the key "directed" for a graph of graphology, which has its type under "options".

    A mixed graph counts as directed, because its undirected edges are marked one by one.
    """
    options = content.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    return {"directed": kind != "undirected"} if kind in ("directed", "undirected", "mixed") else {}


def _is_element(item: JsonObject) -> bool:
    """Say whether this is a node or edge of Cytoscape, which has its content under "data"."""
    return isinstance(item.get("data"), dict) and not names.named_ends(list(item))


def _of_elements(elements: list[Any] | JsonObject) -> JsonObject:
    if isinstance(elements, dict):
        return {"edges": [], **elements}
    parts: JsonObject = {"nodes": [], "edges": []}
    for item in map(flat, elements):
        is_edge = isinstance(item, dict) and (
            item.get("group") == "edges" or {"source", "target"} <= set(item)
        )
        parts["edges" if is_edge else "nodes"].append(item)
    return parts


def _of_array(rows: list[Any], note: Note) -> list[Any]:
    """Return the edges of a bare array.

    Its first row may name the columns, or its rows may be triples with a relation in the middle.
    """
    if not all(isinstance(row, list) for row in rows):
        return rows
    header = list(map(as_text, rows[0]))
    ends = None if any(map(is_value, header)) else names.named_ends(header)
    cells = (as_text(cell) for row in rows[1:] for cell in row)
    if ends and rows[1:] and {header[end] for end in ends}.isdisjoint(cells):
        note(f"took {excerpt(', '.join(header))} as the names of the columns")
        return [dict(zip(header, row, strict=False)) for row in rows[1:]]
    if all(len(row) == len(rows) > 2 for row in rows):
        raise FormatError('this array could be a matrix; if it lists edges, write {"edges": [...]}')
    if all(len(row) == 3 and isinstance(row[1], str) and isinstance(row[2], str) for row in rows):
        first, second, third = ({as_text(row[k]) for row in rows} for k in range(3))
        has_relations = not any(isinstance(row[1], Literal) for row in rows)
        is_alike = all(type(row[0]) is type(row[2]) for row in rows)
        if has_relations and is_alike and first & third and not second & (first | third):
            note("took the first and the third item of each row as the ends")
            return [[row[0], row[2]] for row in rows]
    return rows


def _adjacent(content: JsonObject) -> list[JsonObject]:
    """Return the edges of networkx's adjacency data, which lists an undirected edge twice."""
    nodes, lists = content.get("nodes"), content["adjacency"]
    if not isinstance(nodes, list) or len(nodes) != len(lists):
        raise FormatError('"adjacency" needs one list for each of the "nodes"')
    edges, done = [], set[str]()
    for place, (node, neighbours) in enumerate(zip(nodes, lists, strict=True)):
        key = names.find(node, ID_KEYS) if isinstance(node, dict) else None
        tail = as_text(node[key] if key else place if isinstance(node, dict) else node)
        for item in neighbours if isinstance(neighbours, list) else [None]:
            if not isinstance(item, dict) or "id" not in item:
                raise FormatError(f'each neighbour of node {place + 1} needs an "id"')
            if as_text(item["id"]) not in done:
                edges.append({**item, "source": tail, "target": item["id"]})
        if not content.get("directed"):
            done.add(tail)
    return edges
