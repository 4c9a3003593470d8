"""The sizes and the shape of an instance."""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mmtool.api.wording import naming_arguments, noting_arguments
from mmtool.formats import terminals
from mmtool.formats.building import arcs_and_capacities
from mmtool.formats.errors import naming
from mmtool.formats.loading import Loaded, load
from mmtool.formats.options import Options
from reductions import Cnf, Graph, InputError, Network
from reductions.aliases import GraphLike, JsonObject
from reductions.exact import Exact, Number
from reductions.problems.adapters import as_instance


def describe(instance: GraphLike, **reading: Any) -> JsonObject:
    """Return the sizes and the shape of a graph or a network, as `mmtool info --json` does.

    Parameters
    ----------
    instance : graph, network or path
        Whatever `write` takes as a graph or a network, or a file.
    **reading
        For a file, the arguments of `read`. Otherwise only `source` and `sink`.

    Returns
    -------
    dict
        `format` (None without a file), `graphs`, `problem`, `nodes`, `edges`, `isolated`,
        `components` and `cycles`. A graph also has `bipartite`, `two_sided`, `sides` and `weights`,
        and a network `source`, `sink` and `capacities`. The file of a formula has `variables` and
        `clauses` after `problem`.

    Raises
    ------
    InputError
        If the instance cannot be used.

    Examples
    --------
    >>> facts = describe([("a", "b"), ("b", "c"), ("x", "y")])
    >>> facts["nodes"], facts["components"], facts["bipartite"], facts["cycles"]
    (5, 2, True, False)
    """
    if isinstance(instance, str | os.PathLike):
        from mmtool.api.files import reading_options

        note = noting_arguments(reading.pop("note", None))
        with naming_arguments():
            options = reading_options(**reading)
            return describe_file(load(instance, options, note), options)
    if others := sorted(reading.keys() - {"source", "sink"}):
        raise InputError(f"{others[0]}= is for files")
    built = as_instance(instance, reading.get("source"), reading.get("sink"))
    problem = "flow" if isinstance(built, Network) else "matching"
    return {"format": None, "graphs": 1, "problem": problem} | _facts(built)


def describe_file(loaded: Loaded, options: Options) -> JsonObject:
    """Return the object that `info --json` prints."""
    if loaded.records.formula is not None and isinstance(formula := loaded.content(options), Cnf):
        counts = {"variables": formula.variable_count, "clauses": len(formula)}
        return {"format": loaded.format, "graphs": 0, "problem": "sat", **counts}
    problem = loaded.problem(options)
    facts = {"format": loaded.format, "graphs": loaded.records.graphs_in_file, "problem": problem}
    if problem == "flow" and not terminals.are_known(loaded.records, options):
        with naming(loaded.name):
            stated = arcs_and_capacities(loaded.records, options, loaded.note)
        unknown = {"source": None, "sink": None}
        return facts | _arc_facts(len(loaded.records.labels), *stated) | unknown
    return facts | _facts(loaded.instance(options))


def _facts(instance: Graph | Network) -> JsonObject:
    if isinstance(instance, Network):
        stated = instance.stated_arcs, instance.capacities, instance.is_unlimited
        return _arc_facts(instance.node_count, *stated) | instance.terminals()
    return _graph_facts(instance)


def _components(count: int, ends: np.ndarray, connection: str = "weak") -> tuple[int, np.ndarray]:
    matrix = coo_array((np.ones(len(ends), dtype=bool), tuple(ends.T)), shape=(count, count))
    found, membership = connected_components(matrix, connection=connection)
    return int(found), membership


def _counts(count: int, ends: np.ndarray) -> JsonObject:
    used, compact = np.unique(ends, return_inverse=True)
    isolated = count - len(used)
    components = _components(len(used), compact.reshape(-1, 2))[0] + isolated
    return {"nodes": count, "edges": len(ends), "isolated": isolated, "components": components}


def _graph_facts(graph: Graph) -> JsonObject:
    facts = _counts(graph.node_count, graph.edges)
    sides = _sides(graph)
    return facts | {
        "bipartite": sides is not None,
        "two_sided": graph.left is not None,
        "sides": sides,
        "cycles": graph.edge_count > graph.node_count - facts["components"],
        **({} if graph.capacities is None else {"capacities": _range(Exact(graph.capacities))}),
        "weights": None if graph.weights is None else _range(graph.weights),
    }


def _sides(graph: Graph) -> list[int] | None:
    """Return the sizes of the two sides, or None if the graph is not bipartite.

    The *double cover* has two copies of each vertex, and each edge joins opposite copies of its
    ends. A graph is bipartite exactly if the two copies of each vertex lie in different components.
    """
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


def _arc_facts(
    count: int, arcs: np.ndarray, capacities: Exact, unlimited: np.ndarray
) -> JsonObject:
    used, compact = np.unique(arcs[(capacities.units > 0) | unlimited], return_inverse=True)
    open_arcs = compact.reshape(-1, 2)
    membership = _components(len(used), open_arcs, "strong")[1]
    cycles = bool((membership[open_arcs[:, 0]] == membership[open_arcs[:, 1]]).any())
    span = _range(capacities.like(capacities.units[~unlimited]))
    if unlimited.any():
        span = [span[0] if span else math.inf, math.inf]
    return _counts(count, arcs) | {"cycles": cycles, "capacities": span}


def _range(numbers: Exact) -> list[Number] | None:
    units = numbers.units
    return [numbers.number(units.min()), numbers.number(units.max())] if len(units) else None
