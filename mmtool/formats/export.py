"""An instance laid out for the writers, with the services that they share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from mmtool.formats import terminals
from mmtool.formats.errors import Harmless, Note, counted
from mmtool.formats.records import Numbered
from mmtool.formats.text.jsontext import dumps
from mmtool.formats.text.quoting import quote
from reductions.exact import Exact, spell
from reductions.problems.graph import Graph, edges_and_loops
from reductions.problems.network import Network


@dataclass(eq=False)
class Export:
    """An instance as the writers take it, with its labels and numbers as text.

    `values` has the weight or capacity of each edge, and is empty for a graph without weights.
    `terminals` is None for a graph.

    GML and GraphML also write further attributes: `facts` for the whole graph, and `node_marks` and
    `edge_marks`, which map an attribute's name to its values.
    """

    format: str
    note: Note
    labels: list[str]
    ends: np.ndarray
    values: list[str]
    left: np.ndarray | None = None
    terminals: tuple[tuple[int, ...], tuple[int, ...]] | None = None
    facts: dict[str, str] = field(default_factory=dict)
    node_marks: dict[str, list[int]] = field(default_factory=dict)
    edge_marks: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, instance: Graph | Network, format: str, note: Note) -> Export:
        """Prepare an instance for writing. A graph must not have both weights and loops."""
        labels = list(map(str, instance.labels))
        if isinstance(instance, Graph):
            ends, weights = edges_and_loops(instance), _spelled(instance.weights)
            marks = (
                {} if instance.capacities is None else {"capacity": instance.capacities.tolist()}
            )
            return cls(format, note, labels, ends, weights, instance.left, node_marks=marks)
        values = _spelled(instance.capacities)
        for arc in np.flatnonzero(instance.is_unlimited).tolist():
            values[arc] = "inf"
        terminals = instance.sources, instance.sinks
        return cls(format, note, labels, instance.stated_arcs, values, None, terminals)

    @property
    def value_name(self) -> str:
        """What the numbers on the edges are."""
        return "weight" if self.terminals is None else "capacity"

    def edge_columns(self) -> dict[str, list[str]]:
        """Return all the numbers on the edges, by name."""
        return ({self.value_name: self.values} if self.values else {}) | self.edge_marks

    def column_names(self) -> list[str]:
        """Return the header of a list."""
        if self.terminals is not None:
            return ["tail", "head", "capacity"]
        return ["source", "target", "weight"] if self.values else ["source", "target"]

    def lines(self, names: Sequence[str], separator: str = " ") -> Iterator[str]:
        """Yield `u v [number]` for each edge, where vertex `i` is written `names[i]`."""
        columns = np.array(names, dtype=object)[self.ends.T].tolist()
        columns += [self.values] if self.values else []
        return map(separator.join, zip(*columns, strict=True))

    def numbers(self, first: int = 1, by_side: bool = False) -> list[str]:
        """Number the vertices for a format without labels, and say so if that changes them."""
        numbers = numbering(self.labels, first, self.left if by_side else None)
        if numbers != self.labels:
            how = f"numbered from {first} in their order{' on each side' if by_side else ''}"
            self.note(Harmless(f"{self.format} cannot keep these labels; the vertices are {how}"))
        return numbers

    def terminal_labels(self) -> dict[str, list[str]]:
        """Return the labels of the sources and the sinks by role; nothing for a graph."""
        roles = zip(("source", "sink"), self.terminals or (), strict=False)
        return {role: [self.labels[node] for node in nodes] for role, nodes in roles}

    def terminal_attributes(self) -> dict[str, str]:
        """Return "source" with a label, or "sources" with a JSON array; likewise for the sink."""
        return dict(
            (role + "s", dumps(labels)) if labels[1:] else (role, labels[0])
            for role, labels in self.terminal_labels().items()
        )

    def terminal_comments(self, mark: str) -> list[str]:
        """Return comment lines that name the terminals."""
        roles = self.terminal_labels().items()
        return [f"{mark} {role}: {quote(label)}" for role, labels in roles for label in labels]

    def has_default_terminals(self) -> bool:
        """Say whether a reader finds the terminals without being told."""
        ends = enumerate(self.terminals or ())
        return all((terminals.default(self.labels, self.ends, end)[0],) == v for end, v in ends)

    def has_parallel_arcs(self) -> bool:
        """Say whether two arcs have the same tail and head."""
        return len(np.unique(self.ends @ np.array([len(self.labels), 1]))) < len(self.ends)

    def shares_labels(self) -> bool:
        """Say whether the two sides use the same label."""
        return len(set(self.labels)) < len(self.labels)

    def mention_isolated(self, among: np.ndarray | None = None) -> None:
        """Say that vertices without edges are lost."""
        lost = np.bincount(self.ends.ravel(), minlength=len(self.labels)) == 0
        count = int((lost if among is None else lost & among).sum())
        if count:
            vertices = counted(count, "isolated vertex", "isolated vertices")
            self.note(f"{self.format} cannot hold {vertices}")


def numbering(labels: Sequence[str], first: int, left: np.ndarray | None = None) -> list[str]:
    """Number vertices in order from `first`, each side apart if `left` is given.

    Labels that already are those numbers, in any order, stay.
    """
    if left is None:
        numbers = list(Numbered(len(labels), first))
        is_shuffled = labels != numbers and set(labels) == set(numbers)
        return list(labels) if is_shuffled else numbers
    sides = np.array(labels, dtype=object)
    for side in (left, ~left):
        sides[side] = numbering(sides[side].tolist(), first)
    return sides.tolist()


def _spelled(numbers: Exact | None) -> list[str]:
    if numbers is None:
        return []
    units = numbers.units.tolist()
    texts = {unit: spell(numbers.number(unit)) for unit in set(units)}
    return [texts[unit] for unit in units]
