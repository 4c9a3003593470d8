"""Capacities on the vertices of a graph, which make its matchings *b-matchings*.

A vertex of capacity b may meet up to b chosen edges, and is *full* if it meets that many. A graph
whose capacities are all 1 is a plain graph, and is stored without them.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from reductions.aliases import Capacities
from reductions.errors import InputError, NotApplicableError
from reductions.exact import integer_array, to_fraction
from reductions.problems.graph import Graph, type_hint


def with_capacities(graph: Graph, numbers: Iterable[int] | np.ndarray) -> Graph:
    """Return the graph with a whole number of 0 or more for each vertex."""
    capacities = integer_array(numbers)
    return replace(graph, capacities=None if (capacities == 1).all() else capacities)


def capacities_of(graph: Graph) -> np.ndarray:
    """Return each vertex's capacity as an int64, capped at its degree plus 1.

    A vertex whose capacity exceeds its degree is never full, so the cap changes no solution.
    """
    if graph.capacities is None:
        return np.ones(graph.node_count, dtype=np.int64)
    degrees = np.bincount(graph.edges.ravel(), minlength=graph.node_count)
    return np.minimum(graph.capacities, degrees + 1).astype(np.int64)


def usable_edges(graph: Graph) -> np.ndarray:
    """Return the edges that can be chosen, which are those without an end of capacity 0."""
    return np.flatnonzero(capacities_of(graph)[graph.edges].all(axis=1))


def require_no_capacities(graph: Graph, subject: str) -> Graph:
    """Return the graph, or refuse it if it has capacities. `subject` names who refuses it."""
    if graph.capacities is None:
        return graph
    vertex = int(np.argmax(graph.capacities != 1))
    label, capacity = graph.labels[vertex], int(graph.capacities[vertex])
    raise NotApplicableError(
        f"{subject} takes no capacities on vertices, and {label} has the capacity {capacity}",
        {"kind": "capacities", "vertex": label, "capacity": capacity},
    )


def as_stated(graph: Graph, stated: Capacities, node_data: Sequence[object]) -> Graph:
    """Give a graph a caller's capacities: a number, a mapping, or the name of a node attribute."""
    if isinstance(stated, Number):
        return with_capacities(graph, [_whole(stated, "every vertex")] * graph.node_count)
    if hasattr(stated, "items"):
        given = _by_vertex(graph, stated.items())
    elif isinstance(stated, str):
        given = _of_attribute(stated, node_data)
    else:
        kind = type(stated).__name__
        raise InputError(f"capacity is a number, a mapping or a node attribute's name, not {kind}")
    numbers = [1] * graph.node_count
    for vertex, number in given.items():
        numbers[vertex] = _whole(number, f"vertex {graph.labels[vertex]!r}")
    return with_capacities(graph, numbers)


def vertices_by_label(graph: Graph) -> dict[Hashable, list[int]]:
    """Return the vertices that each label names: one, or the left and then the right one."""
    found: dict[Hashable, list[int]] = {}
    order = (
        range(graph.node_count)
        if graph.left is None
        else np.argsort(~graph.left, kind="stable").tolist()
    )
    for vertex in order:
        found.setdefault(graph.labels[vertex], []).append(vertex)
    return found


def _by_vertex(graph: Graph, items: Iterable[tuple[Any, object]]) -> dict[int, object]:
    """Key the capacities by the index of their vertex in place of its label.

    In a two-sided graph, (0, label) names a left vertex and (1, label) names a right one. That form
    is required for a label that both sides have.
    """
    named, given = vertices_by_label(graph), dict[int, object]()
    if graph.left is not None:
        sides = zip((~graph.left).tolist(), graph.labels, strict=True)
        named = {key: [vertex] for vertex, key in enumerate(sides)} | named
    for label, number in items:
        if label not in named:
            hint = type_hint(label, graph.labels)
            raise InputError(f"{label!r} has a capacity, but is no vertex of the graph{hint}")
        if len(named[label]) > 1:
            keys = f"{(0, label)!r} for the left one, and {(1, label)!r} for the right one"
            raise InputError(f"both sides have a vertex {label!r}; write {keys}")
        if named[label][0] in given:
            raise InputError(f"vertex {label!r} has two capacities")
        given[named[label][0]] = number
    return given


def _of_attribute(name: str, node_data: Sequence[object]) -> dict[int, object]:
    found = (item.get(name) if isinstance(item, Mapping) else None for item in node_data)
    given = {vertex: number for vertex, number in enumerate(found) if number is not None}
    if not given:
        raise InputError(f"no vertex has the attribute {name!r}")
    return given


def _whole(number: object, owner: str) -> int:
    try:
        exact = None if isinstance(number, bool) else to_fraction(number)
    except InputError:
        exact = None
    if exact is None or exact < 0 or exact.denominator != 1:
        cause = f"must be a whole number of 0 or more, not {number!r}"
        raise InputError(f"the capacity of {owner} {cause}")
    return exact.numerator
