"""The network. Its arrays hold indices of nodes, and the labels are kept apart.

The arrays always have one source, one sink and finite capacities, which is all that solvers, rules
and verifiers need. A user may state several terminals or unlimited arcs. Those facts are kept in
further fields, for the code that shows labels.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from reductions.aliases import JsonObject
from reductions.errors import InputError
from reductions.exact import Exact, Number, spell

if TYPE_CHECKING:
    import networkx as nx


class Lengths(Protocol):
    """The numbers that a file has on its arcs besides the capacities. They are read on demand."""

    def named(self, name: str | None) -> tuple[str, Exact] | None:
        """Return the name and the values of these lengths, or None if the file has no such.

        Without a name, the usual lengths of the file's format are meant.
        """


@dataclass(frozen=True, eq=False)
class Merger:
    """Several terminals, and the arcs as they were before those were merged."""

    sources: tuple[int, ...]
    sinks: tuple[int, ...]
    arcs: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A directed network, with its labels apart from its index arrays.

    Attributes
    ----------
    labels : sequence
        Node `i` is called `labels[i]`.
    arcs : int64 array of shape (m, 2)
        (tail, head) in input order. Cycles, loops, parallel arcs, arcs into the source and arcs out
        of the sink are all allowed. Of several sources or sinks, the first stands for all here;
        `stated_arcs` has each arc's own ends.
    capacities : Exact
        `stated_capacities()` lists them. An unlimited arc has a number here that no flow reaches.
    source, sink : int
        Indices of nodes. `sources` and `sinks` list them all.
    keys : sequence or None
        The edge keys of a networkx multigraph.
    unlimited : bool array or None
        Which arcs have no limit, if any.
    merger : Merger or None
        Set by `Network.of` if there are several sources or sinks. Its members are not public.
    forward : str or None
        If all but the forward arcs are closed, the name of the lengths that decided it.
    lengths : object or None
        Set by `mmtool.read` if the file has numbers that could be lengths. It is not public.
    coordinates : float array of shape (n, 2) or None
        Where a picture puts each node, if the file or the graph said so.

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
    unlimited: np.ndarray | None = None
    merger: Merger | None = None
    forward: str | None = None
    lengths: Lengths | None = None
    coordinates: np.ndarray | None = None

    @classmethod
    def of(
        cls,
        labels: Sequence[Hashable],
        arcs: np.ndarray,
        capacities: Exact,
        sources: Sequence[int],
        sinks: Sequence[int],
        keys: Sequence[Hashable] | None = None,
        unlimited: np.ndarray | None = None,
    ) -> Network:
        """Build a network with any number of terminals. Unlimited arcs' capacities are ignored."""
        sources, sinks = tuple(dict.fromkeys(sources)), tuple(dict.fromkeys(sinks))
        for node in set(sources) & set(sinks):
            raise InputError(f"the source and the sink are the same node, {labels[node]}")
        if unlimited is not None and unlimited.any():
            capacities = _out_of_reach(capacities, unlimited)
        else:
            unlimited = None
        merger = None
        if len(sources) + len(sinks) > 2:
            merger = Merger(sources, sinks, arcs)
            for group in (sources, sinks):
                arcs = np.where(np.isin(arcs, group), group[0], arcs)
        return cls(labels, arcs, capacities, sources[0], sinks[0], keys, unlimited, merger)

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

    @property
    def sources(self) -> tuple[int, ...]:
        """The indices of all the sources."""
        return self.merger.sources if self.merger else (self.source,)

    @property
    def sinks(self) -> tuple[int, ...]:
        """The indices of all the sinks."""
        return self.merger.sinks if self.merger else (self.sink,)

    @property
    def stated_arcs(self) -> np.ndarray:
        """Like `arcs`, with several sources or sinks kept apart."""
        return self.merger.arcs if self.merger else self.arcs

    @property
    def is_unlimited(self) -> np.ndarray:
        """The mask of the arcs that have no limit and are not closed."""
        return self.is_open & (False if self.unlimited is None else self.unlimited)

    def stated_capacities(self) -> list[Number]:
        """Return the capacities, with `math.inf` for an unlimited arc."""
        pairs = zip(self.capacities.numbers(), self.is_unlimited.tolist(), strict=True)
        return [math.inf if unlimited else capacity for capacity, unlimited in pairs]

    def terminals(self, spelled: Callable[[Hashable], Hashable] | None = None) -> JsonObject:
        """Return the labels of "source" and "sink": a list where there are several."""
        found: JsonObject = {}
        for role, nodes in (("source", self.sources), ("sink", self.sinks)):
            labels = [spelled(self.labels[v]) if spelled else self.labels[v] for v in nodes]
            found[role] = labels if len(labels) > 1 else labels[0]
        return found

    def plain(self) -> Network:
        """Return the network for a solver: one source, one sink, and no arc marked as unlimited.

        It has the same flows, arc for arc.
        """
        return replace(self, unlimited=None, merger=None)

    def ends(self, arc: int) -> tuple[Hashable, Hashable]:
        """Return the labels of an arc's tail and head."""
        tail, head = self.stated_arcs[arc].tolist()
        return self.labels[tail], self.labels[head]

    def nodes_along(self, arcs: np.ndarray | list[int]) -> tuple[int, ...]:
        """Return the nodes of the walk along these arcs, with several terminals kept apart."""
        ends = self.stated_arcs[arcs]
        return int(ends[0, 0]), *ends[:, 1].tolist()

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
        G = kind(**self.terminals())
        G.add_nodes_from(self.labels)
        for arc, capacity in enumerate(self.stated_capacities()):
            G.add_edge(*pairs[arc], *([self.keys[arc]] if self.keys else []), capacity=capacity)
        return G

    def __repr__(self) -> str:
        return f"<Network with {self.node_count} nodes and {self.arc_count} arcs>"


def _out_of_reach(capacities: Exact, unlimited: np.ndarray) -> Exact:
    """Give the unlimited arcs a whole capacity above twice the sum of the other capacities.

    If a maximal flow exists, each path or cycle of a flow has a limited arc. So no arc carries more
    than that sum. The factor 2 keeps a verifier from taking an unlimited arc for saturated within
    its tolerance.
    """
    units, scale = capacities.units.astype(object), capacities.scale
    units[unlimited] = (2 * abs(units[~unlimited]).sum() // scale + 1) * scale
    return capacities.like(units)
