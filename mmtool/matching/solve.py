"""Choosing and running the matching engines."""

from __future__ import annotations

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.by_degree import large_matching, small_matching
from mmtool.matching.core.component import Component
from mmtool.matching.core.interpreter import interpreter
from mmtool.matching.core.pieces import Pieces, greedy, in_one_piece, split
from mmtool.matching.engines.bitset.engine import branch_and_bound
from mmtool.matching.engines.bitset.weighted import weighted_search
from mmtool.matching.engines.integer_program import solve_integer_program
from mmtool.runtime.portfolio import Task, limited, run_portfolio
from mmtool.runtime.run import GRACE_SECONDS, Bounds, Run
from reductions.problems.graph import Graph

# A maximal matching, a lower bound on the optimum, and the engine that got there.
Answer = tuple[np.ndarray, int, str]


class MatchingSearch:
    """`work` runs under supervision. At any moment `answer` gives the best that it has found."""

    def __init__(self, graph: Graph, method: str, run: Run) -> None:
        self.graph, self.run = graph, run
        self.method = "cutting" if method == "cover" else method
        self._first: Answer | None = None
        self._pieces: Pieces | None = None
        run.reserve(tuning.FINISHING_SECONDS_PER_EDGE * graph.edge_count)

    def work(self) -> None:
        """Solve with one of `MATCHING_METHODS` other than "flow", until done or stopped."""
        graph, method, run = self.graph, self.method, self.run
        large = not interpreter.admits(graph.edge_count)
        self._first = quick_answer(graph, large)
        if not graph.edge_count:
            return
        is_huge, arrays = graph.edge_count > tuning.HUGE_EDGES, None
        if graph.weights is not None:
            self._first = _weighted_answer(graph, graph.weights.units, self._first, large)
        elif is_huge:
            if (
                run.seconds_left() + GRACE_SECONDS
                < tuning.SORTING_SECONDS_PER_EDGE * graph.edge_count
            ):
                return  # The next step could not end in time, and would only delay the answer.
            arrays = self._improve_first(self._first)
        if is_huge and run.stopped:
            return
        if method == "mip":
            self._pieces = in_one_piece(graph, large)
            solve_integer_program(self._pieces.components[0], run)
        else:
            self._pieces = split(graph, large, method in ("auto", "dp"), run.halt, arrays=arrays)
            del arrays  # Its memory serves the engines.
            if is_huge and graph.weights is None:
                self._start_from_first(self._pieces)
            _solve_components(self._pieces.components, method, run)

    def _improve_first(self, first: Answer) -> Adjacency:
        """On a huge graph the engines take long to start, so the greedy answer has to be good."""
        graph, (plain, bound, method) = self.graph, first
        arrays = adjacency(graph.node_count, graph.edges)
        matching = min(plain, small_matching(arrays), key=len)
        self._first = matching, bound, method  # It stands if the time ends during the next step.
        self._first = matching, max(bound, quick_bound(graph, large_matching(arrays))), method
        return arrays

    def _start_from_first(self, pieces: Pieces) -> None:
        """Offer each huge component its part of the first matching."""
        assert self._first is not None
        is_taken = np.zeros(self.graph.edge_count, dtype=np.bool_)
        is_taken[self._first[0]] = True
        for component, edge_ids in zip(pieces.components, pieces.edge_ids, strict=True):
            if component.edge_count > tuning.HUGE_EDGES:
                component.offer(np.flatnonzero(is_taken[edge_ids]), "greedy")

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        if self._first is None:
            return None, None
        first = self._value(self._first[0]), self._first[1]
        value, bound = first if self._pieces is None else self._pieces.bounds()
        return min(value, first[0]), max(bound, first[1])

    def answer(self) -> Answer:
        """Return the best matching."""
        pieces, first = self._pieces, self._first or last_resort(self.graph)
        if pieces is None:
            return first
        return self._best_matching(pieces), max(pieces.bounds()[1], first[1]), pieces.method()

    def _best_matching(self, pieces: Pieces) -> np.ndarray:
        """The first matching is the better one only if the search was cut short."""
        assert self._first is not None
        return min(pieces.matching(), self._first[0], key=self._value)

    def _value(self, matching: np.ndarray) -> int:
        weights = self.graph.weights
        return len(matching) if weights is None else int(weights.units[matching].sum())


def last_resort(graph: Graph) -> Answer:
    """Match greedily once the time is up. Only on a huge graph is numba then worth waiting for."""
    return quick_answer(graph, large=graph.edge_count > tuning.HUGE_EDGES)


def quick_answer(graph: Graph, large: bool) -> Answer:
    """Match greedily."""
    matching = greedy(graph, np.zeros(0, dtype=np.int64), large)
    return matching, quick_bound(graph, matching), "greedy"


def _weighted_answer(graph: Graph, weights: np.ndarray, plain: Answer, large: bool) -> Answer:
    """Take the lightest edges first, and bound the weight by the edges of the `plain` matching.

    Each of those has a matched end, and a matched vertex pays half of its lightest edge or more.
    """
    lightest = np.full(graph.node_count, max(weights.max(), 0), dtype=weights.dtype)
    for ends in graph.edges.T:
        np.minimum.at(lightest, ends, weights)
    gains, costs = np.minimum(lightest, 0), np.maximum(lightest, 0)
    doubled = int(gains.sum()) + int(costs[graph.edges[plain[0]]].min(axis=1).sum())
    matching = greedy(graph, np.argsort(weights, kind="stable"), large)
    return matching, max(plain[1], -(-doubled // 2)), plain[2]


def quick_bound(graph: Graph, matching: np.ndarray) -> int:
    """No maximal matching has fewer than half as many edges as this one."""
    if graph.weights is None:
        return (len(matching) + 1) // 2
    return int(np.minimum(graph.weights.units, 0).sum())


def _solve_components(components: list[Component], method: str, run: Run) -> None:
    is_small = sum(component.edge_count for component in components) <= tuning.INTERPRETED_EDGES
    for component in components if method in ("auto", "branch") else []:
        if not run.stopped and (is_small or component.costs.dtype != object):
            _search_at_once(component, run)
    unsolved = [component for component in components if not component.best.proven]
    if not unsolved or run.stopped:
        return
    from mmtool.matching.lineup import run_engines
    from mmtool.matching.wide_weights import solve_rounded

    if method != "branch" and any(component.costs.dtype == object for component in unsolved):
        solve_rounded(unsolved, lambda rounded: run_engines(rounded, method, run))
    else:
        run_engines(unsolved, method, run)


def _search_at_once(component: Component, run: Run) -> None:
    """Try the bitset search where it is likely to be done before other engines are set up."""
    n, is_weighted = component.vertex_count, component.weights is not None
    is_dense = n <= tuning.DENSE_VERTICES and tuning.DENSE_RATIO * component.edge_count >= n * n
    if n <= tuning.SMALL_VERTICES and is_weighted:
        has_few = component.edge_count <= tuning.FEW_EDGES
        stages = tuning.FEW_EDGES_WORK if has_few else tuning.MANY_EDGES_WORK
    elif n <= tuning.SMALL_VERTICES:
        stages = tuning.SMALL_WORK
    elif is_dense and not is_weighted:
        stages = tuning.DENSE_WORK
    else:
        return
    is_wide = component.costs.dtype == object  # No compiled loop takes such weights.
    for stage, work in enumerate(stages[:1] if is_wide else stages):
        if component.best.proven or run.stopped:
            return
        large = component.large or interpreter.is_closed or stage > 0
        if is_weighted:
            engine = weighted_search(component, large, is_brief=stage == 0)
        else:
            (engine,) = branch_and_bound(component, large)
        engine = engine if large else interpreter.charged(engine)
        run_portfolio([Task(limited(engine, work), component.best)], run)
