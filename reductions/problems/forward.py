"""Forward traffic, which gets closer to its goal with every arc (after Dial 1971).

A node is *nearer* to the sink than another if its shortest way there is shorter, or as short with
fewer arcs. The second clause lets traffic use arcs of length 0. An arc is *forward* if its head is
nearer than its tail, so the forward arcs form no cycle.
"""

from __future__ import annotations

import heapq
from dataclasses import replace

import numpy as np

from reductions.errors import InputError
from reductions.exact import Exact, spell
from reductions.problems.network import Network

# This stands in place of the lengths' name where every arc has the length 1.
COUNTED = "arcs"


def only_forward(network: Network, wanted: bool | str) -> Network:
    """Close the arcs that are not forward, by the network's own lengths or by those of a name."""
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
    """Close the arcs that are not forward. They stay, with the capacity 0.

    Several sources act as one node, so a way from one to another would be a cycle. Such a way ends
    in a closed arc.
    """
    for arc in np.flatnonzero(lengths.units < 0)[:1].tolist():
        (tail, head), length = network.ends(arc), spell(lengths.number(lengths.units[arc]))
        raise InputError(f"arc {tail} -> {head} has a negative length, {length}")
    rank, (tails, heads) = _ranks(network, lengths), network.stated_arcs.T
    is_forward = rank[heads] < rank[tails]
    if len(network.sources) > 1:
        is_forward &= network.arcs[:, 1] != network.source
    units = np.where(is_forward, network.capacities.units, 0)
    return replace(network, capacities=network.capacities.like(units), forward=name)


def _ranks(network: Network, lengths: Exact) -> np.ndarray:
    """Number the nodes so that nearer ones come first, and equally near ones share a number.

    This is Dijkstra's algorithm on the open arcs. A path has fewer than n arcs, so n times its
    length plus its number of arcs orders the paths as the definition does.
    """
    count, arcs = network.node_count, np.flatnonzero(network.is_open)
    entering: dict[int, list[tuple[int, int]]] = {}
    for (tail, head), units in zip(
        network.stated_arcs[arcs].tolist(), lengths.units[arcs].tolist(), strict=True
    ):
        entering.setdefault(head, []).append((tail, count * units + 1))
    rank, reached = [count] * count, (-1, -1)
    waiting = [(0, sink) for sink in sorted(network.sinks)]
    while waiting:
        distance, node = heapq.heappop(waiting)
        if rank[node] == count:
            reached = distance, reached[1] + (distance > reached[0])
            rank[node] = reached[1]
            for tail, step in entering.get(node, ()):
                if rank[tail] == count:
                    heapq.heappush(waiting, (distance + step, tail))
    return np.array(rank)
