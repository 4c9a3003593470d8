"""What a solver returns."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mmtool.instance_keys import capacity_record as capacity_record
from mmtool.instance_keys import forward_record as forward_record
from mmtool.instance_keys import label_texts as label_texts
from mmtool.reports import EngineStatistics, Progress
from mmtool.table import Table, as_lists
from reductions.aliases import JsonObject, Solution
from reductions.exact import Exact, Number, Rational, unrounded
from reductions.names import TRAITS
from reductions.problems import flow, matching, uflow
from reductions.problems.amounts.labels import FlowDict, Row
from reductions.problems.amounts.paths import Paths, Route, decompose, loads
from reductions.problems.graph import Graph, Pair, labels_at
from reductions.problems.network import Network
from reductions.problems.verdict import Verdict

if TYPE_CHECKING:
    import pandas as pd

    from mmtool.comparison import Comparison

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Result:
    """A verified solution and a proven lower bound. The status is "optimal" if the two are equal.

    `history` has a `Progress` for each moment at which the value or the bound was seen to improve.
    `statistics` has a row for each engine. `_kinds` has the seconds that the engines spent under
    each column of the schedule.
    """

    status: str
    value: Number
    lower_bound: Number
    method: str
    seconds: float
    history: tuple[Progress, ...] = field(default=(), repr=False, kw_only=True)
    statistics: tuple[EngineStatistics, ...] = field(default=(), repr=False, kw_only=True)
    _kinds: tuple[tuple[str, float], ...] = field(default=(), repr=False, kw_only=True)
    # The value and the lower bound before they were rounded to floats; see `exact_bounds`.
    _exact: tuple[Fraction, Fraction] | None = field(default=None, repr=False, kw_only=True)

    @property
    def instance(self) -> Graph | Network:
        """The graph or the network that was solved."""
        raise NotImplementedError

    def to_dict(self) -> JsonObject:
        """Return the object that `--json` prints. Labels become text; decimals stay exact."""
        return as_lists(self._content())

    def to_frame(self) -> pd.DataFrame:
        """Return the rows of the solution, in the caller's own nodes. It needs pandas.

        Examples
        --------
        >>> import mmtool
        >>> mmtool.minimum_maximal_matching(["ab", "bc", "cd"]).to_frame()
          source target
        0      b      c
        """
        from mmtool.result_rows import frame_of

        return frame_of(self)

    def _repr_html_(self) -> str:
        from mmtool.result_rows import html_of

        return html_of(self)

    def _content(self) -> JsonObject:
        raise NotImplementedError

    def _as_dict(self, problem: str, solution: JsonObject) -> JsonObject:
        instance = self.instance
        edges = instance.edge_count if isinstance(instance, Graph) else instance.arc_count
        return {
            "format_version": FORMAT_VERSION,
            "problem": problem,
            "status": self.status,
            "value": self.value,
            "lower_bound": self.lower_bound,
            **solution,
            "instance": {"nodes": instance.node_count, "edges": edges},
            "method": self.method,
            "seconds": round(self.seconds, 4),
        }


@dataclass(frozen=True, eq=False)
class MatchingResult(Result):
    """A maximal matching or b-matching of `graph`, with a lower bound on the minimum.

    Attributes
    ----------
    matching : list of pairs
        The edges, in the caller's own nodes.
    graph : Graph
        The instance.
    status, value, lower_bound, method, seconds, history
        "optimal" if the value meets the proven bound, else "feasible"; the engine that last
        narrowed the gap; the time taken; and a `Progress` for each move of the bounds.
    statistics : tuple of EngineStatistics
        What each engine cost and achieved.

    Examples
    --------
    >>> import mmtool
    >>> result = mmtool.minimum_maximal_matching([(1, 2), (2, 3), (3, 4)])
    >>> result.matching, result.to_dict()["matching"]
    ([(2, 3)], [['2', '3']])
    """

    graph: Graph = field(repr=False)
    _edges: np.ndarray = field(repr=False)

    @property
    def instance(self) -> Graph:
        """The graph that was solved."""
        return self.graph

    @classmethod
    def verified(
        cls, graph: Graph, edges: np.ndarray, bound: int, method: str, seconds: float
    ) -> MatchingResult:
        """Pass a solver's answer through the verifier. `bound` is in units of the weights."""
        verdict, weights = matching.check(graph, edges), graph.weights
        if weights is None:
            status = _status(verdict, len(edges), bound)
            return cls(status, len(edges), bound, method, seconds, graph, edges)
        units = int(weights.units[edges].sum())
        status, numbers, exact = _outcome(verdict, weights, units, bound)
        return cls(status, *numbers, method, seconds, graph, edges, _exact=exact)

    @cached_property
    def matching(self) -> list[Pair]:
        """The edges, as pairs of the caller's own nodes; (left, right) in a two-sided graph."""
        return matching.decode(self.graph, self._edges)

    def _content(self) -> JsonObject:
        labels, ends = self.graph.labels, self.graph.edges[np.sort(self._edges)]
        pairs = Table(labels, label_texts(labels), ends)
        stored = self._as_dict("matching", {"matching": pairs})
        return {**stored, "weighted": self.graph.weights is not None, **capacity_record(self.graph)}


@dataclass(frozen=True, eq=False)
class SetResult(Result):
    """The vertices or the edges that solve a related problem. Iterating yields them.

    Attributes
    ----------
    problem : str
    vertices, edges : list
        Whichever the problem asks for, in the caller's own nodes.
    lower_bound, upper_bound : int
        The optimum lies between them. One is the value, and the other is the proven bound.
    graph, status, value, method, seconds, history, statistics
        As in `MatchingResult`.

    Examples
    --------
    >>> import mmtool
    >>> list(mmtool.solve("vertex-cover", [("a", "b"), ("b", "c")]))
    ['b']
    """

    problem: str
    graph: Graph = field(repr=False)
    solution: Solution = field(repr=False)
    upper_bound: int

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.solution)

    @property
    def vertices(self) -> list[Hashable]:
        """The chosen vertices."""
        return self._chosen("vertices")

    @property
    def edges(self) -> list[Pair]:
        """The chosen edges."""
        return self._chosen("edges")

    def _chosen(self, kind: str) -> Solution:
        if TRAITS[self.problem].solution != kind:
            raise AttributeError(f"a solution of {self.problem} has no {kind}")
        return self.solution

    @property
    def instance(self) -> Graph:
        """The graph that was solved."""
        return self.graph

    @classmethod
    def verified(
        cls, problem: str, graph: Graph, chosen: np.ndarray, bound: int, method: str, seconds: float
    ) -> SetResult:
        """Pass a set of indices through the problem's verifier."""
        from reductions.problems.catalogue import PROBLEMS

        lower, upper = (len(chosen), bound) if TRAITS[problem].maximised else (bound, len(chosen))
        status = _status(PROBLEMS[problem].check(graph, chosen), upper, lower)
        solution = PROBLEMS[problem].decode(graph, chosen)
        return cls(status, len(chosen), lower, method, seconds, problem, graph, solution, upper)

    def _content(self) -> JsonObject:
        key, text = TRAITS[self.problem].solution, label_texts(self.graph.labels)
        texts = [
            text(item) if key == "vertices" else list(map(text, item)) for item in self.solution
        ]
        if not TRAITS[self.problem].maximised:
            return self._as_dict(self.problem, {key: texts})
        stored = self._as_dict(self.problem, {"upper_bound": self.upper_bound, key: texts})
        del stored["lower_bound"]
        return stored


@dataclass(frozen=True, eq=False)
class NetworkResult(Result):
    """Amounts on the arcs of `network` that saturate a cut."""

    network: Network = field(repr=False)
    _amounts: Exact = field(repr=False)

    @property
    def instance(self) -> Network:
        """The network that was solved."""
        return self.network

    @cached_property
    def flow(self) -> FlowDict:
        """`flow[tail][head]`, as in networkx; `flow[tail][head][key]` for a multigraph."""
        return flow.decode(self.network, self._amounts)

    @cached_property
    def arc_flows(self) -> list[Row]:
        """(tail, head, amount) for every arc, in input order."""
        return flow.rows(self.network, self._amounts)

    @cached_property
    def cut(self) -> list[Pair]:
        """The saturated arcs that keep the source from sending more, as (tail, head)."""
        return list(zip(*labels_at(self.network.labels, self._cut_ends.T), strict=True))

    @cached_property
    def _cut_ends(self) -> np.ndarray:
        network = self.network
        inside = flow.source_side(network, self._amounts)[network.arcs]
        return network.stated_arcs[inside[:, 0] & ~inside[:, 1] & network.is_open]

    def _with_network(self, problem: str) -> JsonObject:
        network, text = self.network, label_texts(self.network.labels)
        rows = Table(network.labels, text, network.stated_arcs, self._amounts)
        return {
            **self._as_dict(problem, {"flow": rows}),
            **network.terminals(text),
            **forward_record(network),
            "cut": Table(network.labels, text, self._cut_ends),
        }


@dataclass(frozen=True, eq=False)
class FlowResult(NetworkResult):
    """A maximal flow, with a lower bound on the minimum value.

    Attributes
    ----------
    flow, arc_flows, cut
        The amounts as a networkx flow dict and as rows, and the saturated arcs that block the
        source.
    maximum_flow : number or None
        The value that rerouting would reach, or None if time ran out before that.
    network : Network
        The instance, with its return arcs closed if `no_return`, and likewise for `forward`.
    status, value, lower_bound, method, seconds, history, statistics
        As in `MatchingResult`.

    Examples
    --------
    >>> import mmtool
    >>> arcs = [("s", "a", 2), ("a", "t", 1)]
    >>> mmtool.minimum_maximal_flow(arcs, "s", "t").cut
    [('a', 't')]
    """

    maximum_flow: Number | None = None
    no_return: bool = field(default=False, repr=False, kw_only=True)

    @classmethod
    def verified(
        cls,
        network: Network,
        units: np.ndarray,
        bound: int,
        method: str,
        seconds: float,
        maximum: int | None = None,
    ) -> FlowResult:
        """Pass a solver's answer, in units of the capacities, through the exact verifier."""
        amounts = network.capacities.like(units)
        verdict, value = flow.check(network, amounts), flow.net_units(network, amounts)
        status, numbers, exact = _outcome(verdict, amounts, value, bound)
        maximum_flow = None if maximum is None else amounts.number(maximum)
        return cls(status, *numbers, method, seconds, network, amounts, maximum_flow, _exact=exact)

    def _content(self) -> JsonObject:
        return {**self._with_network("flow"), "maximum_flow": self.maximum_flow}


@dataclass(frozen=True, eq=False)
class UFlowResult(NetworkResult):
    """A blocking u-flow, with a lower bound on the minimum value.

    Attributes
    ----------
    paths : list of (nodes, amount)
        The paths from the source to the sink.
    maximal : bool
        Whether it is also proven that no other u-flow lies above it.
    flow, arc_flows, cut, network
        As in `FlowResult`.
    status, value, lower_bound, method, seconds, history, statistics
        As in `MatchingResult`.

    Examples
    --------
    >>> import mmtool
    >>> arcs = [("s", "a", 2), ("a", "t", 1)]
    >>> mmtool.minimum_maximal_uflow(arcs, "s", "t").paths
    [(['s', 'a', 't'], 1)]
    """

    maximal: bool
    _paths: Paths | None = field(repr=False)

    @classmethod
    def verified(
        cls,
        network: Network,
        paths: Paths | Exact,
        maximal: bool,
        bound: int | Fraction,
        method: str,
        seconds: float,
    ) -> UFlowResult:
        """Pass a solver's paths, or its amounts with no cycle, through the exact verifier.

        `bound` is in units of capacity.
        """
        if isinstance(paths, Paths):
            verdict, amounts, listed = uflow.check(network, paths), loads(network, paths), paths
        else:
            verdict, amounts, listed = uflow.check_acyclic(network, paths), paths, None
        value = amounts.fraction(flow.net_units(network, amounts)) * network.capacities.scale
        status, numbers, exact = _outcome(verdict, network.capacities, value, bound)
        maximal = maximal or not verdict.only_blocking
        return cls(
            status, *numbers, method, seconds, network, amounts, maximal, listed, _exact=exact
        )

    @cached_property
    def paths(self) -> list[Route]:
        """(nodes, amount) for each path from the source to the sink."""
        return uflow.decode(self.network, self._paths or decompose(self.network, self._amounts))

    def _content(self) -> JsonObject:
        """Return the result object, without "paths" if listing them would break the time limit.

        In that case the amounts contain no cycle, so any way of splitting them into paths is right.
        """
        stored = self._with_network("uflow")
        if self._paths is not None:
            text = label_texts(self.network.labels)
            stored["paths"] = [{"nodes": list(map(text, p)), "amount": x} for p, x in self.paths]
        return {**stored, "maximal": self.maximal}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve.

    Attributes
    ----------
    result : result
        The best verified answer until then.
    verdict : Verdict or None
        From `verify`, what was known of the claim by then.
    comparison : Comparison or None
        From `compare`, the samples and the best case until then.

    Examples
    --------
    >>> import mmtool
    >>> try:
    ...     result = mmtool.minimum_maximal_matching([("a", "b")])
    ... except mmtool.Interrupted as interrupt:
    ...     result = interrupt.result
    """

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
        self.verdict: Verdict | None = None
        self.comparison: Comparison | None = None

    def __reduce__(self) -> tuple[type[Interrupted], tuple[Result], dict[str, object]]:
        return type(self), (self.result,), vars(self)


def content_of(result: Result) -> JsonObject:
    """Return `result.to_dict()`, but with a matching or a flow as a `Table`, for a writer."""
    return result._content()


def statistics_of(result: Result) -> JsonObject:
    """Return the keys that `--statistics` adds to the result's object."""
    engines = [engine._asdict() for engine in result.statistics]
    return {"engines": engines, "schedule": dict(result._kinds)}


def exact_bounds(result: Result) -> tuple[Fraction, Fraction]:
    """Return the value and the lower bound without rounding.

    Compare results only in this form, because the public attributes may be rounded to floats.
    """
    value, bound = result._exact or (None, None)
    return unrounded(result.value, value), unrounded(result.lower_bound, bound)


def _outcome(
    verdict: Verdict, numbers: Exact, value: Rational, bound: Rational
) -> tuple[str, tuple[Number, Number], tuple[Fraction, Fraction] | None]:
    """Return a result's status, its public value and bound, and the exact ones behind those.

    `value` and `bound` are in units of `numbers`. The public pair is in the caller's kind of
    number. The exact pair is None unless that kind is float.
    """
    given_back = numbers.number(value), numbers.number(bound)
    exact = numbers.fraction(value), numbers.fraction(bound)
    return _status(verdict, value, bound), given_back, exact if numbers.kind is float else None


def _status(verdict: Verdict, value: int | Fraction, bound: int | Fraction) -> str:
    if not verdict:
        raise RuntimeError(f"internal error: the solver's answer is wrong: {verdict.reason}")
    if bound > value:
        raise RuntimeError(f"internal error: lower bound {bound} above a verified value {value}")
    return "optimal" if bound == value else "feasible"
