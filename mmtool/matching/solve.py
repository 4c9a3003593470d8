"""Choosing and running the matching engines."""

from __future__ import annotations

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.core.interpreter import interpreter
from mmtool.matching.core.pieces import Pieces, greedy, in_one_piece, split
from mmtool.matching.engines.bitset.engine import branch_and_bound
from mmtool.matching.engines.bitset.weighted import weighted_search
from mmtool.matching.engines.integer_program import solve_integer_program
from mmtool.runtime.portfolio import Task, limited, run_portfolio
from mmtool.runtime.run import Bounds, Run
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

    def work(self) -> None:
        """Solve with one of `MATCHING_METHODS` other than "flow", until done or stopped."""
        graph, method, run = self.graph, self.method, self.run
        large = not interpreter.admits(graph.edge_count)
        self._first = quick_answer(graph, large)
        if not graph.edge_count:
            return
        if method == "mip":
            self._pieces = in_one_piece(graph, large)
            solve_integer_program(self._pieces.components[0], run)
        else:
            self._pieces = split(graph, large, method in ("auto", "dp"), run.halt)
            _solve_components(self._pieces.components, method, run)

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        if self._pieces is None or self._first is None:
            return None, None
        value, bound = self._pieces.bounds()
        return value, max(bound, self._first[1])

    def answer(self) -> Answer:
        """Return the best matching."""
        pieces = self._pieces
        if pieces is None or self._first is None:
            return self._first or quick_answer(self.graph, large=False)
        return pieces.matching(), max(pieces.bounds()[1], self._first[1]), pieces.method()


def quick_answer(graph: Graph, large: bool) -> Answer:
    """Match greedily."""
    matching = greedy(graph, np.zeros(0, dtype=np.int64), large)
    return matching, quick_bound(graph, matching), "greedy"


def quick_bound(graph: Graph, matching: np.ndarray) -> int:
    """No maximal matching has fewer than half as many edges as this one."""
    if graph.weights is None:
        return (len(matching) + 1) // 2
    return int(np.minimum(graph.weights.units, 0).sum())


def _solve_components(components: list[Component], method: str, run: Run) -> None:
    is_small = sum(component.edge_count for component in components) <= tuning.INTERPRETED_EDGES
    for component in components if method in ("auto", "branch") else []:
        if is_small or component.costs.dtype != object:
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
