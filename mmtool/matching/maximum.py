"""This module finds a maximum matching, and a barrier that shows it to be one.

Take any set S of vertices out of a graph of n. Each component of odd size that is left has a vertex
that is exposed or matched into S. So no matching has more than (n + |S| - odd components) / 2 edges
(Berge 1958). The bound is computed from S alone, and so does not rest on the search.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency, components, take_greedily
from mmtool.matching.core.blossom import FORCED, GONE, IMPOSSIBLE, SIZE, Forest, match, new_forest
from mmtool.matching.core.interpreter import interpreter
from mmtool.runtime.compiler.bits import ENDLESS, widen
from mmtool.runtime.compiler.jit import lean, sized
from mmtool.runtime.run import Answer, Bounds, Run
from mmtool.runtime.statistics import Turn
from reductions.problems.graph import Graph
from reductions.rules.common import degrees


class MaximumSearch:
    """The search runs `work` under supervision. Until that ends, its answer is a greedy one."""

    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph, self._run = graph, run
        self._large = not interpreter.admits(graph.edge_count)
        order = np.argsort(degrees(graph)[graph.edges].min(axis=1), kind="stable")
        first = take_greedily(graph.edges, order, np.zeros(graph.node_count, np.bool_), self._large)
        self._best = Answer(first, min(2 * len(first), graph.node_count // 2), "greedy")

    def work(self) -> None:
        """Augment until done or stopped."""
        graph, (first, bound, _) = self._graph, self._best
        arrays, forest = adjacency(graph.node_count, graph.edges), new_forest(graph.node_count)
        forest.mate[graph.edges[first]] = graph.edges[first, ::-1]
        is_outside = np.ones(graph.node_count, dtype=np.bool_)
        with self._run.statistics.timing(Turn("blossom")) as turn:
            role = np.full(graph.node_count, FORCED)
            sized(_augment, self._large)(arrays, role, forest, is_outside, self._run.halt)
            label = components(arrays, is_outside, self._large)[0]
            odd = np.count_nonzero(np.bincount(label[is_outside]) % 2)
            berge = int(graph.node_count + np.count_nonzero(~is_outside) - odd) // 2
            edges = np.flatnonzero(forest.mate[graph.edges[:, 0]] == graph.edges[:, 1])
            self._best = Answer(edges, min(bound, berge), "blossom")
            turn.solutions = turn.bounds = 1

    def bounds(self) -> Bounds:
        """Return the size of the best matching, and the upper bound."""
        return len(self._best.solution), self._best.bound

    def answer(self) -> Answer:
        """Return the best matching."""
        return self._best


@lean
def _augment(
    graph: Adjacency, role: np.ndarray, forest: Forest, is_outside: np.ndarray, halt: np.ndarray
) -> None:
    """Search for an augmenting path from each unmatched vertex.

    If a search fails, no later path can enter its tree, so the tree is removed. Its odd vertices
    become part of the barrier, which proves the bound.
    """
    for root in range(len(role)):
        is_due = forest.mate[root] < 0 and not halt[0]
        if is_due and match(graph, role, forest, root, widen(ENDLESS)) == IMPOSSIBLE:
            for place in range(forest.tally[SIZE]):
                role[forest.even[place]] = GONE
            for place in range(forest.tally[SIZE]):
                mate = forest.mate[forest.even[place]]
                if mate >= 0 and role[mate] != GONE:
                    role[mate], is_outside[mate] = GONE, False
