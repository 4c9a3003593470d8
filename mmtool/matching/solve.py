"""This module is a whole matching solve: a greedy answer, the kernel, and then the engines."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from mmtool.matching.core import component as limits
from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.core.interpreter import interpreter
from mmtool.matching.core.splitting import Split, in_one_piece, split
from mmtool.matching.greedy import improve_by_degree, improve_by_weight, plain_answer, value_of
from mmtool.matching.opening import search_at_once
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import GRACE_SECONDS, Answer, Bounds, Run
from mmtool.runtime.statistics import Turn
from mmtool.runtime.work import LOOKUP
from reductions.errors import InputError
from reductions.problems.graph import Graph

if TYPE_CHECKING:
    from mmtool.matching.proving.log import MatchingLog


class MatchingSearch:
    """The search runs `work` under supervision. At any moment `answer` gives the best so far.

    With a `log`, only the bounds that it shows count, and each answer concludes its proof.
    """

    def __init__(self, graph: Graph, method: str, run: Run, log: MatchingLog | None = None) -> None:
        if log is not None and method not in ("auto", "branch", "cover", "cutting", "dp", "local"):
            raise InputError(f"the method {method} cannot write a proof; auto can")
        self.graph, self.run, self._log = graph, run, log
        self.method = "cutting" if method == "cover" else method
        self._plain: Answer | None = None
        self._first = Incumbent(None, math.inf, -math.inf, "greedy")
        self._split: Split | None = None
        run.reserve(10 * LOOKUP * graph.edge_count)  # The answer must be put together and verified.

    def work(self) -> None:
        """Solve with one of `MATCHING_METHODS` that needs no flow, until done or stopped."""
        graph, run = self.graph, self.run
        large = not interpreter.admits(graph.edge_count)
        is_huge = graph.edge_count > limits.HUGE_EDGES
        with run.statistics.timing(Turn("greedy"), self._first):
            arrays = self._start_greedily(large, is_huge)
        if arrays is None or (is_huge and run.stopped):
            return
        with run.statistics.timing(Turn("kernel")) as turn:
            self._split = self._shrunk(arrays, large)
            value, bound = self._split.bounds()
            turn.solutions = int(value < self._first.value)
            turn.bounds = int(bound > self._first.bound)
        del arrays  # Its memory serves the engines.
        _solve_components(self._split.components, self.method, run)

    def _start_greedily(self, large: bool, is_huge: bool) -> Adjacency | None:
        """Find a first answer. Return the graph's arrays, unless the solve is to end here."""
        graph, first = self.graph, self._first
        plain = plain_answer(graph, large)
        first.offer(plain.solution, value_of(graph, plain.solution), plain.method)
        first.raise_bound(plain.bound, plain.method)
        first.logged, self._plain = None if self._log is None else plain.bound, plain
        if graph.edge_count and graph.weights is not None:
            improve_by_weight(graph, graph.weights.units, first, large)
        # Nothing can cut the sorting of the edges short, so it must be able to end in time.
        is_late = self.run.seconds_left() + GRACE_SECONDS < 15 * LOOKUP * graph.edge_count
        if is_late or not graph.edge_count:
            return None
        arrays = adjacency(graph.node_count, graph.edges)
        if is_huge and graph.weights is None:
            improve_by_degree(arrays, first)
        return arrays

    def _shrunk(self, arrays: Adjacency, large: bool) -> Split:
        """Split the graph, and offer each huge component its part of the first matching."""
        graph, log = self.graph, self._log
        if self.method == "mip":
            return in_one_piece(graph, large)
        lump = log is None and self.method in ("auto", "dp")
        parts = split(graph, large, lump, self.run.halt, "on" if log is None else log.rules, arrays)
        if log is not None:
            log.attach(parts)
        for component, edge_ids in zip(parts.components, parts.edge_ids, strict=True):
            if component.is_huge:
                is_taken = np.bincount(self._first.solution, minlength=graph.edge_count)[edge_ids]
                component.offer(np.flatnonzero(is_taken), "greedy")
        return parts

    def bounds(self) -> Bounds:
        """Return the best value and the best bound."""
        if self._plain is None:
            return None, None
        first = self._first.value, self._first.counted
        value, bound = first if self._split is None else self._split.bounds()
        return min(value, first[0]), max(bound, first[1])

    def answer(self) -> Answer:
        """Return the best matching and the best bound. With a log, also conclude the proof."""
        parts, known, first = self._split, self._plain, self._first
        matching, bound, method = plain = known or plain_answer(self.graph)
        if known is not None:
            matching, bound = first.solution, max(bound, first.counted)
        if parts is not None:
            bound, method = max(bound, parts.bounds()[1]), parts.method()
            matching = min(parts.matching(), matching, key=lambda one: value_of(self.graph, one))
        if self._log is not None:
            bound = self._log.conclude(parts, plain.solution, matching)
        return Answer(matching, bound, method)


def _solve_components(components: list[Component], method: str, run: Run) -> None:
    if method in ("auto", "branch"):
        search_at_once(components, run)
    unsolved = [component for component in components if not component.best.is_settled]
    if not unsolved or run.stopped:
        return

    from mmtool.matching.schedule import run_engines
    from mmtool.matching.wide_weights import solve_rounded

    takes_any_width = method in ("branch", "mip") and unsolved[0].log is None
    if not takes_any_width and any(component.costs.dtype == object for component in unsolved):
        solve_rounded(unsolved, lambda rounded: run_engines(rounded, method, run))
    else:
        run_engines(unsolved, method, run)
