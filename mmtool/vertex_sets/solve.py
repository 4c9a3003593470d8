"""A greedy set, a search that settles small and dense graphs, and then the integer model."""

from __future__ import annotations

import math
import threading
from itertools import islice
from typing import NamedTuple

import numpy as np

from mmtool.runtime.portfolio import Task, run_portfolio
from mmtool.runtime.run import Bounds, NoAnswerYet, Run
from mmtool.vertex_sets import search, tuning
from mmtool.vertex_sets.leaves import settle
from mmtool.vertex_sets.opening import Opening
from reductions.errors import InputError
from reductions.problems.graph import Graph


class Rest(NamedTuple):
    """The `graph` that is searched. Its vertices are those `kept`, and the `taken` are chosen."""

    graph: Graph
    kept: np.ndarray
    taken: np.ndarray
    opening: Opening
    is_large: bool


class VertexSetSearch:
    """`work` runs under supervision. An independent set is found as the complement of a cover."""

    def __init__(self, graph: Graph, problem: str, method: str, run: Run) -> None:
        self._graph, self._method, self._run = graph, method, run
        self._is_complement = problem == "independent-set"
        self._problem = "vertex-cover" if self._is_complement else problem
        self._rest: Rest | None = None
        self._rest_lock = threading.Lock()

    def work(self) -> None:
        """Solve until done or stopped."""
        rest, run = self._prepared(), self._run
        best, is_small = rest.opening.best, rest.graph.node_count <= tuning.SEARCH_VERTICES
        if self._method == "auto" and is_small:
            self._search(rest, self._steps(rest.graph))
        if self._method == "auto" or not is_small:
            engines = [rest.opening.solutions()]
            if rest.is_large:
                # Should the time be up, these steps use the moment that a stopped solver is given.
                engines.append(rest.opening.relaxation())
                sum(islice(engines[0], 1))
                sum(islice(engines[1], tuning.FIRST_ROUNDS))
            run_portfolio([Task(engine, best) for engine in engines], run)
        if best.proven or run.stopped:
            return
        if self._method == "branch":
            self._search(rest, math.inf)
        else:
            self._solve_model(rest)

    def bounds(self) -> Bounds:
        """Return the best size and the best bound so far."""
        if self._rest is None or self._rest.opening.best.solution is None:
            return None, None
        best = self._rest.opening.best
        return self._size(self._rest, best.value), self._size(self._rest, best.bound)

    def answer(self) -> tuple[np.ndarray, int, str]:
        """Return the best vertices, the best bound, and the engine that got there."""
        rest = self._prepared()
        best = rest.opening.best
        bound, is_proven, solution = self._size(rest, best.bound), best.proven, best.solution
        if solution is None:
            cause = "a vertex with a loop is in no independent dominating set"
            if is_proven:
                raise InputError(f"{cause}, and the graph has none")
            raise NoAnswerYet(f"{cause}, and none was found in the time given")
        chosen = np.concatenate([rest.taken, rest.kept[solution]])
        if self._is_complement:
            chosen = np.delete(np.arange(self._graph.node_count), chosen)
        return chosen, bound, best.method

    def _prepared(self) -> Rest:
        """Settle what is easy and find a first set, or wait for the thread that has begun to."""
        with self._rest_lock:
            if self._rest is None:
                graph = self._graph
                large = graph.edge_count > tuning.INTERPRETED_EDGES
                kept, taken = np.arange(graph.node_count), np.zeros(0, dtype=np.int64)
                if self._problem == "vertex-cover":
                    graph, kept, taken = settle(graph, self._method == "auto", large)
                self._rest = Rest(graph, kept, taken, Opening(graph, self._problem, large), large)
            return self._rest

    def _size(self, rest: Rest, inner: int) -> int:
        size = inner + len(rest.taken)
        return self._graph.node_count - size if self._is_complement else size

    def _steps(self, graph: Graph) -> float:
        degree = min(2 * graph.edge_count / max(graph.node_count, 1), 100)
        steps = tuning.LEAST_STEPS * tuning.GROWTH ** max(degree - 4, 0)
        return min(steps, tuning.MOST_STEPS, tuning.STEPS_PER_SECOND * self._run.time_limit)

    def _search(self, rest: Rest, steps: float) -> None:
        graph, best = rest.graph, rest.opening.best
        if graph.node_count > tuning.MOST_BRANCH_VERTICES:
            self._run.say(f"branch takes at most {tuning.MOST_BRANCH_VERTICES:,} vertices")
            return
        if self._problem == "vertex-cover":
            engine = search.least_cover(graph, best)
        else:
            engine = search.least_dominating_set(graph, self._problem != "dominating-set", best)
        for done in engine:
            steps -= done
            if steps < 0 or self._run.stopped or best.proven:
                return
        best.rule_out_better("branch")

    def _solve_model(self, rest: Rest) -> None:
        from mmtool.mip.job import Job
        from mmtool.mip.solve import solve_model
        from mmtool.vertex_sets.models import model_of

        best, run = rest.opening.best, self._run

        def on_solution(values: np.ndarray) -> None:
            chosen = np.flatnonzero(values > 0.5)
            best.offer(chosen, len(chosen), "mip")

        def on_bound(bound: float) -> None:
            # An infeasible model has the bound inf, which stands for more than all the vertices.
            if bound > -math.inf:
                best.raise_bound(min(bound, rest.graph.node_count + 1), "mip")

        job = Job.within(run, model_of(rest.graph, self._problem))
        solve_model(job, on_solution, on_bound, lambda: run.stopped or best.proven)
