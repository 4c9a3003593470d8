"""Turning graphs of other libraries, data frames, edges and sparse matrices into instances."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from reductions.aliases import Capacities, GraphLike, Terminals
from reductions.errors import InputError
from reductions.exact import Exact, to_fraction
from reductions.forward import by_lengths, only_forward
from reductions.problems import capacities, omissions
from reductions.problems.graph import Graph, type_hint, without_loops
from reductions.problems.listings import Listing, behind_view, is_networkx, listing
from reductions.problems.network import Network


def as_graph(
    source: GraphLike, weight: Hashable | None = None, *, capacity: Capacities = None
) -> Graph:
    """Return another library's graph as a `Graph`, without direction and repeats.

    Parameters
    ----------
    source : graph
        A graph of networkx, igraph or rustworkx, an iterable of edges, a data frame or a scipy
        sparse matrix. A square matrix is an adjacency matrix; any other is two-sided, rows against
        columns. The diagonal of a matrix holds no loops.
    weight : str, function or True, optional
        The edge attribute, or a function of (u, v, attributes). An edge without the attribute
        weighs 1, as in networkx. Tuples and matrices have no names, so any name selects their third
        item or their entries. By default there are no weights.
    capacity : int, mapping or str, optional
        How many chosen edges a vertex may meet: one number for all, a mapping from vertices, or the
        name of a node attribute. Any other vertex has 1. By default a `Graph` keeps its own.

    Returns
    -------
    Graph

    Raises
    ------
    InputError
        If `source` is none of these or could be misread, or a weight is no finite number.

    Warns
    -----
    UserWarning
        If something is dropped or assumed that could change an optimum, such as weights on nodes.

    Examples
    --------
    >>> as_graph([("a", "b"), ("b", "a"), ("b", "b")])
    <Graph with 2 vertices and 1 edges>
    """
    graph, node_data = _graph_and_nodes(source, weight)
    omissions.of_graph_nodes(node_data, weight, capacity)
    return graph if capacity is None else capacities.as_stated(graph, capacity, node_data)


def _graph_and_nodes(source: GraphLike, weight: Hashable | None) -> tuple[Graph, Sequence[object]]:
    """Return the graph, and the attributes of its nodes if they have any."""
    weighted = weight is not None and weight is not False
    if isinstance(source, Network):
        raise InputError("expected a graph, but this is a network")
    if isinstance(source, Graph):
        if weighted and source.weights is None:
            raise InputError("the graph has no weights; read it with weighted=True")
        return source if weighted or source.weights is None else replace(source, weights=None), ()
    if hasattr(source, "tocoo"):
        return _matrix_graph(source, weighted), ()
    found = listing(source, any_third_field=callable(weight))
    labels, ends = found.labels, found.ends
    if not weighted:
        values = None
    elif callable(weight):
        pairs = zip(ends.tolist(), found.data, strict=True)
        values = [weight(labels[u], labels[v], item) for (u, v), item in pairs]
    else:
        values = _weights(found.data, _column(found, "weight" if weight is True else weight))
    weights = None if values is None else _exact(values, labels, ends, "weight")
    graph = Graph.simple(labels, ends, weights)
    if not found.is_matrix:
        return replace(graph, coordinates=found.places()), found.node_data
    entries = dict(zip(map(tuple, ends.tolist()), found.data, strict=True))
    if any(entries.get(place[::-1]) != entry for place, entry in entries.items()):
        omissions.of_asymmetry()
    return without_loops(graph), ()


def as_network(
    source: GraphLike,
    s: Terminals = None,
    t: Terminals = None,
    capacity: Hashable = "capacity",
    *,
    forward: bool | str = False,
) -> Network:
    """Return another library's graph as a `Network`. An undirected edge is an arc each way.

    Parameters
    ----------
    source : graph
        Whatever `as_graph` takes, with capacities, or a `Network`.
    s, t : node, or list or set of nodes
        The terminals. A `Network` knows its own, as does a networkx graph with the attributes
        "source" and "sink". A tuple is one node if the network has that node, and else several.
    capacity : str
        The edge attribute or column with the capacities. An arc is unlimited if its capacity is
        `math.inf`, or if it lacks the attribute and other arcs have it.
    forward : bool or str
        Close each arc whose head is no nearer to the sink than its tail. A name is the attribute or
        column with the lengths. True counts the arcs, or takes a TNTP file's free-flow times.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If a terminal is missing, or a capacity or a length is missing, negative or no number.

    Examples
    --------
    >>> as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    <Network with 3 nodes and 2 arcs>
    """
    if not isinstance(forward, bool | str):
        raise InputError(f"forward is True, or the name of the arcs' lengths, not {forward!r}")
    if isinstance(source, Graph):
        raise InputError("expected a network, but this is a graph without capacities")
    if isinstance(source, Network):
        return only_forward(_between(source, s, t), forward)
    keys, places, source, attributes = None, None, behind_view(source), list[Any]()
    if is_networkx(source):
        s = source.graph.get("source") if s is None else s
        t = source.graph.get("sink") if t is None else t
    labels: Sequence[Hashable]
    if hasattr(source, "tocoo"):
        if len(source.shape) != 2 or source.shape[0] != source.shape[1]:
            raise InputError(f"a capacity matrix must be square, not of shape {source.shape}")
        labels = range(source.shape[0])
        ends, data = _nonzero_entries(_stored(source))
    else:
        if is_networkx(source) and not source.is_directed():
            source = source.to_directed(as_view=True)  # in networkx's own order of the arcs
        found = listing(source).both_ways()
        labels, ends, keys, attributes = found.labels, found.ends, found.keys, found.data
        data = _capacities(found.data, _column(found, capacity))
        omissions.of_network(found.node_data, found.data, capacity)
        places = found.places()
    unlimited = _are_infinite(data)
    if unlimited.any():
        data = [0 if endless else value for value, endless in zip(data, unlimited, strict=True)]
    limits = _exact(data, labels, ends, "capacity")
    terminals = _terminals(labels, s, "source"), _terminals(labels, t, "sink")
    network = Network.of(labels, ends, limits, *terminals, keys, unlimited)
    network = replace(network, coordinates=places)
    if isinstance(forward, str):
        lengths = [item.get(forward) if isinstance(item, Mapping) else None for item in attributes]
        if any(length is not None for length in lengths):
            return by_lengths(network, forward, _exact(lengths, labels, ends, "length"))
    return only_forward(network, forward)


def _between(network: Network, s: Terminals, t: Terminals) -> Network:
    """Return the network with these terminals in place of its own."""
    if s is None and t is None:
        return network
    sources = network.sources if s is None else _terminals(network.labels, s, "source")
    sinks = network.sinks if t is None else _terminals(network.labels, t, "sink")
    if network.forward is not None and (set(sources), set(sinks)) != (
        set(network.sources),
        set(network.sinks),
    ):
        raise InputError("the network has only the arcs that are forward for its own terminals")
    stated = network.labels, network.stated_arcs, network.capacities
    moved = Network.of(*stated, sources, sinks, network.keys, network.is_unlimited)
    return replace(
        moved, forward=network.forward, lengths=network.lengths, coordinates=network.coordinates
    )


def as_instance(source: GraphLike, s: Terminals, t: Terminals) -> Graph | Network:
    """Return a `Network` if there are capacities or terminals, else a `Graph` with any weights."""
    if isinstance(source, Graph) and s is None and t is None:
        return source
    if isinstance(source, Graph | Network) or s is not None or t is not None:
        return as_network(source, s, t)
    if hasattr(source, "tocoo"):
        return as_graph(source, bool((_nonzero_entries(_stored(source))[1] != 1).any()))
    source = list(source) if isinstance(source, Iterator) else source
    found = listing(source)
    if any(isinstance(item, Mapping) and "capacity" in item for item in found.data):
        return as_network(source)
    return as_graph(source, any(x is not None for x in _attribute(found.data, "weight")))


def _column(found: Listing, name: Hashable) -> Hashable:
    """Return the attribute that holds the numbers which the caller has asked for by `name`.

    If a table has one column besides the ends, "weight" and "capacity" both mean that column.
    """
    is_default = name in ("weight", "capacity")
    return found.only_column if is_default and found.only_column is not None else name


def _attribute(data: list[Any], name: Hashable) -> list[Any]:
    return [item.get(name) if isinstance(item, Mapping) else item for item in data]


def _capacities(data: list[Any], name: Hashable) -> list[Any]:
    """Return each arc's capacity, or None for every arc if no arc has the attribute.

    As in networkx, an arc that lacks the attribute is unlimited.
    """
    if all(value is None for value in _attribute(data, name)):
        return [None] * len(data)
    lacking = sum(isinstance(item, Mapping) and name not in item for item in data)
    omissions.of_missing_numbers(lacking, name, "each such arc is taken as unlimited")
    return [item.get(name, math.inf) if isinstance(item, Mapping) else item for item in data]


def _are_infinite(values: list[Any] | np.ndarray) -> np.ndarray:
    if isinstance(values, np.ndarray):
        return values == math.inf
    kinds = float, np.floating, Decimal, str  # JSON has only the text "inf"
    found = [isinstance(x, kinds) and str(x) in ("inf", "Infinity") for x in values]
    return np.array(found, dtype=bool)


def _weights(data: list[Any], name: Hashable) -> list[Any]:
    """Return each edge's weight, which is 1 if the edge lacks the attribute.

    A name that no edge has is an error, unless it is "weight" and the edges have no attributes.
    """
    values = _attribute(data, name)
    if values and all(value is None for value in values):
        held = dict.fromkeys(repr(key) for item in data for key in item or ())
        if held or name != "weight":
            others = f"; the attributes are {', '.join(list(held)[:10])}" if held else ""
            raise InputError(f"no edge has the attribute {name!r}{others}")
    elif lacking := sum(value is None for value in values):
        omissions.of_missing_numbers(lacking, name, "each such edge weighs 1")
    return [1 if value is None else value for value in values]


def _stored(matrix: GraphLike) -> Any:
    """Return a copy that lists each place once. It may still store zeros."""
    stored = matrix.tocoo(copy=True)
    stored.sum_duplicates()
    return stored


def _nonzero_entries(stored: Any) -> tuple[np.ndarray, Any]:
    present = stored.data != 0
    ends = np.column_stack([stored.row[present], stored.col[present]])
    return ends.astype(np.int64), stored.data[present]


def _matrix_graph(matrix: GraphLike, weighted: bool) -> Graph:
    if len(matrix.shape) != 2:
        raise InputError(f"a matrix has rows and columns, not the shape {matrix.shape}")
    rows, columns = matrix.shape
    stored = _stored(matrix)
    ends, data = _nonzero_entries(stored)
    labels: Sequence[Hashable] = range(rows)
    left = None
    if rows != columns:
        ends[:, 1] += rows
        labels = [*range(rows), *range(columns)]
        left = np.arange(rows + columns) < rows
    weights = _exact(data, labels, ends, "weight") if weighted else None
    if weighted:
        is_edge = (stored.row != stored.col) | (rows != columns)
        omissions.of_stored_zeros(int((is_edge & (stored.data == 0)).sum()))
    if rows == columns and (stored != stored.T).nnz:
        omissions.of_asymmetry()
    return without_loops(Graph.simple(labels, ends, weights, left))


def _exact(values: Any, labels: Sequence[Hashable], ends: np.ndarray, what: str) -> Exact:
    """Convert the numbers on the edges, naming the first edge whose number is unusable."""
    try:
        return Exact.of(values)
    except InputError:
        for (u, v), value in zip(ends.tolist(), values, strict=True):
            try:
                to_fraction(value)
            except InputError as error:
                cause = f"has no {what}" if value is None else f"has a bad {what}: {error}"
                raise InputError(f"edge {(labels[u], labels[v])!r} {cause}") from None
        raise


def _terminals(labels: Sequence[Hashable], given: Terminals, role: str) -> list[int]:
    several: list[Any] = [] if given is None else [given]
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        is_node = isinstance(given, Hashable) and given in labels
        # Among nodes that are tuples, an unknown tuple is a mistaken node.
        is_node = is_node or (isinstance(given, tuple) and not all(v in labels for v in given))
        several = several if is_node else list(given)
    if not several:
        raise InputError(f"name the {role}")
    nodes = [_terminal(labels, label, role) for label in several]
    return sorted(nodes) if isinstance(given, set | frozenset) else nodes


def _terminal(labels: Sequence[Hashable], label: Hashable, role: str) -> int:
    try:
        return labels.index(label)
    except ValueError:
        cause = f"the {role} {label!r} is not a node of the network"
        raise InputError(cause + type_hint(label, labels)) from None
