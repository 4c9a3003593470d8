"""The engines work on one component of a graph at a time, which has its own incumbent."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency, components, take_greedily
from mmtool.proofs.component_log import ComponentLog
from mmtool.runtime.incumbent import Incumbent

# Beyond this many edges each copy of an LP takes over 100 MB, and sorting them takes a while.
HUGE_EDGES = 200_000


class Component:
    """A part of a graph that the engines solve, together with its incumbent `best`.

    The task is to find a maximal matching of least cost. The kernel may have *forced* some vertices
    to be covered, and the other vertices are *free*. A forced vertex that stays unmatched is *paid
    for*: it adds 1 to the cost. The rest of the cost is the weight of the matching.

    Without `weights` every edge weighs 1. With weights no vertex is forced, because the kernel does
    not run. No vertex is isolated. `large` says whether to use compiled code. In a solve with a
    proof, the engines that can write to the `log` do so.
    """

    def __init__(
        self,
        edges: np.ndarray,
        forced: np.ndarray,
        weights: np.ndarray | None = None,
        large: bool = True,
    ) -> None:
        self.edges = np.ascontiguousarray(edges, dtype=np.int32)
        assert weights is None or not forced.any(), "a weighted component has a forced vertex"
        self.forced, self.weights, self.large = forced, weights, large
        self.vertex_count, self.edge_count = len(forced), len(edges)
        matching, value = self._with_cost(self.completed(np.zeros(0, np.int64)))
        self.best = Incumbent(matching, value, self._easy_bound(len(matching)), "greedy")
        self.log: ComponentLog | None = None

    def keep_log(self, log: ComponentLog) -> None:
        """From now on count only the bounds that this log shows."""
        self.log, self.best.logged = log, log.plain_bound
        self.best.raise_bound(log.plain_bound, "greedy")

    @property
    def is_huge(self) -> bool:
        """Whether the memory allows only one LP or dynamic program at a time."""
        return self.edge_count > HUGE_EDGES

    @cached_property
    def adjacency(self) -> Adjacency:
        """The adjacency arrays."""
        return adjacency(self.vertex_count, self.edges)

    @cached_property
    def lightest_first(self) -> Adjacency:
        """The adjacency arrays, with each vertex's edges sorted by weight, not by neighbour."""
        graph = self.adjacency
        rank = np.argsort(np.argsort(self.costs, kind="stable"))
        order = np.lexsort((rank[graph.edge], np.repeat(np.arange(self.vertex_count), self.degree)))
        return Adjacency(graph.first, graph.neighbour[order], graph.edge[order])

    @cached_property
    def degree(self) -> np.ndarray:
        """The number of edges at each vertex."""
        return np.bincount(self.edges.ravel(), minlength=self.vertex_count)

    @cached_property
    def required(self) -> np.ndarray:
        """The edges between two free vertices. Any other edge is dominated by its forced end."""
        return np.flatnonzero(~(self.forced[self.edges[:, 0]] | self.forced[self.edges[:, 1]]))

    @cached_property
    def left(self) -> np.ndarray | None:
        """The mask of one side, or None if the component is not bipartite."""
        everything = np.ones(self.vertex_count, dtype=np.bool_)
        side = components(self.adjacency, everything, self.large)[1]
        return side if (side[self.edges[:, 0]] != side[self.edges[:, 1]]).all() else None

    @cached_property
    def costs(self) -> np.ndarray:
        """The weight of each edge."""
        return np.ones(self.edge_count, dtype=np.int64) if self.weights is None else self.weights

    def offer(self, edge_ids: np.ndarray, method: str) -> bool:
        """Complete these edges to a maximal matching, and keep it if it is the best so far.

        Without weights, the cost is at most the number of these edges, plus the number of vertices
        that their ends lack to be a vertex cover with all the forced vertices.
        """
        return self.best.offer(*self._with_cost(self.completed(edge_ids)), method)

    def offer_mates(self, mate: np.ndarray, method: str) -> bool:
        """Like `offer`, for the edges from each v to `mate[v]`."""
        return self.offer(self.edges_of(mate), method)

    def edges_of(self, mate: np.ndarray) -> np.ndarray:
        """Return the edges that join each vertex to its `mate`."""
        return np.flatnonzero(mate[self.edges[:, 0]] == self.edges[:, 1])

    def cost_of(self, mate: np.ndarray) -> int:
        """Return the cost of a solution in the form of `mates`."""
        if self.weights is None:
            return int(np.count_nonzero(mate >= np.arange(len(mate))))
        return int(self.weights[self.edges_of(mate)].sum())

    def offer_if_cheaper(self, mate: np.ndarray, method: str) -> bool:
        """Like `offer_mates` for a complete solution, but quick to refuse one that is no better."""
        return self.cost_of(mate) < self.best.value and self.offer_mates(mate, method)

    def mates(self, matching: np.ndarray | None = None) -> np.ndarray:
        """Return each vertex's partner in this maximal matching, or by default in the best one.

        A vertex that is paid for is its own partner, and an exposed vertex has -1.
        """
        mate = np.where(self.forced, np.arange(self.vertex_count), -1)
        ends = self.edges[self.best.solution if matching is None else matching]
        mate[ends] = ends[:, ::-1]
        return mate

    def completed(self, edge_ids: np.ndarray) -> np.ndarray:
        """Return a maximal matching that takes these edges first, as far as they are disjoint."""
        order = np.concatenate([edge_ids, self._greedy_order]).astype(np.int64, copy=False)
        return take_greedily(self.edges, order, np.zeros(self.vertex_count, np.bool_), self.large)

    def _with_cost(self, matching: np.ndarray) -> tuple[np.ndarray, int]:
        unmatched = int(self.forced.sum()) - int(self.forced[self.edges[matching]].sum())
        return matching, int(self.costs[matching].sum()) + unmatched

    @cached_property
    def _greedy_order(self) -> np.ndarray:
        """The order of the edges for a greedy solution: those that dominate much per weight."""
        reach = np.bincount(self.edges[self.required].ravel(), minlength=self.vertex_count)
        reach = np.where(self.forced, self.vertex_count, reach)
        reach = reach[self.edges[:, 0]] + reach[self.edges[:, 1]]
        return np.argsort(-reach if self.weights is None else self.weights // reach, kind="stable")

    def _easy_bound(self, greedy_size: int) -> int:
        """Return a first lower bound, given the size of some maximal matching.

        Without weights, one edge dominates at most `reach` edges. It also covers only two vertices,
        and a solution covers all the forced vertices and an end of each edge of the given matching.
        With weights, each vertex counts half of its lightest edge if that is negative.
        """
        if self.weights is None:
            reach = int((self.degree[self.edges[:, 0]] + self.degree[self.edges[:, 1]]).max()) - 1
            covered = max(int(self.forced.sum()), greedy_size)
            return max((covered + 1) // 2, -(-self.edge_count // reach))
        lightest = np.zeros(self.vertex_count, dtype=self.weights.dtype)
        for ends in self.edges.T:
            np.minimum.at(lightest, ends, self.weights)
        return -(-int(lightest.sum()) // 2)
