"""This module relaxes an unweighted component to little more than a vertex cover.

A vertex with many neighbours nearly always finds a partner, so the LP of `problem.py` prices it at
half an edge, and spends most of its steps on an x that makes no difference. Here such a vertex is
*pooled*: it may be covered for half an edge without naming its partner. The edges between pooled
vertices then need no column, and their rows y_u + y_v >= 1 come in as cuts where they matter.

The cost is twice that of `problem.py`, less the slack in the rows of the pooled vertices. So it
counts half edges, and no solution costs more here than it does there.
"""

from __future__ import annotations

import threading

import numpy as np

from mmtool.cutting.cuts.finder import LEAST_VIOLATION, Request, Separator
from mmtool.cutting.cuts.parity import PARITY
from mmtool.cutting.problem import METHOD, Problem
from mmtool.cutting.program import LOWER, Rows, new_program
from mmtool.cutting.sparse import sparse
from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.model.cliques import clique_rows, violated_cliques
from mmtool.matching.model.problem import bounds_of, rows_of
from mmtool.matching.model.rounding import offer_rounded
from mmtool.runtime.work import CALL, LOOKUP, Slices, tuned

# Vertices of at least this degree are pooled, if that drops this share of the edges and so many of
# them. Less of any gives more graphs a small LP, whose bound is more often too weak.
POOLED_DEGREE, DROPPED, LEAST_DROPPED = tuned((6, 0.85, 20_000))


def is_worth_pooling(component: Component) -> bool:
    """Say whether the component has no weights, is not bipartite, and would lose many edges.

    In a bipartite graph y = 1/2 on all vertices meets every row, so the bound would say little.
    """
    if component.weights is not None or component.edge_count < LEAST_DROPPED:
        return False
    dropped = int((component.degree >= POOLED_DEGREE)[component.edges].all(axis=1).sum())
    return dropped >= max(DROPPED * component.edge_count, LEAST_DROPPED) and component.left is None


class PooledProblem(Problem):
    """The pooled relaxation. Its columns are the x of the `kept` edges, and then y.

    `kept[required]` are the kept edges that join free vertices. `rows_of` makes the rows for the
    kept edges, and `rows` has the numbers of those that are in the program. `reached` is the best
    bound, in edges, that this search has shown.
    """

    def __init__(self, component: Component) -> None:
        n, edges = component.vertex_count, component.edges
        self.component, self.is_pooled = component, component.degree >= POOLED_DEGREE
        self.kept = np.flatnonzero(~self.is_pooled[edges].all(axis=1))
        ends, m = edges[self.kept], len(self.kept)
        self.required = np.flatnonzero(~component.forced[ends].any(axis=1))
        cost = np.append(self.is_pooled[ends].sum(axis=1) - 2, 2 - self.is_pooled)
        matrix, demand = rows_of(adjacency(n, ends), ends, self.required)
        # The row of a vertex without a kept edge says nothing, but a program needs one row.
        self.rows = rows = np.union1d([0], np.flatnonzero(matrix.lengths > 1))
        program = new_program(cost, bounds_of(component.forced, m), matrix.take(rows), demand[rows])
        super().__init__(program, component.best, slice(m, None))
        self._ends = edges[component.required]
        self._graph = graph = adjacency(n, self._ends)
        self.separators = [Separator(self._cliques, is_cheap=True), PARITY]
        self.followers = sparse(np.diff(graph.first), m + graph.neighbour, graph.neighbour[:0])
        # Without most of x the LP converges sooner.
        self.steps, self.row_moves = self.steps // 2, self.row_moves / 2
        self.cut_room += len(graph.edge)
        self.reached, self._cheapest, self._calls = 0, 2 * n + 1, 0
        self._lock = threading.Lock()

    @property
    def limit(self) -> int:
        """The cost in half edges at which a node is pruned.

        That is one less than twice the incumbent's value, or the cost of the cheapest whole point
        found if that is lower. No bound of the relaxation can pass such a point.
        """
        return min(2 * self.best.value - 1, self._cheapest)

    @property
    def floor(self) -> int:
        """This is 0, since a bound on the solutions need not hold for a relaxation's points."""
        return 0

    @property
    def is_spent(self) -> bool:
        """Say whether a whole point is so cheap that the bound cannot reach the incumbent."""
        return self.value_of(self._cheapest) < self.best.value

    def value_of(self, cost: int) -> int:
        """Turn a bound in half edges into one in edges."""
        return (cost + 1) // 2

    def rule_out(self, cost: float) -> None:
        """Publish a bound, after noting that this search has `reached` it."""
        with self._lock:
            self.reached = max(self.reached, self.value_of(int(min(cost, self.limit))))
        super().rule_out(cost)

    def settle(self, bounds: np.ndarray) -> str:
        """Offer a point that meets all the rows and is a cover, and remember its cost.

        Any other point is no solution, which the checker of a proof sees by propagation.
        """
        point = bounds[LOWER].astype(np.int64)
        if self.program.admits(point) and point[len(self.kept) :][self._ends].any(axis=1).all():
            self._offer_rounded(point)
            with self._lock:
                self._cheapest = min(self._cheapest, int(self.program.cost @ point))
        return ""

    def round(self, primal: np.ndarray) -> Slices[None]:
        """Offer a matching that follows the point. That reads every edge, so it is seldom done."""
        self._calls += 1
        if self._calls % 8 == 0:
            self._offer_rounded(primal)
            yield CALL + LOOKUP * self.component.edge_count

    def _offer_rounded(self, point: np.ndarray) -> None:
        x = np.zeros(self.component.edge_count, dtype=point.dtype)
        offer_rounded(self.component, np.append(x, point[len(self.kept) :]), METHOD)

    def _cliques(self, request: Request) -> tuple[Rows, int]:
        """Find violated cliques, and the edges too, since their rows are not in the program."""
        m = len(self.kept)
        y, allowed = request.point[m:], max(request.steps, 10 * len(self._graph.edge))
        sizes, members, steps = violated_cliques(self._graph, 1 - y, request.random, allowed)
        missed = np.flatnonzero(y[self._ends[:, 0]] + y[self._ends[:, 1]] < 1 - LEAST_VIOLATION / 2)
        pairs = self._ends[request.random.permutation(missed)[: 4 * request.most]]
        sizes, members = np.append(sizes, np.full(len(pairs), 2)), np.append(members, pairs)
        return clique_rows(sizes, m + members), steps + len(self._graph.edge)
