"""Forward traffic, which gets closer to its goal with every arc (after Dial 1971).

A node is *nearer* to the sink than another if its shortest way there is shorter, or as short with
fewer arcs. The second clause lets traffic use arcs of length 0. An arc is *forward* if its head is
nearer than its tail, so the forward arcs form no cycle.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass, replace

import numpy as np

from reductions.errors import InputError
from reductions.exact import Exact, spell
from reductions.problems.network import Network

# The name of the lengths if every arc has the length 1.
COUNTED = "arcs"


@dataclass(frozen=True, eq=False)
class Closing:
    """What a forward network keeps as its `lengths`, so that its arcs can be closed anew.

    `capacities` are those from before any arc was closed. `is_shortest` marks the arcs that lie on
    a shortest way from their tail to the sink.
    """

    name: str
    lengths: Exact
    capacities: Exact
    is_shortest: np.ndarray

    def named(self, name: str | None) -> None:
        """Return None, because a forward network keeps no other lengths."""


def only_forward(network: Network, wanted: bool | str) -> Network:
    """Close the arcs that are not forward, unless `wanted` is false.

    `wanted` is the name of the lengths. True stands for the network's usual lengths, or for a
    length of 1 on every arc if it has none.
    """
    if not wanted or (network.forward is not None and wanted in (True, network.forward)):
        return network
    if network.forward is not None:
        raise InputError(f"the network has only its forward arcs by {network.forward} already")
    name = None if wanted is True else wanted
    found = network.lengths and network.lengths.named(name)
    if not found and name not in (None, COUNTED):
        raise InputError(f"the arcs have no {name!r} to take as their lengths")
    return by_lengths(network, *(found or (COUNTED, Exact(np.ones(network.arc_count, np.int64)))))


def by_lengths(network: Network, name: str, lengths: Exact) -> Network:
    """Close the arcs that are not forward by these lengths. They stay, with the capacity 0.

    Several sources act as one node, so a way from one source to another would be a cycle. Hence the
    arcs into the sources are closed too, if there are several.
    """
    for arc in np.flatnonzero(lengths.units < 0)[:1].tolist():
        (tail, head), length = network.ends(arc), spell(lengths.number(lengths.units[arc]))
        raise InputError(f"arc {tail} -> {head} has a negative length, {length}")
    # A path has fewer than n arcs, so n times its length plus its number of arcs orders the paths.
    steps = lengths.units.astype(object) * network.node_count + 1
    distance, (tails, heads) = _distances(network, steps), network.stated_arcs.T
    is_forward, is_shortest = (
        distance[heads] < distance[tails],
        distance[heads] + steps == distance[tails],
    )
    if len(network.sources) > 1:
        is_forward &= network.arcs[:, 1] != network.source
    units = np.where(is_forward, network.capacities.units, 0)
    closing = Closing(name, lengths, network.capacities, is_shortest)
    return replace(
        network, capacities=network.capacities.like(units), forward=name, lengths=closing
    )


def _distances(network: Network, steps: np.ndarray) -> np.ndarray:
    """Return each node's distance to the nearest sink along open arcs, in exact integers.

    This is Dijkstra's algorithm. A node that reaches no sink gets more than the sum of all `steps`.
    """
    arcs, entering = np.flatnonzero(network.is_open), dict[int, list[tuple[int, int]]]()
    for (tail, head), step in zip(network.stated_arcs[arcs].tolist(), steps[arcs], strict=True):
        entering.setdefault(head, []).append((tail, step))
    unreached = steps.sum() + 1
    distances, waiting = [unreached] * network.node_count, [(0, v) for v in sorted(network.sinks)]
    while waiting:
        distance, node = heapq.heappop(waiting)
        if distances[node] == unreached:
            distances[node] = distance
            for tail, step in entering.get(node, ()):
                if distances[tail] == unreached:
                    heapq.heappush(waiting, (distance + step, tail))
    return np.array(distances, dtype=object)
