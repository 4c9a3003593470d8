"""Choosing and running the matching engines."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.core.cover_model import Cuts
from mmtool.matching.core.pieces import Pieces, greedy, in_one_piece, split
from mmtool.matching.engines.bitset.engine import branch_and_bound
from mmtool.matching.engines.bitset.weighted import weighted_search
from mmtool.matching.engines.integer_program import solve_integer_program
from mmtool.matching.kernel.local_rules import apply_local_rules
from mmtool.runtime.jit import is_loaded
from mmtool.runtime.portfolio import Task, limited, run_portfolio
from mmtool.runtime.run import Bounds, Run
from reductions.problems.graph import Graph

# Up to this many edges the interpreter shrinks a graph sooner than numba can load. The answer is
# the same either way.
INTERPRETED_EDGES = 4000
# Small components, and dense ones of moderate size, are searched before anything else is set up:
# for the first amount of work even by the interpreter, which takes 200 times as long, then
# compiled.
SMALL_VERTICES, SMALL_WORK = 32, (0.003, 0.02)
DENSE_VERTICES, DENSE_WORK = 160, (0.0003, 0.02)
SMALL_WEIGHTED_WORK, SMALL_WEIGHTED_NODES = 0.02, 20

# A maximal matching, a lower bound on the optimum, and the engine that got there.
Answer = tuple[np.ndarray, int, str]


class MatchingSearch:
    """`work` runs under supervision. At any moment `answer` gives the best that it has found."""

    def __init__(self, graph: Graph, method: str, run: Run) -> None:
        self.graph, self.method, self.run = graph, method, run
        self._first: Answer | None = None
        self._pieces: Pieces | None = None

    def work(self) -> None:
        """Solve with one of `MATCHING_METHODS` other than "flow", until done or stopped."""
        graph, method, run = self.graph, self.method, self.run
        large = graph.edge_count > INTERPRETED_EDGES or is_loaded(apply_local_rules)
        self._first = quick_answer(graph, large)
        if not graph.edge_count:
            return
        if method == "mip":
            self._pieces = in_one_piece(graph, large)
            solve_integer_program(self._pieces.components[0], Cuts(), "mip", run)
        else:
            self._pieces = split(graph, large, method in ("auto", "dp"), run.halt)
            _solve_components(self._pieces.components, method, run)

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        return (None, None) if self._pieces is None else self._pieces.bounds()

    def answer(self) -> Answer:
        """Return the best matching."""
        pieces = self._pieces
        if pieces is None:
            return self._first or quick_answer(self.graph, large=False)
        return pieces.matching(), pieces.bounds()[1], pieces.method()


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
    for component in components if method in ("auto", "branch") else []:
        if component.best.proven or run.stopped:
            continue
        if component.weights is None:
            _search_at_once(component, run)
        elif component.vertex_count <= SMALL_VERTICES and method == "auto":
            _solve_small_weighted(component, len(components), run)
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
    n = component.vertex_count
    is_dense = n <= DENSE_VERTICES and 25 * component.edge_count >= n * n
    if n <= SMALL_VERTICES or is_dense:
        stages = SMALL_WORK if n <= SMALL_VERTICES else DENSE_WORK
        for work, large in zip(stages, (component.large, True), strict=True):
            (engine,) = branch_and_bound(component, large)
            run_portfolio([Task(limited(engine, work), component.best)], run)


def _solve_small_weighted(component: Component, component_count: int, run: Run) -> None:
    """Search briefly. A small graph then goes to HiGHS, which loads far sooner than numba."""
    engine = limited(weighted_search(component), SMALL_WEIGHTED_WORK)
    run_portfolio([Task(engine, component.best)], run)
    if component_count <= 3:
        solve_integer_program(component, Cuts(), "mip", run, node_limit=SMALL_WEIGHTED_NODES)
