"""A greedy set, a search that settles small and dense graphs, and then the integer model."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import INTERPRETED_EDGES
from mmtool.runtime.run import Answer, Bounds, NoAnswerYet, Run
from mmtool.runtime.statistics import Turn
from mmtool.vertex_sets.leaves import settle
from mmtool.vertex_sets.opening import Opening
from mmtool.vertex_sets.schedule import run_engines
from reductions.errors import InputError
from reductions.problems.graph import Graph


class Rest(NamedTuple):
    """The graph that is searched has the vertices `kept`, and the `taken` are chosen."""

    kept: np.ndarray
    taken: np.ndarray
    opening: Opening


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
        with self._run.statistics.timing(Turn("greedy")) as turn:
            opening = self._prepared().opening
            turn.solutions, turn.bounds = int(opening.best.solution is not None), 1
            if opening.large:
                # Should the time be up, this uses the moment that a stopped solver is given.
                opening.hurry()
        run_engines(opening, self._method, self._run)

    def bounds(self) -> Bounds:
        """Return the best size and the best bound so far."""
        if self._rest is None or self._rest.opening.best.solution is None:
            return None, None
        best = self._rest.opening.best
        return self._size(self._rest, best.value), self._size(self._rest, best.bound)

    def answer(self) -> Answer:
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
        return Answer(chosen, bound, best.method)

    def _prepared(self) -> Rest:
        """Settle what is easy and find a first set, or wait for the thread that has begun to."""
        with self._rest_lock:
            if self._rest is None:
                graph = self._graph
                large = graph.edge_count > INTERPRETED_EDGES
                kept, taken = np.arange(graph.node_count), np.zeros(0, dtype=np.int64)
                if self._problem == "vertex-cover":
                    graph, kept, taken = settle(graph, self._method == "auto", large)
                self._rest = Rest(kept, taken, Opening(graph, self._problem, large))
            return self._rest

    def _size(self, rest: Rest, inner: int) -> int:
        size = inner + len(rest.taken)
        return self._graph.node_count - size if self._is_complement else size
