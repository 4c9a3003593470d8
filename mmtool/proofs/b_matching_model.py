"""The 0-1 model of a minimum maximal b-matching. Its rows state the definition directly."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.proofs.models import quoted
from reductions.problems.capacities import capacities_of
from reductions.problems.graph import Graph
from reductions.rules.common import degrees, edge_costs


class BMatchingModel:
    """The model of a graph with capacities on its vertices.

    The variable `x{e}` says that edge e is chosen, and `y{v}` says that vertex v is full. The row
    `@e{e}` asks that e is chosen or has a full end. The rows `@full{v}` and `@room{v}` tie `y{v}`
    to the number of chosen edges at v.

    Isolated vertices have no variable and no row. An edge with one end of capacity 0 is left out of
    the rows of its other end.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.numbers, self.capacity = graph, edge_costs(graph), capacities_of(graph)
        self._vertices: list[int] = np.unique(graph.edges).tolist()

    def lines(self) -> Iterator[str]:
        """Yield the lines of the OPB file."""
        graph, count, capacity = self.graph, len(self._vertices), self.capacity.tolist()
        yield f"* #variable= {graph.edge_count + count} #constraint= {graph.edge_count + 2 * count}"
        yield "* Minimum maximal b-matching. x: the edge is chosen. y: the vertex is full."
        yield f"* The objective is the weight times {self.numbers.scale}."
        costs = (f"{cost:+} x{e}" for e, cost in enumerate(self.numbers.units.tolist()))
        yield f"min: {' '.join(costs)} ;"
        edges_at: dict[int, list[int]] = {v: [] for v in self._vertices}
        for edge, ends in enumerate(graph.edges.tolist()):
            for vertex, other in (ends, ends[::-1]):
                if capacity[other] or not capacity[vertex]:
                    edges_at[vertex].append(edge)
        names = {v: quoted(graph.labels[v]) for v in self._vertices}
        yield "* A full vertex of capacity b meets b chosen edges, and any other meets fewer."
        yield "* A capacity above the degree is written as the degree plus 1."
        yield "* An edge to a vertex of capacity 0 is never chosen, and is counted only there."
        for v, edges in edges_at.items():
            side = "" if graph.left is None else f" on the {('right', 'left')[int(graph.left[v])]}"
            yield f"* y{v} is the vertex {names[v]}{side}"
            yield f"@full{v} {''.join(f'+1 x{e} ' for e in edges)}{-capacity[v]:+} y{v} >= 0 ;"
            yield f"@room{v} {''.join(f'-1 x{e} ' for e in edges)}+1 y{v} >= {1 - capacity[v]} ;"
        yield "* No edge can be added: each is chosen, or has a full end."
        for e, (u, v) in enumerate(graph.edges.tolist()):
            yield f"* x{e} is the edge {names[u]} {names[v]}"
            yield f"@e{e} +1 x{e} +1 y{u} +1 y{v} >= 1 ;"

    def literals(self, solution: np.ndarray) -> list[str]:
        """Return the assignment for a b-matching, given by the numbers of its edges."""
        chosen, is_full = set(solution.tolist()), degrees(self.graph, solution) == self.capacity
        edges = [f"x{e}" if e in chosen else f"~x{e}" for e in range(self.graph.edge_count)]
        return edges + [f"y{v}" if is_full[v] else f"~y{v}" for v in self._vertices]

    def objective(self, solution: np.ndarray) -> int:
        """Return the size of a b-matching, or its weight in units."""
        return int(self.numbers.units[solution].sum())
