"""The 0-1 models of vertex covers, independent sets and dominating sets."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.proofs.models import quoted
from reductions.exact import Exact
from reductions.problems.graph import Graph, looped


def edge_label(u: int, v: int) -> str:
    """Return the name of the row for an edge or a loop."""
    return f"@e{min(u, v)}_{max(u, v)}"


class _VertexModel:
    """The variable `x{v}` says that the vertex v is chosen.

    The row for an edge or a loop is called `@e{u}_{v}`, and the row that dominates v is `@d{v}`.
    """

    title: str
    # The sign of each literal in the objective, and its prefix.
    _cost = "+1 "

    def __init__(self, graph: Graph) -> None:
        self.graph, self.numbers = graph, Exact(np.ones(0, dtype=np.int64))

    def _rows(self) -> Iterator[str]:
        raise NotImplementedError

    def lines(self) -> Iterator[str]:
        """Yield the lines of the OPB file."""
        graph, rows = self.graph, list(self._rows())
        yield f"* #variable= {graph.node_count} #constraint= {sum(row[0] == '@' for row in rows)}"
        yield f"* {self.title}"
        for v, label in enumerate(graph.labels):
            yield f"* x{v} is the vertex {quoted(label)}"
        yield f"min: {' '.join(f'{self._cost}x{v}' for v in range(graph.node_count))} ;"
        yield from rows

    def _edge_rows(self, prefix: str) -> Iterator[str]:
        """Yield a row for each edge and loop: one end is chosen or, with the prefix "~", is not."""
        for u, v in self.graph.edges.tolist():
            yield f"{edge_label(u, v)} +1 {prefix}x{u} +1 {prefix}x{v} >= 1 ;"
        for v in np.flatnonzero(looped(self.graph)).tolist():
            yield f"{edge_label(v, v)} +1 {prefix}x{v} >= 1 ;"

    def literals(self, solution: np.ndarray) -> list[str]:
        """Return the assignment that sets the variables of these vertices."""
        chosen = set(solution.tolist())
        return [f"x{v}" if v in chosen else f"~x{v}" for v in range(self.graph.node_count)]

    def objective(self, solution: np.ndarray) -> int:
        """Return the objective of that assignment."""
        return len(solution)


class CoverModel(_VertexModel):
    """The model of a vertex cover."""

    title = "Minimum vertex cover. x: the vertex is chosen."

    def _rows(self) -> Iterator[str]:
        yield "* Each edge has a chosen end."
        yield from self._edge_rows("")


class IndependenceModel(_VertexModel):
    """The model of an independent set. Its variables mark the complement, a vertex cover."""

    title = (
        "Maximum independent set. ~x: the vertex is in the set. The objective is minus its size."
    )
    _cost = "-1 ~"

    def _rows(self) -> Iterator[str]:
        yield "* Each edge has an end that is not in the set."
        yield from self._edge_rows("")

    def objective(self, solution: np.ndarray) -> int:
        """Return minus the number of vertices that a cover leaves."""
        return len(solution) - self.graph.node_count


class DominationModel(_VertexModel):
    """The model of a dominating set."""

    title = "Minimum dominating set. x: the vertex is chosen."

    def _rows(self) -> Iterator[str]:
        terms = [[f"+1 x{v}"] for v in range(self.graph.node_count)]
        for u, v in self.graph.edges.tolist():
            terms[u].append(f"+1 x{v}")
            terms[v].append(f"+1 x{u}")
        yield "* Each vertex is chosen, or has a chosen neighbour."
        yield from (f"@d{v} {' '.join(own)} >= 1 ;" for v, own in enumerate(terms))


class IndependentDominationModel(DominationModel):
    """The model of an independent dominating set."""

    title = "Minimum independent dominating set. x: the vertex is chosen."

    def _rows(self) -> Iterator[str]:
        yield from super()._rows()
        yield "* Each edge has an end that is not chosen."
        yield from self._edge_rows("~")
