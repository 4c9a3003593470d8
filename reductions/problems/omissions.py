"""Warnings about data in a caller's object that the instance leaves out.

A warning is given only where the omission could change the optimum, or where it suggests that the
caller means another problem. So dropping the direction or the repeats of edges gives no warning.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from reductions.callers import warn

_NODE_NUMBERS = ("weight", "weights", "cost", "capacity", "cap")
_NODE_FLOWS = ("demand", "supply")
_LOWER_BOUNDS = ("lower", "lower_bound", "lowerbound", "lb", "min_capacity", "min_flow")


def of_graph_nodes(node_data: Iterable[object], weight: object, capacity: object) -> None:
    """Warn of weights or unused capacities on the vertices. The number 1 changes nothing."""
    for name in _attributes(node_data, (*_NODE_NUMBERS, weight), neutral=1):
        if not name.lower().startswith("cap"):
            if not (isinstance(capacity, str) and capacity == name):
                warn(f"the nodes' attribute {name!r} is ignored: every vertex counts once")
        elif capacity is None:
            advice = f"for matchings, capacity={name!r} uses it"
            warn(f"the nodes' attribute {name!r} is ignored; {advice}")


def of_network(node_data: Sequence[object], arc_data: Iterable[object], capacity: object) -> None:
    """Warn of the limits and the demands that our networks do not have."""
    for name in _attributes(node_data, (*_NODE_NUMBERS, capacity), neutral=None):
        advice = "to limit a node, split it in two that an arc joins"
        warn(f"the nodes' attribute {name!r} is ignored; {advice}")
    for name in _attributes(node_data, _NODE_FLOWS, neutral=0):
        warn(f"the nodes' attribute {name!r} is ignored: only the terminals send and receive")
    for name in _attributes(arc_data, _LOWER_BOUNDS, neutral=0):
        if name != capacity:
            warn(f"the arcs' attribute {name!r} is ignored: an arc may always carry nothing")


def of_missing_numbers(count: int, name: Hashable, assumption: str) -> None:
    """Warn that some edges lack the attribute that the others have."""
    if count:
        edges = "1 edge lacks" if count == 1 else f"{count} edges lack"
        warn(f"{edges} the attribute {name!r}, and {assumption}")


def of_stored_zeros(count: int) -> None:
    """Warn that the zeros which a sparse matrix stores are not edges of the weight 0."""
    if count:
        zeros = "1 stored zero is" if count == 1 else f"{count} stored zeros are"
        warn(f"the matrix's {zeros} dropped; for edges of weight 0, pass (u, v, weight) triples")


def of_asymmetry() -> None:
    """Warn that a square matrix, which may be meant as two sides, is taken as one graph."""
    warn(
        "the square matrix is not symmetric, and is read as one graph without direction; for "
        "rows against columns, pass networkx.bipartite.from_biadjacency_matrix(matrix)"
    )


def _attributes(items: Iterable[object], names: Iterable[object], neutral: int | None) -> list[str]:
    """Return the attributes of the items that match one of `names`, ignoring case.

    An attribute counts only if some item gives it a value other than None and `neutral`.
    """
    wanted = {name.lower() for name in names if isinstance(name, str)}
    mappings = [item for item in items if isinstance(item, dict)]
    held = [key for key in set().union(*mappings) if str(key).lower() in wanted]
    return sorted(k for k in held if any(_matters(item.get(k), neutral) for item in mappings))


def _matters(value: object, neutral: int | None) -> bool:
    """Say whether a value is neither None nor `neutral`.

    The value may be of any type, even an array, so its text is compared.
    """
    return value is not None and str(value) not in (str(neutral), f"{neutral}.0")
