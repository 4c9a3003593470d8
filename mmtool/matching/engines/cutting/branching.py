"""Choosing the vertex to branch on, by what branching on it has gained before (pseudo-costs)."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.program import OPEN
from mmtool.matching.tuning import RECALL, WHOLE
from mmtool.runtime.jit import compiled, lean


class History:
    """The gains of the bound per unit of y, for each side and vertex. Threads share it freely."""

    def __init__(self, component: Component) -> None:
        self._graph, self._offset = component.adjacency, component.edge_count
        self._gain, self._count = np.zeros((2, 2, component.vertex_count))
        self._rate = np.ones((2, component.vertex_count))

    def learn(self, decision: int, gain: float) -> None:
        """Note what a decision gained."""
        side, vertex = decision & 1, (decision >> 1) - self._offset
        if vertex >= 0:
            self._gain[side, vertex] = RECALL * self._gain[side, vertex] + max(gain, 0.0)
            self._count[side, vertex] = RECALL * self._count[side, vertex] + 1

    def refresh(self) -> None:
        """Take in what was learnt. A vertex without a history is taken for an average one."""
        mean = (self._gain.sum(axis=1) + 1e-3) / (self._count.sum(axis=1) + 1e-3)
        self._rate = (self._gain + mean[:, None] / 2) / (self._count + 1 / 2)

    def is_reliable(self, column: int) -> bool:
        """Whether both sides of a vertex have been tried."""
        vertex = column - self._offset
        return bool(self._count[0, vertex] and self._count[1, vertex])

    def scores(self, state: np.ndarray, primal: np.ndarray) -> np.ndarray:
        """Return a score for each vertex, which is positive if it is open and fractional."""
        scores, offset = np.empty(self._rate.shape[1]), self._offset
        compiled(_score)(self._graph, self._rate, state[offset:], primal[offset:], scores)
        return scores


@lean
def _score(
    graph: Adjacency, rate: np.ndarray, state: np.ndarray, y: np.ndarray, scores: np.ndarray
) -> None:
    """Multiply the expected gains, and how far exposing the vertex moves its neighbours."""
    for vertex in range(len(y)):
        scores[vertex] = 0.0
        if state[vertex] == OPEN and WHOLE < y[vertex] < 1 - WHOLE:
            moved = WHOLE
            for place in range(graph.first[vertex], graph.first[vertex + 1]):
                moved += 1 - y[graph.neighbour[place]]
            down, up = rate[0, vertex] * y[vertex], rate[1, vertex] * (1 - y[vertex])
            scores[vertex] = (down + 1e-6) * (up + 1e-6) * moved
