"""The undirected graph. Its arrays hold indices of vertices, and the labels are kept apart."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from reductions.exact import Exact
from reductions.sorting import stable_order

if TYPE_CHECKING:
    import networkx as nx

Pair = tuple[Hashable, Hashable]
# Up to this many labels, looking each up is faster than building an array of all of them.
_FEW_LABELS = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple undirected graph, with its labels apart from its index arrays.

    Attributes
    ----------
    labels : sequence
        Vertex `i` is called `labels[i]`.
    edges : int64 array of shape (m, 2)
        Without loops or repeats; `Graph.simple` makes one from raw records.
    weights : Exact or None
        `weights.numbers()` lists them.
    left : bool array or None
        In a two-sided graph, which side each vertex is on. Every edge is then stored as (left,
        right), and the two sides may use the same label for different vertices.
    loops : int64 array or None
        The vertices that have a loop, if any do. A loop is not among the `edges`. It counts for
        vertex covers and for independent sets, and the other problems ignore it.
    capacities : integer array or None
        How many chosen edges each vertex may meet, unless that is 1 for all.
    coordinates : float array of shape (n, 2) or None
        Where a picture puts each vertex, if the file or the graph said so.

    Examples
    --------
    >>> graph = Graph.simple("abc", [(0, 1), (1, 2), (2, 1)])
    >>> graph.pairs()
    [('a', 'b'), ('b', 'c')]
    """

    labels: Sequence[Hashable]
    edges: np.ndarray
    weights: Exact | None = None
    left: np.ndarray | None = None
    loops: np.ndarray | None = None
    capacities: np.ndarray | None = None
    coordinates: np.ndarray | None = None

    @classmethod
    def simple(
        cls,
        labels: Sequence[Hashable],
        records: np.ndarray | Sequence[tuple[int, int]],
        weights: Exact | None = None,
        left: np.ndarray | None = None,
    ) -> Graph:
        """Build a graph from pairs of vertex indices, and keep their order.

        Loops go into `loops`. Of parallel edges only the lightest stays, because no minimum
        matching needs another.
        """
        ends = np.asarray(records, dtype=np.int64).reshape(-1, 2)
        keys = _edge_keys(ends, len(labels))
        if weights is None:
            order = stable_order(keys)
        else:
            order = np.argsort(weights.units, kind="stable")
            order = order[stable_order(keys[order])]
        keys = keys[order]
        keep = np.zeros(len(ends), dtype=bool)
        keep[order[np.diff(keys, prepend=-1) != 0]] = True
        is_loop = ends[:, 0] == ends[:, 1]
        loops = np.unique(ends[is_loop, 0]) if is_loop.any() else None
        keep &= ~is_loop
        ends = ends.compress(keep, axis=0)
        if left is not None:
            ends = np.where(left[ends[:, :1]], ends, ends[:, ::-1])
        kept_weights = None if weights is None else weights.like(weights.units[keep])
        return cls(labels, ends, kept_weights, left, loops)

    @property
    def node_count(self) -> int:
        """The number of vertices, isolated ones included."""
        return len(self.labels)

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return len(self.edges)

    def pairs(self, edge_ids: np.ndarray | Sequence[int] | None = None) -> list[Pair]:
        """Return the labelled ends of some edges, or of all."""
        ends = self.edges if edge_ids is None else self.edges[np.asarray(edge_ids, dtype=np.int64)]
        return list(zip(*labels_at(self.labels, ends.T), strict=True))

    def to_networkx(self) -> nx.Graph:
        """Return the graph as one of networkx.

        Returns
        -------
        networkx.Graph
            Weights are the edge attribute "weight", which is 1 on a loop. A two-sided graph
            has the node attribute "bipartite", 0 on the left. If its sides share a label, every
            node is (side, label). Capacities are the node attribute "capacity".

        Examples
        --------
        >>> Graph.simple("abc", [(0, 1), (1, 2)]).to_networkx().edges
        EdgeView([('a', 'b'), ('b', 'c')])
        """
        import networkx as nx

        G, nodes = nx.Graph(), list(self.labels)
        sides = [] if self.left is None else (~self.left).astype(int).tolist()
        if sides and len(set(nodes)) < len(nodes):
            nodes = list(zip(sides, nodes, strict=True))
        G.add_nodes_from(nodes)
        nx.set_node_attributes(G, dict(zip(nodes, sides, strict=False)), "bipartite")
        limits = [] if self.capacities is None else self.capacities.tolist()
        nx.set_node_attributes(G, dict(zip(nodes, limits, strict=False)), "capacity")
        pairs = [(nodes[u], nodes[v]) for u, v in edges_and_loops(self).tolist()]
        G.add_edges_from(pairs)
        for_loops = [1] * (len(pairs) - self.edge_count)
        weights = [] if self.weights is None else self.weights.numbers() + for_loops
        nx.set_edge_attributes(G, dict(zip(pairs, weights, strict=False)), "weight")
        return G

    def find_edges(self, ends: np.ndarray) -> np.ndarray:
        """Return the edge that joins each pair of vertex indices, or -1 where there is none."""
        if not self.edge_count:
            return np.full(len(ends), -1, dtype=np.int64)
        order, keys = self._sorted_keys
        wanted = _edge_keys(ends, self.node_count)
        places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[places] == wanted, order[places], -1)

    @cached_property
    def _sorted_keys(self) -> tuple[np.ndarray, np.ndarray]:
        keys = _edge_keys(self.edges, self.node_count)
        order = stable_order(keys)
        return order, keys[order]

    def __repr__(self) -> str:
        return f"<Graph with {self.node_count} vertices and {self.edge_count} edges>"


def looped(graph: Graph) -> np.ndarray:
    """Return the mask of the vertices that have a loop."""
    mask = np.zeros(graph.node_count, dtype=bool)
    if graph.loops is not None:
        mask[graph.loops] = True
    return mask


def edges_and_loops(graph: Graph) -> np.ndarray:
    """Return the ends of the edges, and then those of the loops."""
    if graph.loops is None:
        return graph.edges
    return np.concatenate([graph.edges, np.column_stack([graph.loops, graph.loops])])


def without_loops(graph: Graph) -> Graph:
    """Return the graph without its loops."""
    return graph if graph.loops is None else replace(graph, loops=None)


def labels_at(
    labels: Sequence[Hashable], columns: np.ndarray, spelled: Callable[[Any], str] | None = None
) -> list[list[Any]]:
    """Return the labels for each array of indices in `columns`, as one list for each array.

    If `spelled` is given, it turns each label into text. For a large answer, each label is made and
    spelled only once, however often it occurs.
    """
    if columns.size < max(len(labels) // 4, _FEW_LABELS):
        found = [[labels[node] for node in column] for column in columns.tolist()]
        return found if spelled is None else [list(map(spelled, column)) for column in found]
    every = labels if spelled is None else map(spelled, labels)
    return np.fromiter(every, dtype=object, count=len(labels))[columns].tolist()


def places_of(wanted: Iterable[object], labels: Sequence[Hashable]) -> dict[Hashable, int]:
    """Return a dict from labels to their indices, which has at least the known `wanted` labels.

    Some sequences make their labels on demand, and have `finds_at_once` set. For those, only the
    wanted labels are looked up.
    """
    if getattr(labels, "finds_at_once", False):
        return {label: labels.index(label) for label in wanted if label in labels}
    return {label: place for place, label in enumerate(labels)}


def type_hint(label: Hashable, labels: Iterable[Hashable]) -> str:
    """Return a hint for an error message if an unknown label prints like a known one, else "".

    An example is the number 1 in a graph that has the text "1".
    """
    twins = [other for other in labels if str(other) == str(label)]
    return f" (it has {twins[0]!r}, not {label!r})" if twins else ""


def _edge_keys(ends: np.ndarray, node_count: int) -> np.ndarray:
    first, second = ends[:, 0], ends[:, 1]
    return np.minimum(first, second).astype(np.int64) * node_count + np.maximum(first, second)
