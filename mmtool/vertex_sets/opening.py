"""A good set and a cheap bound, before any exact search. On a large graph they are the answer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from mmtool.mip.sparse import Sparse, sparse
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.jit import sized
from mmtool.runtime.portfolio import Engine
from mmtool.vertex_sets import bounds, local, tuning
from mmtool.vertex_sets.neighbourhoods import closed_neighbourhoods
from reductions.problems.graph import Graph, looped


class Opening:
    """Its incumbent `best` starts with a set that takes one pass over the graph.

    Loops can leave a graph without an independent dominating set. Until one is known, the incumbent
    has no solution, and a value above the number of vertices.
    """

    def __init__(self, graph: Graph, problem: str, large: bool) -> None:
        self._graph, self._large = graph, large
        self._is_cover = problem == "vertex-cover"
        self._is_independent = problem == "independent-dominating-set"
        self._near = closed_neighbourhoods(graph, large)
        self._allowed = ~(looped(graph) & self._is_independent)
        self._choice = local.empty_choice(self._near, self._allowed)
        local.choose_by_degree(self._choice, not self._is_cover, large)
        self.best = Incumbent(None, graph.node_count + 1, 0, "greedy")
        self._offer("greedy")
        if self._rows.height:
            self.best.raise_bound(bounds.cautious_bound(self._rows, graph.node_count), "greedy")

    def solutions(self) -> Engine:
        """Improve the set, and end when the swaps no longer do."""
        if not self._is_cover:
            self._choice = local.empty_choice(self._near, self._allowed)
            local.dominate_greedily(self._choice, self._is_independent, self._large)
            self._offer("greedy")
            yield 1.0
        if not self._is_independent:  # No swap of one vertex shrinks an independent dominating set.
            yield from self._while_gaining(self._swapped_sizes())

    def relaxation(self) -> Engine:
        """Raise the bound towards the optimum of the linear relaxation."""
        yield from self._while_gaining(self._bounds())

    @cached_property
    def _rows(self) -> Sparse:
        """The sets of vertices that a solution must meet."""
        if not self._is_cover:
            return self._near
        ends = self._graph.edges.ravel()
        return sparse(np.full(self._graph.edge_count, 2), ends, np.ones(len(ends), np.int32))

    def _offer(self, method: str) -> None:
        """Offer the current set, unless loops have left some vertex undominated."""
        if self._choice.dominators.all():
            chosen = np.flatnonzero(self._choice.chosen != self._is_cover)
            self.best.offer(chosen, len(chosen), method)

    def _swapped_sizes(self) -> Iterator[int]:
        swap = local.swap_independent if self._is_cover else local.swap_dominating
        while True:
            sized(swap, self._large)(self._choice)
            self._offer("local")
            yield self.best.value

    def _bounds(self) -> Iterator[int]:
        rows = self._rows
        columns = rows.transposed(self._graph.node_count) if self._is_cover else rows
        for bound in bounds.rising_bounds(rows, columns):
            self.best.raise_bound(bound, "lp")
            yield bound

    def _while_gaining(self, figures: Iterator[int]) -> Engine:
        """Take rounds, each of which counts as the same work, until their figures stall."""
        idle, before = 0, 0
        for figure in figures:
            gap = self.best.value - self.best.bound
            idle = 0 if abs(figure - before) > tuning.LEAST_GAIN * gap else idle + 1
            if idle == tuning.IDLE_ROUNDS:
                return
            before = figure
            yield 1.0
