"""A search that settles small and dense graphs, and then the integer model."""

from __future__ import annotations

import math

import numpy as np

from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Bounds, Run
from mmtool.vertex_sets import search, tuning
from reductions.problems.graph import Graph


class VertexSetSearch:
    """`work` runs under supervision. An independent set is found as the complement of a cover."""

    def __init__(self, graph: Graph, problem: str, method: str, run: Run) -> None:
        self.method, self.run, self._node_count = method, run, graph.node_count
        self._is_complement = problem == "independent-set"
        self._problem = "vertex-cover" if self._is_complement else problem
        self._kept, self._forced = np.arange(graph.node_count), np.zeros(0, dtype=np.int64)
        if self._problem == "vertex-cover" and method == "auto":
            graph, self._kept, self._forced = _without_leaves(graph)
        self.graph = graph
        first = np.flatnonzero(_maximal_independent_set(graph) != (self._problem == "vertex-cover"))
        self.best = Incumbent(first, len(first), 0 if graph.edge_count else len(first), "greedy")

    def work(self) -> None:
        """Solve until done or stopped."""
        if self.method == "branch":
            self._search(math.inf)
        elif self.method == "auto" and self.graph.node_count <= tuning.SEARCH_VERTICES:
            self._search(self._steps())
        if not (self.best.proven or self.run.stopped):
            self._solve_model()

    def bounds(self) -> Bounds:
        """Return the best size and the best bound so far."""
        return self._size(self.best.value), self._size(self.best.bound)

    def answer(self) -> tuple[np.ndarray, int, str]:
        """Return the best vertices, the best bound, and the engine that got there."""
        bound = self._size(self.best.bound)
        chosen = np.concatenate([self._forced, self._kept[self.best.solution]])
        if self._is_complement:
            chosen = np.delete(np.arange(self._node_count), chosen)
        return chosen, bound, self.best.method

    def _size(self, inner: int) -> int:
        size = inner + len(self._forced)
        return self._node_count - size if self._is_complement else size

    def _steps(self) -> float:
        degree = min(2 * self.graph.edge_count / max(self.graph.node_count, 1), 100)
        steps = tuning.LEAST_STEPS * tuning.GROWTH ** max(degree - 4, 0)
        return min(steps, tuning.MOST_STEPS, tuning.STEPS_PER_SECOND * self.run.time_limit)

    def _search(self, steps: float) -> None:
        graph, best = self.graph, self.best
        if self._problem == "vertex-cover":
            engine = search.least_cover(graph, best)
        else:
            engine = search.least_dominating_set(graph, self._problem != "dominating-set", best)
        for done in engine:
            steps -= done
            if steps < 0 or self.run.stopped:
                return
        best.raise_bound(best.value, "branch")

    def _solve_model(self) -> None:
        from mmtool.mip.job import Job
        from mmtool.mip.solve import solve_model
        from mmtool.vertex_sets.models import model_of

        best, run = self.best, self.run

        def on_solution(values: np.ndarray) -> None:
            chosen = np.flatnonzero(values > 0.5)
            best.offer(chosen, len(chosen), "mip")

        def on_bound(bound: float) -> None:
            if math.isfinite(bound):
                best.raise_bound(bound, "mip")

        job = Job.within(run, model_of(self.graph, self._problem))
        solve_model(job, on_solution, on_bound, lambda: run.stopped or best.proven)


def _without_leaves(graph: Graph) -> tuple[Graph, np.ndarray, np.ndarray]:
    """Take each leaf's neighbour into the cover. Return the rest, its vertices, and those taken."""
    ends = np.concatenate([graph.edges, graph.edges[:, ::-1]])
    counts = np.bincount(ends[:, 0], minlength=graph.node_count)
    near, starts = ends[np.argsort(ends[:, 0]), 1].tolist(), [0, *counts.cumsum().tolist()]
    degree, leaves, forced = counts.tolist(), np.flatnonzero(counts == 1).tolist(), []
    while leaves:
        if degree[leaf := leaves.pop()] == 1:
            forced.append(
                hub := next(v for v in near[starts[leaf] : starts[leaf + 1]] if degree[v])
            )
            degree[hub] = 0
            for vertex in near[starts[hub] : starts[hub + 1]]:
                degree[vertex] = max(degree[vertex] - 1, 0)
                if degree[vertex] == 1:
                    leaves.append(vertex)
    stays = np.array(degree) > 0
    edges = (stays.cumsum() - 1)[graph.edges[stays[graph.edges].all(axis=1)]]
    kept = np.flatnonzero(stays)
    return Graph(range(len(kept)), edges), kept, np.array(forced, dtype=np.int64)


def _maximal_independent_set(graph: Graph) -> np.ndarray:
    """Keep each vertex, the least degree first, that has no earlier neighbour in the set."""
    degree = np.bincount(graph.edges.ravel(), minlength=graph.node_count)
    rank = np.argsort(np.argsort(degree, kind="stable"))
    inside, ends = [True] * graph.node_count, np.sort(rank[graph.edges])
    for earlier, later in zip(*ends[np.argsort(ends[:, 1])].T.tolist(), strict=True):
        if inside[earlier]:
            inside[later] = False
    return np.array(inside, dtype=bool)[rank]
