"""Minimum vertex cover and independent dominating set by their textbook integer models.

They exist so that `verify --optimal` can judge every problem, and are not tuned.
"""

from __future__ import annotations

import math

import numpy as np

from mmtool.mip.job import Job
from mmtool.mip.model import Model
from mmtool.mip.solve import solve_model
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Bounds, Run
from reductions.problems.graph import Graph


class VertexSetSearch:
    """`work` runs under supervision, and `best` holds the indices of the chosen vertices."""

    def __init__(self, graph: Graph, problem: str, run: Run) -> None:
        self.graph, self.run, self._is_cover = graph, run, problem == "vertex-cover"
        first = np.flatnonzero(_maximal_independent_set(graph) != self._is_cover)
        self.best = Incumbent(first, len(first), 0, "greedy")

    def work(self) -> None:
        """Solve until done or stopped."""
        best, run = self.best, self.run

        def on_solution(values: np.ndarray) -> None:
            chosen = np.flatnonzero(values > 0.5)
            best.offer(chosen, len(chosen), "mip")

        def on_bound(bound: float) -> None:
            if math.isfinite(bound):
                best.raise_bound(bound, "mip")

        job = Job.within(run, self._model())
        solve_model(job, on_solution, on_bound, lambda: run.stopped or best.proven)

    def bounds(self) -> Bounds:
        """Return the best size and the best bound so far."""
        return self.best.value, self.best.bound

    def answer(self) -> tuple[np.ndarray, int]:
        """Return the best vertices and the best bound so far."""
        return self.best.solution, self.best.bound

    def _model(self) -> Model:
        edges, model = self.graph.edges, Model()
        chosen = model.add_columns(self.graph.node_count, cost=1)
        limits = (1, np.inf) if self._is_cover else (-np.inf, 1)
        model.add_entries(model.add_rows(len(edges), *limits)[:, None], edges)
        if not self._is_cover:
            dominated = model.add_rows(len(chosen), lower=1)
            model.add_entries(dominated, chosen)
            model.add_entries(dominated[edges], edges[:, ::-1])
        return model


def _maximal_independent_set(graph: Graph) -> np.ndarray:
    """Keep each vertex, in order, that has no earlier neighbour in the set."""
    inside, ends = [True] * graph.node_count, np.sort(graph.edges)
    for earlier, later in zip(*ends[np.argsort(ends[:, 1])].T.tolist(), strict=True):
        if inside[earlier]:
            inside[later] = False
    return np.array(inside, dtype=bool)
