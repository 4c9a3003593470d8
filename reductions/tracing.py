"""Tracing what each part of a reduction's target stands for in the source.

A rule states this for the nodes or variables of the target. For an edge of the target, it is worked
out from the edge's two ends.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from reductions.aliases import Instance
from reductions.errors import BrokenRuleError
from reductions.problems.graph import Graph
from reductions.problems.models.cnf import Cnf
from reductions.problems.models.maxsat import Formula
from reductions.problems.models.program import Program
from reductions.problems.models.qubo import Qubo
from reductions.problems.network import Network

NODE, EDGE, NOTHING = range(3)


class Link(NamedTuple):
    """The part of the source that one part of the target stands for.

    `part` is NODE, EDGE or NOTHING, and `number` is the index of that node or edge. `role` says
    what the target's part does for it, such as "leaf".
    """

    part: int
    number: int = 0
    role: str = ""


# The links of the target's nodes or variables, and those of its edges.
Trace = tuple[list[Link], list[Link]]


class Origin(NamedTuple):
    """One part of a target, and the part of the source that it stands for.

    Attributes
    ----------
    kind, name
        "vertex", "node" or "variable" with its label, or "edge" or "arc" with its pair of labels.
    number : int
        Its place among those of its kind, from 1.
    role : str
        What it does for the source's part, such as "leaf"; empty if it simply is that part.
    source_kind, source
        Like `kind` and `name`, in the source's own labels. None for a part that the rule adds.

    Examples
    --------
    >>> from reductions import reduce
    >>> origin = reduce([("a", "b")], "lp").origins()[0]
    >>> origin.name, origin.source, origin.meaning
    ('x1', ('a', 'b'), 'edge a -- b')
    """

    kind: str
    name: Hashable
    number: int
    role: str
    source_kind: str | None
    source: Hashable

    @property
    def meaning(self) -> str:
        """The role and the source's part, in words."""
        if self.source_kind is None:
            return self.role or "new"
        return _of(self.role, f"{self.source_kind} {spelled(self.source_kind, self.source)}")


def spelled(kind: str, name: Hashable) -> str:
    """Return a part's name as text."""
    if kind in ("edge", "arc") and isinstance(name, tuple):
        return (" -- " if kind == "edge" else " -> ").join(map(str, name))
    return str(name)


def links(part: int, numbers: Iterable[int] | int, *roles: str) -> list[Link]:
    """Return a link to each of the nodes or edges `numbers`, once for each of the roles.

    An integer n stands for `range(n)`.
    """
    numbers = range(numbers) if isinstance(numbers, int) else numbers
    return [Link(part, int(number), role) for number in numbers for role in roles or ("",)]


def unchanged(target: Instance) -> Trace:
    """Return the trace of a rule that keeps every node and edge in its place."""
    return links(NODE, target.node_count), links(EDGE, len(_ends(target)))


def with_edges(source: Instance, target: Instance, nodes: list[Link]) -> Trace:
    """Return the whole trace, given the links of the target's nodes.

    An edge of the target is linked to the part of the source that its two ends have in common.
    """
    ends, edge_at = _ends(source), dict[tuple[int, int], int]()
    for edge, (u, v) in enumerate(ends):
        edge_at.setdefault((u, v), edge)

    def link(tail: Link, head: Link) -> Link:
        one, other = sorted((tail, head))
        if one.part == NOTHING:
            return Link(NOTHING)
        if other.part == NOTHING or one[:2] == other[:2]:
            return Link(one.part, one.number, "part")
        if other.part == NODE:
            pair = tail.number, head.number
            edge = edge_at.get(pair, edge_at.get(pair[::-1]))
            role = tail.role if tail.role == head.role else "part"
            return Link(NOTHING) if edge is None else Link(EDGE, edge, role)
        if one.part == NODE:
            return Link(EDGE, other.number, "part")
        shared = set(ends[one.number]) & set(ends[other.number]) if ends else None
        return Link(NODE, min(shared), "part") if shared else Link(NOTHING)

    if isinstance(target, Cnf):
        return nodes, links(NOTHING, len(target))
    return nodes, [link(nodes[u], nodes[v]) for u, v in _ends(target)]


def by_labels(source: Instance, target: Instance, stated: Mapping[Hashable, Hashable]) -> Trace:
    """Return the trace of a user's rule, whose `origins` are `stated`.

    Any other node of the target stands for the part of the source with the same label, if any.
    """
    known = dict[Hashable, Link]()
    for part, (kind, names) in reversed(list(enumerate(_parts(source)))):
        for number, name in enumerate(names):
            if kind == "edge" and isinstance(name, tuple):
                known[name[::-1]] = Link(part, number)
            known[name] = Link(part, number)
    if unknown := [name for name in stated.values() if name not in known]:
        raise BrokenRuleError(f"origins names {unknown[0]!r}, which the source does not have")
    labels = _parts(target)[NODE][1]
    nodes = [known.get(stated.get(label, label), Link(NOTHING)) for label in labels]
    return with_edges(source, target, nodes)


def composed(first: Trace, second: Trace) -> Trace:
    """Return the trace of a chain of two rules."""

    def back(link: Link) -> Link:
        if link.part == NOTHING:
            return link
        earlier = first[link.part][link.number]
        role = link.role if link.role == earlier.role == "part" else _of(link.role, earlier.role)
        return earlier._replace(role=role)

    return list(map(back, second[NODE])), list(map(back, second[EDGE]))


def labelled(trace: Trace, source: Instance, target: Instance) -> list[Origin]:
    """Turn the indices of a trace into labels, and return an `Origin` for each part."""
    parts, found = _parts(source), []
    for (kind, names), own in zip(_parts(target), trace, strict=True):
        for number, (name, (part, place, role)) in enumerate(zip(names, own, strict=True), 1):
            meant = (None, None) if part == NOTHING else (parts[part][0], parts[part][1][place])
            found.append(Origin(kind, name, number, role, *meant))
    return found


def _of(role: str, whole: str) -> str:
    return " of ".join(filter(None, (role, whole)))


def _ends(instance: Instance) -> list[list[int]]:
    if isinstance(instance, Network):
        return instance.stated_arcs.tolist()
    return instance.edges.tolist() if isinstance(instance, Graph) else []


def _parts(instance: Instance) -> list[tuple[str, list[Hashable]]]:
    """Return the kind and the names of the nodes, and of the edges. A user's problem has none."""
    if isinstance(instance, Graph | Network):
        labels = list(instance.labels)
        node, edge = ("vertex", "edge") if isinstance(instance, Graph) else ("node", "arc")
        return [(node, labels), (edge, [(labels[u], labels[v]) for u, v in _ends(instance)])]
    if isinstance(instance, Cnf):
        clauses: list[Hashable] = [f"c{number}" for number in range(1, len(instance) + 1)]
        return [("variable", list(range(1, instance.variable_count + 1))), ("clause", clauses)]
    names: Iterable[Hashable] = ()
    if isinstance(instance, Program):
        names = instance.names
    elif isinstance(instance, Formula):
        names = range(1, instance.variable_count + 1)
    elif isinstance(instance, Qubo):
        names = range(len(instance.linear))
    return [("variable", list(names)), ("edge", [])]
