"""The facts that `info` shows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mmtool.formats import terminals
from mmtool.formats.building import arcs_and_capacities
from mmtool.formats.errors import naming
from mmtool.formats.loading import Loaded
from mmtool.formats.options import Options
from mmtool.formats.text.quoting import quote
from reductions import Graph, Network
from reductions.exact import Exact, spell


def describe(loaded: Loaded, options: Options) -> dict[str, Any]:
    """Return the object that `info --json` prints."""
    problem = loaded.problem(options)
    facts = {"format": loaded.format, "graphs": loaded.records.graphs_in_file, "problem": problem}
    if problem == "flow" and not terminals.are_known(loaded.records, options):
        with naming(loaded.name):
            arcs, capacities = arcs_and_capacities(loaded.records, options, loaded.note)
        unknown = {"source": None, "sink": None}
        return facts | _arc_facts(len(loaded.records.labels), arcs, capacities) | unknown
    instance = loaded.instance(options)
    if isinstance(instance, Network):
        labels = instance.labels
        ends = {"source": labels[instance.source], "sink": labels[instance.sink]}
        return facts | _arc_facts(instance.node_count, instance.arcs, instance.capacities) | ends
    return facts | _graph_facts(instance)


def _components(count: int, ends: np.ndarray, connection: str = "weak") -> tuple[int, np.ndarray]:
    matrix = coo_array((np.ones(len(ends), dtype=bool), tuple(ends.T)), shape=(count, count))
    found, membership = connected_components(matrix, connection=connection)
    return int(found), membership


def _counts(count: int, ends: np.ndarray) -> dict[str, Any]:
    used, compact = np.unique(ends, return_inverse=True)
    isolated = count - len(used)
    components = _components(len(used), compact.reshape(-1, 2))[0] + isolated
    return {"nodes": count, "edges": len(ends), "isolated": isolated, "components": components}


def _graph_facts(graph: Graph) -> dict[str, Any]:
    facts = _counts(graph.node_count, graph.edges)
    sides = _sides(graph)
    return facts | {
        "bipartite": sides is not None,
        "two_sided": graph.left is not None,
        "sides": sides,
        "cycles": graph.edge_count > graph.node_count - facts["components"],
        "weights": None if graph.weights is None else _range(graph.weights),
    }


def _sides(graph: Graph) -> list[int] | None:
    """A graph is bipartite if its double cover keeps the two copies of each vertex apart."""
    if graph.left is not None:
        return [int(graph.left.sum()), int((~graph.left).sum())]
    used, compact = np.unique(graph.edges, return_inverse=True)
    count, edges = len(used), compact.reshape(-1, 2)
    shift = np.array([0, count])
    membership = _components(2 * count, np.concatenate([edges + shift, edges + shift[::-1]]))[1]
    if (membership[:count] == membership[count:]).any():
        return None
    right = int((membership[:count] > membership[count:]).sum())
    return [graph.node_count - right, right]


def _arc_facts(count: int, arcs: np.ndarray, capacities: Exact) -> dict[str, Any]:
    used, compact = np.unique(arcs[capacities.units > 0], return_inverse=True)
    open_arcs = compact.reshape(-1, 2)
    membership = _components(len(used), open_arcs, "strong")[1]
    cycles = bool((membership[open_arcs[:, 0]] == membership[open_arcs[:, 1]]).any())
    return _counts(count, arcs) | {"cycles": cycles, "capacities": _range(capacities)}


def _range(numbers: Exact) -> list[Any] | None:
    units = numbers.units
    return [numbers.number(units.min()), numbers.number(units.max())] if len(units) else None


def readable(facts: dict[str, Any]) -> Iterator[str]:
    """Yield the facts as `key: value` lines."""
    is_network = facts["problem"] == "flow"
    several = f", {facts['graphs']} graphs in the file" if facts["graphs"] > 1 else ""
    yield f"format: {facts['format']}{several}"
    yield f"read as: {'a network' if is_network else 'a graph'}"
    isolated = f" ({facts['isolated']} isolated)" if facts["isolated"] else ""
    yield f"{'nodes' if is_network else 'vertices'}: {facts['nodes']}{isolated}"
    yield f"{'arcs' if is_network else 'edges'}: {facts['edges']}"
    if is_network:
        for role in ("source", "sink"):
            yield f"{role}: " + (
                f"not named; give --{role}" if facts[role] is None else quote(facts[role])
            )
    elif facts["bipartite"]:
        kind = "two-sided" if facts["two_sided"] else "bipartite"
        yield f"sides: {facts['sides'][0]} and {facts['sides'][1]} ({kind})"
    else:
        yield "sides: none (not bipartite)"
    yield f"components: {facts['components']}"
    yield f"cycles: {'yes' if facts['cycles'] else 'no'}"
    for key in ("weights", "capacities"):
        if facts.get(key):
            yield f"{key}: {' to '.join(map(spell, facts[key]))}"
