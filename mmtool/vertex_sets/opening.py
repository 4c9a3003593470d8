"""A good set and a cheap bound, before any exact search. On a large graph they are the answer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from mmtool.cutting.sparse import Sparse, sparse
from mmtool.runtime.compiler.jit import sized
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import CALL, LOOKUP, Worker, tuned
from mmtool.vertex_sets import bounds, local
from mmtool.vertex_sets.neighbourhoods import closed_neighbourhoods
from reductions.problems.graph import Graph, looped

# The swaps and the LP each end after three rounds in a row that gain less than this share of the
# gap. Less gets more out of them, and delays the exact search.
LEAST_GAIN = tuned(0.001)


class Opening:
    """Its incumbent `best` starts with a set that takes one pass over the graph.

    Loops can leave a graph without an independent dominating set. Until one is known, the incumbent
    has no solution, and a value above the number of vertices.
    """

    def __init__(self, graph: Graph, problem: str, large: bool) -> None:
        self.graph, self.problem, self.large = graph, problem, large
        self._is_cover = problem == "vertex-cover"
        self._is_independent = problem == "independent-dominating-set"
        self._near = closed_neighbourhoods(graph, large)
        self._allowed = ~(looped(graph) & self._is_independent)
        self._choice = local.empty_choice(self._near, self._allowed)
        local.choose_by_degree(self._choice, not self._is_cover, large)
        self.best = Incumbent(None, graph.node_count + 1, 0, "greedy")
        self._greedy, self._rising_bounds = self._dominate_greedily(), self._bounds()
        self._round_work = CALL + LOOKUP * len(self._near.column)
        self._offer("greedy")
        if self._rows.height:
            self.best.raise_bound(bounds.cautious_bound(self._rows, graph.node_count), "greedy")

    def hurry(self) -> None:
        """Take the first steps of both engines, which bring most of what they can give."""
        next(self.solutions(), None)
        list(islice(self._rising_bounds, 2))

    def _dominate_greedily(self) -> Worker:
        if not self._is_cover:
            self._choice = local.empty_choice(self._near, self._allowed)
            local.dominate_greedily(self._choice, self._is_independent, self.large)
            self._offer("greedy")
            yield self._round_work

    def solutions(self) -> Worker:
        """Improve the set, and end when the swaps no longer do."""
        yield from list(self._greedy)
        if not self._is_independent:  # No swap of one vertex shrinks an independent dominating set.
            yield from self._while_gaining(self._swapped_sizes())

    def relaxation(self) -> Worker:
        """Raise the bound towards the optimum of the linear relaxation."""
        yield from self._while_gaining(self._rising_bounds)

    @cached_property
    def _rows(self) -> Sparse:
        """The sets of vertices that a solution must meet."""
        if not self._is_cover:
            return self._near
        ends = self.graph.edges.ravel()
        return sparse(np.full(self.graph.edge_count, 2), ends, np.ones(len(ends), np.int32))

    def _offer(self, method: str) -> None:
        """Offer the current set, unless loops have left some vertex undominated."""
        if self._choice.dominators.all():
            chosen = np.flatnonzero(self._choice.chosen != self._is_cover)
            self.best.offer(chosen, len(chosen), method)

    def _swapped_sizes(self) -> Iterator[int]:
        swap = local.swap_independent if self._is_cover else local.swap_dominating
        while True:
            sized(swap, self.large)(self._choice)
            self._offer("local")
            yield self.best.value

    def _bounds(self) -> Iterator[int]:
        rows = self._rows
        columns = rows.transposed(self.graph.node_count) if self._is_cover else rows
        for bound in bounds.rising_bounds(rows, columns):
            self.best.raise_bound(bound, "lp")
            yield bound

    def _while_gaining(self, figures: Iterator[int]) -> Worker:
        """Take rounds, each of about one pass over the graph, until their figures stall."""
        idle, before = 0, 0
        for figure in figures:
            gap = self.best.value - self.best.bound
            idle = 0 if abs(figure - before) > LEAST_GAIN * gap else idle + 1
            if idle == 3:
                return
            before = figure
            yield self._round_work
