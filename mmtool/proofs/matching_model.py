"""The 0-1 model of a minimum maximal matching. Its rows state the definition directly.

Without weights, the model also lets a vertex be covered without being matched, at a cost of 1. That
only adds solutions, so a lower bound for the model holds for maximal matchings. The extra solutions
let a proof exchange one vertex for another.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from mmtool.proofs.models import quoted
from reductions.problems.graph import Graph
from reductions.rules.common import edge_costs


class MatchingModel:
    """The model of a graph without capacities.

    The variable `x{e}` says that edge e is chosen, and `y{v}` says that vertex v is covered. The
    row `@e{e}` asks for a covered end of e. The row `@v{v}` says that at most `y{v}` chosen edges
    meet v. With weights, the row `@w{v}` says that at least as many do. Isolated vertices have no
    variable and no row.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.numbers = graph, edge_costs(graph)

    @cached_property
    def edges_at(self) -> dict[int, list[int]]:
        """The edges at each vertex that has any, by ascending vertex."""
        found: dict[int, list[int]] = {v: [] for v in np.unique(self.graph.edges).tolist()}
        for edge, (u, v) in enumerate(self.graph.edges.tolist()):
            found[u].append(edge)
            found[v].append(edge)
        return found

    def lines(self) -> Iterator[str]:
        """Yield the lines of the OPB file."""
        graph, weights, edges_at = self.graph, self.graph.weights, self.edges_at
        rows = graph.edge_count + len(edges_at) * (1 if weights is None else 2)
        yield f"* #variable= {graph.edge_count + len(edges_at)} #constraint= {rows}"
        yield "* Minimum maximal matching. x: the edge is chosen. y: the vertex is covered."
        if weights is None:
            yield "* A matching of k edges covers 2k vertices, so its objective is k."
            terms = [f"+1 y{v}" for v in edges_at] + [f"-1 x{e}" for e in range(graph.edge_count)]
        else:
            yield f"* The objective is the weight times {weights.scale}."
            terms = [f"{weight:+} x{e}" for e, weight in enumerate(weights.units.tolist())]
        yield f"min: {' '.join(terms)} ;"
        names = {v: quoted(graph.labels[v]) for v in edges_at}
        yield "* At most one edge of the matching meets a vertex, and then the vertex is covered."
        for v, edges in edges_at.items():
            side = (
                "" if graph.left is None else " on the left" if graph.left[v] else " on the right"
            )
            yield f"* y{v} is the vertex {names[v]}{side}"
            yield f"@v{v} +1 y{v} {' '.join(f'-1 x{e}' for e in edges)} >= 0 ;"
            if weights is not None:
                yield f"@w{v} -1 y{v} {' '.join(f'+1 x{e}' for e in edges)} >= 0 ;"
        yield "* No edge can be added: each has a covered end."
        for e, (u, v) in enumerate(graph.edges.tolist()):
            yield f"* x{e} is the edge {names[u]} {names[v]}"
            yield f"@e{e} +1 y{u} +1 y{v} >= 1 ;"

    def literals(self, solution: np.ndarray) -> list[str]:
        """Return the assignment for a matching, given by the numbers of its edges."""
        chosen, covered = set(solution.tolist()), set(self.graph.edges[solution].ravel().tolist())
        edges = [f"x{e}" if e in chosen else f"~x{e}" for e in range(self.graph.edge_count)]
        return edges + [f"y{v}" if v in covered else f"~y{v}" for v in self.edges_at]

    def objective(self, solution: np.ndarray) -> int:
        """Return the size of a matching, or its weight in units."""
        weights = self.graph.weights
        return len(solution) if weights is None else int(weights.units[solution].sum())
