"""Solving a matching problem by its reduction to flow."""

from __future__ import annotations

from mmtool.flow.solve import FlowSearch
from mmtool.matching.greedy import plain_answer
from mmtool.runtime.run import Answer, Bounds, Run
from reductions.chain import reduce
from reductions.exact import Exact
from reductions.problems.graph import Graph
from reductions.reduced import Reduced
from reductions.rules.common import require_unweighted


class MatchingByFlow:
    """A search with the interface of `MatchingSearch`, which solves the graph's network.

    The method "flow" runs the cut model, since "auto" would turn the network back into a graph.
    """

    def __init__(self, graph: Graph, method: str, run: Run) -> None:
        require_unweighted(graph, f"the method {method} reduces to flow, which")
        self.graph, self.method, self.run = graph, method, run
        self._stage: tuple[Reduced, FlowSearch] | None = None

    def work(self) -> None:
        """Reduce and solve, until done or stopped."""
        reduced = reduce(self.graph, to="flow")
        method = "cut" if self.method == "flow" else self.method
        self._stage = reduced, FlowSearch(reduced.target, method, self.run)
        self._stage[1].work()

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        if self._stage is None:
            return None, None
        reduced, search = self._stage
        value, bound = (b if b is None else max(0, b - reduced.offset) for b in search.bounds())
        return value, bound

    def answer(self) -> Answer:
        """Return the best matching; a greedy one if there is no flow yet."""
        bound = self.bounds()[1]
        if self._stage is None or bound is None:
            return plain_answer(self.graph)
        reduced, search = self._stage
        return Answer(
            reduced.lift_indexed(Exact(search.answer().solution)), int(bound), self.method
        )
