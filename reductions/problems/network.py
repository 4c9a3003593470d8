"""The two-terminal network: labels apart, index arrays inside."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from reductions.errors import InputError
from reductions.exact import Exact, spell

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A directed network with two terminals, with its labels apart from its index arrays.

    Attributes
    ----------
    labels : sequence
        Node `i` is called `labels[i]`.
    arcs : int64 array of shape (m, 2)
        (tail, head) in input order. Cycles, loops, parallel arcs, arcs into the source and arcs out
        of the sink are all allowed.
    capacities : Exact
        `capacities.numbers()` lists them.
    source, sink : int
        Indices of nodes.
    keys : sequence or None
        The edge keys of a networkx multigraph.

    Raises
    ------
    InputError
        If the terminals are one node, or a capacity is negative.

    Examples
    --------
    >>> from reductions import as_network
    >>> network = as_network([("s", "t", 2), ("t", "s", 1)], "s", "t")
    >>> network.ends(1), network.without_return().capacities.numbers()
    (('t', 's'), [2, 0])
    """

    labels: Sequence[Hashable]
    arcs: np.ndarray
    capacities: Exact
    source: int
    sink: int
    keys: Sequence[Hashable] | None = None

    def __post_init__(self) -> None:
        if self.source == self.sink:
            raise InputError(f"the source and the sink are the same node, {self.labels[self.sink]}")
        negative = np.flatnonzero(self.capacities.units < 0)
        if len(negative):
            tail, head = self.ends(negative[0])
            capacity = spell(self.capacities.number(self.capacities.units[negative[0]]))
            raise InputError(f"arc {tail} -> {head} has a negative capacity, {capacity}")

    @property
    def node_count(self) -> int:
        """The number of nodes, the terminals included."""
        return len(self.labels)

    @property
    def arc_count(self) -> int:
        """The number of arcs."""
        return len(self.arcs)

    @property
    def is_open(self) -> np.ndarray:
        """The mask of the arcs whose capacity is not 0."""
        return self.capacities.units > 0

    def ends(self, arc: int) -> tuple[Hashable, Hashable]:
        """Return the labels of an arc's tail and head."""
        tail, head = self.arcs[arc].tolist()
        return self.labels[tail], self.labels[head]

    def without_return(self) -> Network:
        """Close the arcs into the source and out of the sink. They stay, with capacity 0."""
        returning = (self.arcs[:, 1] == self.source) | (self.arcs[:, 0] == self.sink)
        units = np.where(returning, 0, self.capacities.units)
        return replace(self, capacities=self.capacities.like(units))

    def to_networkx(self) -> nx.DiGraph:
        """Return the network as a graph of networkx.

        Returns
        -------
        networkx.DiGraph
            A `MultiDiGraph` if there are parallel arcs or keys. Each arc has the attribute
            "capacity", and the graph has "source" and "sink".

        Examples
        --------
        >>> from reductions import as_network
        >>> G = as_network([("s", "t", 2)], "s", "t").to_networkx()
        >>> G.graph, G.edges["s", "t"]
        ({'source': 's', 'sink': 't'}, {'capacity': 2})
        """
        import networkx as nx

        pairs = [self.ends(arc) for arc in range(self.arc_count)]
        kind = nx.MultiDiGraph if self.keys or len(set(pairs)) < len(pairs) else nx.DiGraph
        G = kind(source=self.labels[self.source], sink=self.labels[self.sink])
        G.add_nodes_from(self.labels)
        for arc, capacity in enumerate(self.capacities.numbers()):
            G.add_edge(*pairs[arc], *([self.keys[arc]] if self.keys else []), capacity=capacity)
        return G

    def __repr__(self) -> str:
        return f"<Network with {self.node_count} nodes and {self.arc_count} arcs>"
