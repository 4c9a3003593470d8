"""Survey a bipartite graph with capacities as its network, which has a smaller program."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mmtool.planning.changes.graphs import GraphSurvey
from mmtool.planning.changes.networks import NetworkSurvey
from mmtool.planning.changes.survey import Survey
from mmtool.result import Result
from reductions.aliases import JsonObject
from reductions.errors import NotApplicableError
from reductions.problems.capacities import capacities_of
from reductions.problems.graph import Graph
from reductions.rules.b_matching.flows import b_matching_to_flow
from reductions.rules.bipartite_to_flow import network_of


class QuotaSurvey(NetworkSurvey):
    """The survey of a graph's network. Change k is the graph's change k, made to its arc."""

    def __init__(self, of_graph: GraphSurvey) -> None:
        self._of_graph, graph = of_graph, of_graph.base
        self._reduced = b_matching_to_flow(replace(graph, capacities=capacities_of(graph)))
        unit = network_of(graph)[1]
        arcs = (unit.vertex_arc if of_graph.kind == "raise" else unit.edge_arc)[of_graph.subjects]
        barred = np.zeros(unit.arc_count, dtype=bool)
        super().__init__(self._reduced.target, of_graph.kind, 0, barred, arcs)

    def subject(self, change: int) -> JsonObject:
        """Name the edge or the vertex."""
        return self._of_graph.subject(change)

    def floors(self) -> np.ndarray:
        """Return the better of the network's bounds and the graph's.

        The graph's are better for a raise, and after a first solve that was cut short.
        """
        self._of_graph.bound = self.bound = max(self.bound, (self.present + 1) // 2)
        return np.maximum(super().floors(), self._of_graph.floors())

    def restated(self, first: Result) -> Result:
        """Return the matching that the best flow stands for."""
        chosen = self._reduced.lift_indexed(self.numbers.like(self.best))
        return self._of_graph.result_of(chosen, first)


def graph_survey(whole: Graph, kind: str, candidates: int) -> Survey:
    """Return the survey of a graph's changes, by way of its network where that is quicker."""
    survey = GraphSurvey(whole, kind, candidates)
    if candidates or not len(survey.subjects) or whole.capacities is None:
        return survey
    try:
        return QuotaSurvey(survey)
    except NotApplicableError:
        return survey
