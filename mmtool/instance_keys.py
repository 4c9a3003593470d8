"""How a JSON object describes its instance: the labels, the capacities and the forward arcs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from reductions.aliases import JsonObject
from reductions.problems.capacities import vertices_by_label
from reductions.problems.graph import Graph
from reductions.problems.network import Network


def label_texts(labels: Sequence[Hashable]) -> Callable[[Hashable], str]:
    """Return `str`, unless that would make two labels one, as it does 1 and "1"; then `repr`."""
    if not isinstance(labels, list | tuple) or len(set(map(type, labels))) < 2:
        return str
    return str if len(set(map(str, labels))) == len(set(labels)) else repr


def capacity_record(graph: Graph) -> JsonObject:
    """Return the keys for a graph's capacities: the usual one, and a row for each other one.

    A row is [vertex, number]. It ends in "left" or "right" where both sides have the label.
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
    """Return the keys that say by which lengths a network has only its forward arcs, if it has."""
    return {} if network.forward is None else {"forward": True, "length": network.forward}
