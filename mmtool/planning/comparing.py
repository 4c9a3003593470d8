"""The search behind `compare`: the samples and the best case, which share one time limit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from mmtool.b_matching.solve import BMatchingSearch
from mmtool.matching.greedy import value_of
from mmtool.matching.solve import MatchingSearch
from mmtool.planning import best_case
from mmtool.planning.best_case import Range
from mmtool.planning.random_flows import RandomFlows
from mmtool.planning.random_matchings import random_matchings
from mmtool.result import MatchingResult
from mmtool.runtime.run import Answer, Run, Search
from mmtool.runtime.work import CALL
from reductions.exact import Rational
from reductions.problems.graph import Graph
from reductions.problems.network import Network
from reductions.rules.common import edge_costs


class ComparisonSearch:
    """Draws the samples and finds the best case. `work` is meant to run under supervision.

    All numbers are in units of the instance. `values` has the samples so far. `maximum` is the best
    case if the earlier solve has found it. With `returning`, a random flow also fills paths from
    the sink to the source.
    """

    def __init__(
        self,
        instance: Graph | Network,
        returning: bool,
        maximum: int | None,
        samples: int,
        run: Run,
    ) -> None:
        self.values: list[int] = []
        self._instance, self._returning, self._samples = instance, returning, samples
        self._run = run
        upper = best_case.quick_upper_bound(instance) if maximum is None else maximum
        self._best: Range = maximum, upper
        self._negated: tuple[Graph, Search[Answer]] | None = None

    def work(self) -> None:
        """Draw the samples and search for the best case, one after the other.

        The job that tends to be quicker goes first, and pauses at half of the time limit.
        """
        values, limit = self._sampled_values(), self._run.time_limit
        if isinstance(self._instance, Graph):
            self._draw(values, 0.0)  # One matching takes less time than any set-up.
            if self._run.stopped:
                return
        if (ranges := self._polynomial_best()) is None:
            self._draw(values, limit / 2)
            self._solve_negated()
        else:
            self._narrow(ranges, limit / 2)
        if not self._is_past(limit) or not self.values:
            self._draw(values, limit)
        if ranges is not None and not self._run.stopped:
            self._narrow(ranges, limit)

    def bounds(self) -> Range:
        """Return the best value that is reached, and the upper bound."""
        if self._negated is None:
            return self._best
        value, bound = self._negated[1].bounds()
        return self._best if value is None or bound is None else self._turned(value, bound)

    def answer(self) -> Range:
        """Return the final `bounds`. A heaviest matching is verified first."""
        if self._negated is None:
            return self._best
        graph, search = self._negated
        edges, bound, method = search.answer()
        MatchingResult.verified(graph, edges, bound, method, 0.0)
        return self._turned(value_of(graph, edges), bound)

    def _turned(self, value: Rational, bound: Rational) -> Range:
        """Translate a value and a bound under the negated weights back into the best case."""
        return -int(value), min(-int(bound), self._best[1])

    def _polynomial_best(self) -> Iterator[Range] | None:
        """Return a polynomial search for the best case, or None if it takes a whole solve."""
        instance, halt = self._instance, self._run.halt
        if isinstance(instance, Network):
            return best_case.maximum_flow(instance, halt) if self._best[0] is None else iter(())
        if instance.weights is not None:
            return None
        if instance.capacities is None:
            return best_case.maximum_matching(instance.edges)
        return best_case.maximum_b_matching(instance, halt)

    def _sampled_values(self) -> Iterator[int]:
        instance, samples, run = self._instance, self._samples, self._run
        if isinstance(instance, Network):
            yield from RandomFlows(instance, self._returning).values(samples, run.seed, run.halt)
        else:
            for edges in random_matchings(instance, samples, run.seed):
                yield value_of(instance, edges)

    def _narrow(self, ranges: Iterator[Range], deadline: float) -> None:
        for reached, bound in ranges:
            self._best = reached, min(bound, self._best[1])
            if self._is_past(deadline):
                return

    def _draw(self, values: Iterator[int], deadline: float) -> None:
        """Draw samples until there are enough or the deadline has passed, but always begin one."""
        for value in values:
            self.values.append(value)
            if self._is_past(deadline):
                return

    def _solve_negated(self) -> None:
        """Find the heaviest maximal matching, which is the lightest under the negated weights."""
        graph = self._instance
        assert isinstance(graph, Graph)
        if self._run.seconds_left() < CALL / 8 * graph.edge_count:
            return  # The solve could not be set up and verified in time.
        weights = edge_costs(graph)
        negated = replace(graph, weights=weights.like(-weights.units))
        kind = MatchingSearch if graph.capacities is None else BMatchingSearch
        search = kind(negated, "auto", self._run)
        self._negated = negated, search
        search.work()

    def _is_past(self, deadline: float) -> bool:
        return self._run.stopped or self._run.elapsed() >= deadline
