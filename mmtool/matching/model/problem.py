"""This module states a component as a problem for the branch and cut.

The columns are x, which marks the matching, and then y, which marks the covered vertices. The rows
come in this order:

- Each vertex v has y_v - x(edges at v) >= 0. Without weights a vertex may be covered without being
  matched, at a cost of 1. With weights these rows are equations.
- Each required edge uv has y_u + y_v - x_uv >= 1.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.cutting.cuts.parity import PARITY
from mmtool.cutting.problem import METHOD, Problem
from mmtool.cutting.program import LOWER, Decision, Point, Program, new_program
from mmtool.cutting.sparse import Sparse, sparse
from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.model.bicliques import bicliques
from mmtool.matching.model.cliques import cliques_and_squares, halved_cliques
from mmtool.matching.model.cycles import short_cycles
from mmtool.matching.model.rounding import offer_rounded
from mmtool.matching.model.symmetry import automorphisms, needless_to_expose
from mmtool.runtime.work import CALL, Slices, tuned

# This scales how far the LP solver expects the x of an edge, and the multiplier of its row, to move
# compared with a y. It is the ratio for an edge whose ends have degree 1. More speeds up the x, and
# slows down the y.
EDGE_MOVE = tuned(1.35)


class MatchingProblem(Problem):
    """The problem branches on y. Its `guide` is the latest fractional point that was rounded.

    `required` is the graph of the required edges, in which the separators search.
    """

    def __init__(self, component: Component) -> None:
        n, m, graph = component.vertex_count, component.edge_count, component.adjacency
        super().__init__(_program_of(component), component.best, slice(m, None))
        self.component, self.required = component, adjacency(n, component.edges[component.required])
        self.separators = [
            cliques_and_squares(component, self.required),
            bicliques(component, self.required),
            short_cycles(component, self.required),
            PARITY,
            halved_cliques(component),
        ]
        self.followers = sparse(component.degree, m + graph.neighbour, graph.neighbour[:0])
        # Among many edges each has a small x and a small multiplier.
        moves = EDGE_MOVE * component.degree[component.edges].prod(axis=1) ** -0.25
        self.column_moves[:m] = moves
        self.row_moves = np.append(np.full(n, 0.5), moves[component.required])
        self.guide: np.ndarray | None = None
        self._images = np.zeros((n, 0), dtype=np.int32)

    def start(self) -> Point:
        """Every vertex starts half covered and, without weights, priced at half an edge."""
        component, point = self.component, super().start()
        point.primal[: component.edge_count] = 0
        point.dual[: component.vertex_count] = 0.5 * (component.weights is None)
        return point

    def offer(self, point: np.ndarray) -> None:
        """Offer the matching that the point marks."""
        self.component.offer(np.flatnonzero(point[: self.component.edge_count]), METHOD)

    def round(self, primal: np.ndarray) -> Slices[None]:
        """Offer a matching that follows the point, and keep the point for the guided search."""
        self.guide = primal
        offer_rounded(self.component, primal, METHOD)
        yield CALL

    def study(self, work: float) -> Slices[None]:
        """Look for automorphisms."""
        self._images = yield from automorphisms(self.component, work)

    def implied(self, decisions: Sequence[Decision], bounds: np.ndarray) -> list[Decision]:
        """Return decisions to cover the vertices that `symmetry.py` shows need not be exposed."""
        if not self._images.size:
            return []
        return [
            (column, LOWER, 1) for column in needless_to_expose(self._images, decisions, bounds)
        ]


def _program_of(component: Component) -> Program:
    n, m, weights = component.vertex_count, component.edge_count, component.weights
    cost = np.repeat([-1, 1], [m, n]) if weights is None else np.pad(weights, (0, n))
    rows = rows_of(component.adjacency, component.edges, component.required)
    return new_program(cost, bounds_of(component.forced, m), *rows, 0 if weights is None else n)


def bounds_of(forced: np.ndarray, edge_count: int) -> np.ndarray:
    """Return the bounds of x and y."""
    lower = np.pad(forced, (edge_count, 0))
    return np.stack([lower, np.ones_like(lower)])


def rows_of(graph: Adjacency, ends: np.ndarray, required: np.ndarray) -> tuple[Sparse, np.ndarray]:
    """Return the matrix and the demands for the vertices of a graph, and its `required` edges."""
    n, m, starts = len(graph.first) - 1, len(ends), graph.first[:-1]
    vertices = sparse(
        np.diff(graph.first) + 1,
        np.insert(graph.edge, starts, m + np.arange(n)),
        np.insert(np.full(2 * m, -1), starts, 1),
    )
    edges = sparse(
        np.full(len(required), 3),
        np.column_stack([required, m + ends[required]]).ravel(),
        np.tile([-1, 1, 1], len(required)),
    )
    return vertices.above(edges), np.repeat([0, 1], [n, len(required)])
