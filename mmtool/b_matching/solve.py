"""This module is a whole b-matching solve: a greedy answer, and then the solver that suits it."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mmtool.b_matching.part import Part
from mmtool.flow.solve import FlowSearch
from mmtool.matching.core.adjacency import adjacency, components
from mmtool.matching.greedy import plain_answer, value_of
from mmtool.matching.solve import MatchingSearch
from mmtool.proofs.log import Proof
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES
from mmtool.runtime.run import Answer, Bounds, Run, Search
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.statistics import Turn
from mmtool.runtime.work import LOOKUP
from reductions.errors import InputError, NotApplicableError
from reductions.exact import Exact
from reductions.problems.capacities import capacities_of, usable_edges
from reductions.problems.graph import Graph
from reductions.rules.b_matching.flows import b_matching_to_flow
from reductions.rules.common import degrees

_METHODS = ("auto", "cutting", "cover", "local", "mip")


class BMatchingSearch:
    """The search runs `work` under supervision. At any moment `answer` gives the best so far.

    The search first drops the edges at vertices of capacity 0. The remaining edges go to the
    matching or the flow solver as a whole, or else to the engines, split into `_parts`. With a
    proof, a single part holds all the remaining edges.
    """

    def __init__(self, graph: Graph, method: str, run: Run, proof: Proof | None = None) -> None:
        if proof is not None and method not in ("auto", "cutting", "cover"):
            raise InputError(f"the method {method} writes no proof with capacities; auto does")
        if method not in _METHODS:
            able = "auto, cutting, local, mip and flow do"
            raise InputError(f"the method {method} takes no capacities on vertices; {able}")
        self.graph, self.method, self.run = graph, method, run
        self._first, self._parts = plain_answer(graph), list[Part]()
        self._usable = usable_edges(graph)
        self._other: tuple[Search[Answer], Callable[[np.ndarray], np.ndarray]] | None = None
        self._derivation = None
        if proof is not None:
            from mmtool.b_matching.proof import Derivation

            self._derivation = Derivation(proof)
            self._first = self._first._replace(bound=self._derivation.least_conceivable)
        run.reserve(20 * LOOKUP * graph.edge_count)  # The answer must be put together and verified.

    def work(self) -> None:
        """Solve until done or stopped."""
        if not len(self._usable):
            return
        with self.run.statistics.timing(Turn("greedy")) as turn:
            whole = Part(self.graph, self._usable)
            turn.solutions = turn.bounds = 1
        if self._derivation is not None:
            whole.derivation, whole.best.logged = self._derivation, self._first.bound
            self._parts = [whole]
        elif self.method == "auto" and (other := self._other_solver(whole.graph)):
            self._other = other
            other[0].work()
            return
        else:
            self._parts = [whole]  # It gives the answer if the time runs out during the split.
            self._parts = self._components(whole)

        from mmtool.b_matching.schedule import METHODS

        run_schedule(METHODS[self.method], self._parts, self.run)

    def _other_solver(
        self, graph: Graph
    ) -> tuple[Search[Answer], Callable[[np.ndarray], np.ndarray]] | None:
        """Return a matching search or a flow search for this graph, or None if neither applies.

        The search comes with a function that turns its solution into edges of the graph.
        """
        if np.minimum(capacities_of(graph), degrees(graph)).max() == 1:
            return MatchingSearch(replace(graph, capacities=None), "auto", self.run), np.asarray
        with contextlib.suppress(NotApplicableError):
            reduced = b_matching_to_flow(replace(graph, capacities=capacities_of(graph)))
            search = FlowSearch(reduced.target, "auto", self.run)
            return search, lambda flow: reduced.lift_indexed(Exact(flow))
        return None

    def _components(self, whole: Part) -> list[Part]:
        """Split a part into its components. If the run is stopped meanwhile, keep it whole."""
        graph, parts = whole.graph, []
        arrays, alive = adjacency(graph.node_count, graph.edges), np.ones(graph.node_count, bool)
        of_vertex, _ = components(arrays, alive, graph.edge_count > INTERPRETED_EDGES)
        label = of_vertex[graph.edges[:, 0]]
        order = np.argsort(label, kind="stable")
        groups = np.split(self._usable[order], np.flatnonzero(np.diff(label[order])) + 1)
        for edge_ids in groups:
            if len(groups) == 1 or self.run.stopped:
                return [whole]
            parts.append(Part(self.graph, edge_ids, len(groups)))
        return parts

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        value, bound = value_of(self.graph, self._first.solution), self._first.bound
        own: Bounds = (None, None) if self._other is None else self._other[0].bounds()
        if parts := self._parts:
            own = sum(part.best.value for part in parts), sum(part.best.counted for part in parts)
        return (
            value if own[0] is None else min(value, own[0]),
            bound if own[1] is None else max(bound, own[1]),
        )

    def answer(self) -> Answer:
        """Return the best b-matching. With a proof, its bound is the one that the proof shows."""
        chosen, bound, method = first = self._first
        if parts := self._parts:
            bound, method = sum(part.best.counted for part in parts), parts[-1].best.method
            chosen = np.concatenate([part.edge_ids[part.best.solution] for part in parts])
        elif self._other is not None:
            search, lift = self._other
            found, bound, method = search.answer()
            chosen = self._usable[lift(found)]
        elif not len(self._usable):
            bound = 0
        chosen = min(chosen, first.solution, key=lambda edges: value_of(self.graph, edges))
        if self._derivation is not None:
            return Answer(chosen, self._derivation.conclude(chosen, bound), method)
        return Answer(chosen, max(bound, first.bound), method)
