"""How a JSON object describes its instance: the labels, the capacities and the forward arcs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from reductions.aliases import JsonObject
from reductions.problems.capacities import vertices_by_label
from reductions.problems.graph import Graph
from reductions.problems.network import Network


def label_texts(labels: Sequence[Hashable]) -> Callable[[Hashable], str]:
    """Return the function that spells labels: `str`, or `repr` if `str` would merge two of them.

    For example, `str` gives the same text for the labels 1 and "1".
    """
    if not isinstance(labels, list | tuple) or len(set(map(type, labels))) < 2:
        return str
    return str if len(set(map(str, labels))) == len(set(labels)) else repr


def capacity_record(graph: Graph) -> JsonObject:
    """Return the JSON keys for a graph's capacities, or none if it has no capacities.

    "capacity" is the default. "capacities" has a row [vertex, number] for each vertex that differs
    from it. A row ends in "left" or "right" if both sides of the graph have that label.
    """
    if graph.capacities is None:
        return {}
    numbers, text = graph.capacities.tolist(), label_texts(graph.labels)
    usual, rows = numbers[0] if len(set(numbers)) == 1 else 1, []
    for label, vertices in vertices_by_label(graph).items():
        sides = [["left"], ["right"]] if len(vertices) > 1 else [[]]
        rows += [[text(label), numbers[v], *side] for v, side in zip(vertices, sides, strict=True)]
    return {"capacity": usual, "capacities": [row for row in rows if row[1] != usual]}


def forward_record(network: Network) -> JsonObject:
    """Return the JSON keys that say that only forward arcs are open, and by which lengths.

    There are no keys if the network is not restricted to its forward arcs.
    """
    return {} if network.forward is None else {"forward": True, "length": network.forward}
