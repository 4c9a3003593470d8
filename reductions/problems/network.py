"""The two-terminal network: labels apart, index arrays inside."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reductions.errors import InputError
from reductions.exact import Exact, spell


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A directed network. Node `i` is called `labels[i]`; `source` and `sink` are indices.

    `arcs` is an int64 array of (tail, head) rows in input order. Cycles, loops, parallel arcs,
    arcs into the source and arcs out of the sink are all allowed. `keys` holds the edge keys of a
    networkx multigraph.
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

    def __repr__(self) -> str:
        return f"<Network with {self.node_count} nodes and {self.arc_count} arcs>"
