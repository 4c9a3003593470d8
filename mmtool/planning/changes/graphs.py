"""The survey of the changes to a graph, which may have weights and capacities."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mmtool.b_matching.annealing import Annealer
from mmtool.b_matching.model import Hull, HullProblem
from mmtool.b_matching.part import Part
from mmtool.b_matching.schedule import CUTTING
from mmtool.planning.changes.edge_selectors import raising, removing, taking
from mmtool.planning.changes.survey import Survey
from mmtool.planning.changes.together import Selectors
from mmtool.result import MatchingResult, Result
from mmtool.runtime.run import Run
from mmtool.runtime.shares import Schedule
from reductions.aliases import JsonObject
from reductions.problems import matching
from reductions.problems.capacities import capacities_of, usable_edges, with_capacities
from reductions.problems.graph import Graph
from reductions.rules.common import degrees, edge_costs


class GraphSurvey(Survey):
    """The changes of one kind to a graph. Change k is made to the vertex or edge `subjects[k]`.

    The `whole` graph has the edges of the base, followed by the `candidates` edges that may be
    added. An edge at a vertex of capacity 0 cannot be taken.
    """

    problem = "matching"
    base: Graph

    def __init__(self, whole: Graph, kind: str, candidates: int = 0) -> None:
        self._whole, self.kind, self.numbers = whole, kind, edge_costs(whole)
        self._own = np.arange(whole.edge_count - candidates)
        self.base, self._capacity = self._with_edges(self._own), capacities_of(whole)
        self._usable = usable_edges(self.base)
        self.subjects = {
            "remove": self._own,
            "take": self._usable,
            "raise": np.arange(whole.node_count),
            "add": len(self._own) + np.arange(candidates),
        }[kind]
        super().__init__(len(self.subjects))

    def _with_edges(self, edge_ids: np.ndarray) -> Graph:
        whole = self._whole
        weights = whole.weights and replace(whole.weights, units=whole.weights.units[edge_ids])
        return replace(whole, edges=whole.edges[edge_ids], weights=weights)

    def _edge_ids(self, change: int | None) -> np.ndarray:
        if change is None or self.kind == "raise":
            return self._own
        edge = self.subjects[change]
        return np.append(self._own, edge) if self.kind == "add" else np.delete(self._own, edge)

    def _taken(self, change: int | None) -> np.ndarray:
        return self.subjects[[change] if change is not None and self.kind == "take" else []]

    def subject(self, change: int) -> JsonObject:
        """Name the edge or the vertex. A vertex of a two-sided graph is named with its side."""
        if self.kind != "raise":
            return {"edge": self._whole.pairs(self.subjects[[change]])[0]}
        label, left = self._whole.labels[change], self._whole.left
        return {"vertex": label} | (
            {} if left is None else {"side": ("right", "left")[int(left[change])]}
        )

    def changed(self, change: int) -> tuple[Graph, int]:
        """Return the changed graph, and the weight of any edge that is taken in advance.

        Such an edge leaves the graph, and uses up one unit of capacity at each end.
        """
        graph, taken = self._with_edges(self._edge_ids(change)), self._taken(change)
        if self.kind in ("take", "raise"):
            capacity = self._capacity - degrees(self._whole, taken)
            capacity[change if self.kind == "raise" else []] += 1
            graph = with_capacities(graph, capacity)
        return graph, int(self.numbers.units[taken].sum())

    def solution_of(self, result: Result, change: int | None) -> np.ndarray:
        """Return the edges in the numbers of the whole graph."""
        assert isinstance(result, MatchingResult)
        return np.append(self._edge_ids(change)[result._edges], self._taken(change))

    def value_of(self, solution: np.ndarray, change: int | None) -> int | None:
        """Return the value of the edges after the change, or None if they are no solution.

        They must include any edge that is taken in advance, and no edge that the graph lacks.
        """
        edge_ids = self._edge_ids(change)
        chosen = np.flatnonzero(np.bincount(solution, minlength=self._whole.edge_count)[edge_ids])
        graph = self.base if change is None else self.changed(change)[0]
        listed = np.append(edge_ids[chosen], self._taken(change))
        if np.array_equal(np.sort(listed), np.sort(solution)) and matching.check(graph, chosen):
            return int(self.numbers.units[solution].sum())
        return None

    def result_of(self, solution: np.ndarray, first: Result) -> Result:
        """Verify a solution of the base, whose edges have the same numbers in the whole graph."""
        return MatchingResult.verified(self.base, solution, self.bound, first.method, first.seconds)

    def survives(self, solution: np.ndarray) -> np.ndarray:
        """Mark the changes after which a solution of the base is still a solution.

        It survives removing an edge that is not chosen, taking one that is, and adding one that has
        a full end. It survives raising a vertex unless that is the only full end of an unchosen
        edge.
        """
        whole = self._whole
        is_chosen = np.bincount(solution, minlength=whole.edge_count) > 0
        ends_full = (degrees(whole, solution) == self._capacity)[whole.edges]
        if self.kind == "raise":
            is_needed = ends_full & ~ends_full[:, ::-1] & ~is_chosen[:, None]
            return np.bincount(whole.edges[is_needed], minlength=whole.node_count) == 0
        by_edge = {"remove": ~is_chosen, "take": is_chosen, "add": ends_full.any(axis=1)}
        return by_edge[self.kind][self.subjects]

    def floors(self) -> np.ndarray:
        """Return a lower bound for each change: the base's bound, less the cost of undoing it.

        A solution after a change can be turned into one of the base at a small cost. A removed edge
        may have to be added. A raised vertex may have to drop an edge, whose other end then takes
        at most one new edge. An added edge may have to go, and each of its ends may then take one
        new edge.
        """
        costs = self.numbers.units.astype(object)
        heaviest, lightest = costs.max(initial=0), min(costs, default=0)
        losses = np.array((self.kind == "raise") * (heaviest - lightest), dtype=object)
        if self.kind in ("remove", "add"):
            own = costs[self.subjects]
            losses = np.maximum(own if self.kind == "remove" else 2 * heaviest - own, 0)
        return np.maximum(self.bound - losses, np.minimum(costs, 0).sum(), dtype=object)

    def repair(self, change: int, run: Run, guide: np.ndarray | None = None) -> None:
        """Offer a solution from a descent that prefers the edges of the guide or of `best`."""
        graph, edge_ids = self.changed(change)[0], self._edge_ids(change)
        usable = usable_edges(graph)
        if len(usable):
            liking = np.bincount(self.best, minlength=self._whole.edge_count).astype(np.float32)
            if guide is not None:
                liking[self._usable] = guide[self._hull.x]
            part, order = Part(graph, usable), np.argsort(-liking[edge_ids[usable]], kind="stable")
            Annealer(part, run.seed + change).descend(order, "local")
            usable = usable[part.best.solution]
        self.offer(change, np.append(edge_ids[usable], self._taken(change)))

    def attempt(self, change: int, run: Run, work: float) -> None:
        """Run the branch and cut on the changed graph, without edges at vertices of capacity 0."""
        (graph, offset), edge_ids = self.changed(change), self._edge_ids(change)
        usable = usable_edges(graph)
        if not len(usable):
            return
        part = Part(graph, usable)
        if self.search(change, offset, Schedule({CUTTING: [1]}), part, run, work):
            self.offer(change, np.append(edge_ids[usable[part.best.solution]], self._taken(change)))

    def selectors(self, changes: np.ndarray, run: Run) -> Selectors | None:
        """Return the selectors for as many of these changes as can have one, or None.

        A vertex gets selectors only if it can block, and an edge only if it can be chosen.
        """
        if self.kind == "add" or not len(self._usable):
            return None
        part, is_raise = Part(self.base, self._usable), self.kind == "raise"
        listed = part.vertex_ids[part.can_block] if is_raise else self._usable
        changes = changes[(self.values[changes] < np.inf) & np.isin(self.subjects[changes], listed)]
        self._hull = hull = Hull(part, extra=int(is_raise))
        if hull.grain > 1 or not len(changes):
            return None
        places = np.searchsorted(listed, self.subjects[changes])
        if is_raise:
            terms, changes = raising(hull, places), np.tile(changes, 2)
        elif self.kind == "take":
            terms = taking(hull, places)
        else:
            terms = removing(hull, places, self.values[changes] <= self.bound)

        def settle(change: int, point: np.ndarray) -> None:
            chosen = self._usable[point[hull.x] > 0]
            if self.value_of(chosen, change) is not None:
                self.offer(change, chosen)

        return Selectors(HullProblem(hull, run.seed), terms, changes, self.values[changes], settle)
