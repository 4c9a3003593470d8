"""Minimum edge dominating set: every edge shares an end with a chosen one.

Solutions have the same form as matchings. Callers write pairs of labels, and the library works on
edge indices.
"""

from __future__ import annotations

import numpy as np

from reductions.problems.graph import Graph
from reductions.problems.matching import accepted, edge_name
from reductions.problems.verdict import Verdict, rejection


def check(graph: Graph, chosen: np.ndarray) -> Verdict:
    """Decide in linear time whether these edges dominate all."""
    if (edge := first_repeat(chosen, graph.edge_count)) is not None:
        (pair,) = graph.pairs([edge])
        return rejection(f"edge {edge_name(pair)} is listed twice", "repeated_edge", edge=pair)
    if (edge := first_undominated(graph, chosen)) is not None:
        (pair,) = graph.pairs([edge])
        reason = f"edge {edge_name(pair)} touches no chosen edge"
        return rejection(reason, "undominated_edge", edge=pair)
    return accepted("an edge dominating set", graph, chosen)


def first_repeat(chosen: np.ndarray, count: int) -> int | None:
    """Return the least of `range(count)` that is chosen more than once, if any is."""
    repeated = np.bincount(chosen, minlength=count) > 1
    return int(repeated.argmax()) if repeated.any() else None


def first_undominated(graph: Graph, chosen: np.ndarray) -> int | None:
    """Return the first edge that shares no end with a chosen one, if there is one."""
    touched = np.zeros(graph.node_count, dtype=bool)
    touched[graph.edges[chosen]] = True
    alone = ~touched[graph.edges].any(axis=1)
    return int(alone.argmax()) if alone.any() else None
