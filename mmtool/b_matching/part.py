"""This module has what the engines of one part of a graph share."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.greedy import quick_bound, value_of
from mmtool.runtime.incumbent import Incumbent
from reductions.problems.capacities import capacities_of
from reductions.problems.graph import Graph
from reductions.rules.b_matching.subdivision import extended
from reductions.rules.common import degrees, edge_costs

if TYPE_CHECKING:
    from mmtool.b_matching.proof import Derivation
    from mmtool.cutting.tree import Tree


class Part:
    """A part is a subset of a graph's edges that is solved by itself.

    None of its edges is at a vertex of capacity 0. Its own `graph` has only the ends of those
    edges. `edge_ids` and `vertex_ids` give their numbers in the whole graph. A vertex `can_block`
    if it can be full while one of its edges is not chosen.

    The branch and cut stores its `tree` here, and divides its memory among `sharers` parts. If a
    proof is being written, the `derivation` supplies the record of that search.
    """

    def __init__(self, whole: Graph, edge_ids: np.ndarray, sharers: int = 1) -> None:
        self.edge_ids, self.sharers = edge_ids, sharers
        self.vertex_ids, ends = np.unique(whole.edges[edge_ids], return_inverse=True)
        weights = whole.weights and whole.weights.like(whole.weights.units[edge_ids])
        capacities = None if whole.capacities is None else whole.capacities[self.vertex_ids]
        labels = range(len(self.vertex_ids))
        self.graph = Graph(labels, ends.reshape(-1, 2), weights, capacities=capacities)
        self.capacity, self.costs = capacities_of(self.graph), edge_costs(self.graph).units
        self.can_block = self.capacity < degrees(self.graph)
        first = extended(self.graph, edge_ids[:0], np.argsort(self.costs, kind="stable"))
        value, bound = value_of(self.graph, first), quick_bound(self.graph, first)
        self.best = Incumbent(first, value, bound, "greedy")
        self.tree: Tree | None = None
        self.derivation: Derivation | None = None

    @cached_property
    def adjacency(self) -> Adjacency:
        """The edges at each vertex, the lightest first."""
        arrays = adjacency(self.graph.node_count, self.graph.edges)
        rank = np.argsort(np.argsort(self.costs, kind="stable"))
        owners = np.repeat(np.arange(self.graph.node_count), np.diff(arrays.first))
        order = np.lexsort([rank[arrays.edge], owners])
        return Adjacency(arrays.first, arrays.neighbour[order], arrays.edge[order])

    def offer(self, chosen: np.ndarray, method: str) -> None:
        """Offer a maximal b-matching."""
        self.best.offer(chosen, value_of(self.graph, chosen), method)

    def is_full(self, chosen: np.ndarray) -> np.ndarray:
        """Return the mask of the vertices that these edges fill."""
        return degrees(self.graph, chosen) == self.capacity
