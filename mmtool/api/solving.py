"""The library's entry points: adapt the input, solve, verify."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from mmtool.methods import CLASSIC_METHODS, FLOW_METHODS, MATCHING_METHODS, UFLOW_METHODS
from mmtool.mip.solvers import available_solver
from mmtool.result import FlowResult, Interrupted, MatchingResult, Progress, UFlowResult
from mmtool.runtime.run import Run
from reductions.errors import InputError
from reductions.exact import Number
from reductions.problems import flow as flow_problem
from reductions.problems import matching as matching_problem
from reductions.problems.adapters import as_graph, as_network
from reductions.problems.graph import Graph
from reductions.problems.tolerance import TOLERANCE
from reductions.problems.verdict import Verdict

AnyResult = TypeVar("AnyResult", MatchingResult, FlowResult, UFlowResult)


def minimum_maximal_matching(
    G: Any,
    weight: Hashable | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | None = None,
) -> MatchingResult:
    """Find a smallest (or lightest) matching to which no edge can be added.

    `G` is a networkx graph, an iterable of edges, a scipy sparse matrix or the result of `read`.
    Direction, loops and repeated edges are ignored. `weight` names the edge attribute to minimise
    (`True` for triples, matrices and files), or is a function of (u, v, attributes). Weights may be
    decimal, zero or negative.

    After `time_limit` seconds the best verified matching is returned with a valid lower bound.
    Ctrl-C raises `Interrupted`, which carries the same. `threads` defaults to the available cores;
    with one thread, a run that ends before its limit is repeatable from its `seed`. `solver` takes
    the method's integer models: "highs", or one that PuLP can reach, such as "cbc" or "gurobi".

    >>> result = minimum_maximal_matching([("a", "b"), ("b", "c"), ("c", "d")])
    >>> result.matching, result.status
    ([('b', 'c')], 'optimal')
    """
    _require_method(method, MATCHING_METHODS)
    run = Run(time_limit, threads, seed, progress, available_solver(solver))
    graph = as_graph(G, weight)
    if weight is None and isinstance(G, Graph) and G.weights is not None:
        advice = "weight=True minimises them, and weight=False silences this"
        warnings.warn(f"the graph's weights are ignored; {advice}", stacklevel=2)
    if graph.weights is not None:
        run.to_number = graph.weights.number
    search = _matching_search(graph, method, run)
    return _solved(
        search,
        run,
        lambda found: MatchingResult.verified(graph, found[0], found[1], found[2], run.elapsed()),
    )


def minimum_maximal_flow(
    G: Any,
    s: Hashable | None = None,
    t: Hashable | None = None,
    capacity: Hashable = "capacity",
    method: str = "auto",
    time_limit: float | None = None,
    *,
    no_return: bool = False,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | None = None,
) -> FlowResult:
    """Find a flow of least value among those that no arc can carry more of without rerouting.

    `G` is a networkx graph, an iterable of (tail, head, capacity), a scipy sparse matrix, or a
    network from `read`, which knows its terminals. Flow from `t` back to `s` counts against the
    value, unless `no_return` closes the arcs into `s` and out of `t`. The flow is integral when
    the capacities are. The other options are those of `minimum_maximal_matching`.

    >>> arcs = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]
    >>> result = minimum_maximal_flow(arcs, "s", "t")
    >>> result.value, result.flow["a"]
    (1, {'b': 1, 't': 0})
    """
    from mmtool.flow.solve import FlowSearch

    _require_method(method, FLOW_METHODS)
    run = Run(time_limit, threads, seed, progress, available_solver(solver))
    network = as_network(G, s, t, capacity)
    if no_return:
        network = network.without_return()
    run.to_number = network.capacities.number
    search = FlowSearch(network, method, run)
    return _solved(
        search,
        run,
        lambda found: FlowResult.verified(
            network, found.flow, found.bound, found.method, run.elapsed(), search.maximum
        ),
    )


def minimum_maximal_uflow(
    G: Any,
    s: Hashable | None = None,
    t: Hashable | None = None,
    capacity: Hashable = "capacity",
    method: str = "auto",
    time_limit: float | None = None,
    *,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | None = None,
) -> UFlowResult:
    """Find a least maximal flow among the sums of simple paths from `s` to `t`.

    With cycles the optimum may be fractional, and it is proven only where such paths can be listed
    (at most 50,000), or a bound happens to meet it. Beyond that the u-flow is blocking, and
    `maximal` says whether more is known. The arguments are those of `minimum_maximal_flow`.

    >>> minimum_maximal_uflow([("s", "a", 2), ("a", "t", 3), ("t", "s", 9)], "s", "t").paths
    [(['s', 'a', 't'], 2)]
    """
    from mmtool.flow.uflow.solve import uflow_search

    _require_method(method, UFLOW_METHODS)
    run = Run(time_limit, threads, seed, progress, available_solver(solver))
    network = as_network(G, s, t, capacity)
    run.to_number = network.capacities.number
    return _solved(
        uflow_search(network, method, run),
        run,
        lambda found: UFlowResult.verified(
            network, found.paths, found.maximal, found.bound, found.method, run.elapsed()
        ),
    )


def verify_matching(
    G: Any, pairs: Any, value: Number | None = None, *, weight: Hashable | None = None
) -> Verdict:
    """Check that `pairs` is a maximal matching of `G`, and that `value`, if given, is its value.

    >>> verify_matching([("a", "b"), ("b", "c"), ("c", "d")], [("a", "b")]).witness
    {'kind': 'addable_edge', 'edge': ('c', 'd')}
    """
    return matching_problem.verify(as_graph(G, weight), pairs, value)


def verify_flow(
    G: Any,
    s: Hashable | None,
    t: Hashable | None,
    flow: Any,
    value: Number | None = None,
    *,
    capacity: Hashable = "capacity",
    no_return: bool = False,
    tolerance: float = TOLERANCE,
) -> Verdict:
    """Check that `flow` is a maximal flow from `s` to `t`, and `value`, if given, its value.

    `flow` is a networkx flow dict or rows of (tail, head, amount). Whole amounts are checked
    exactly. Others are accepted if an exact maximal flow lies within `tolerance` of each, as a
    share of the amount; the verdict's `distance` says how far.

    >>> verify_flow([("s", "t", 2)], "s", "t", {"s": {"t": 1}}).reason
    'not maximal: the path s -> t can carry 1 more'
    """
    _require_tolerance(tolerance)
    network = as_network(G, s, t, capacity)
    if no_return:
        network = network.without_return()
    return flow_problem.verify(network, flow, value, tolerance)


def verify_uflow(
    G: Any,
    s: Hashable | None,
    t: Hashable | None,
    paths: Any,
    value: Number | None = None,
    *,
    capacity: Hashable = "capacity",
    tolerance: float = TOLERANCE,
) -> Verdict:
    """Check a u-flow, given as pairs of (nodes, amount) or as a flow on the arcs.

    Where the paths are too many to list, a blocking u-flow is accepted as just that, and amounts
    on the arcs that run round a cycle give a verdict that is not `decided`.

    >>> verify_uflow([("s", "a", 2), ("a", "t", 3)], "s", "t", [("sat", 2)]).reason
    'a maximal u-flow'
    """
    from mmtool.flow.uflow.recognition import judge

    _require_tolerance(tolerance)
    return judge(as_network(G, s, t, capacity), paths, value, tolerance)


def solve(instance: Any, problem: str | None, no_return: bool, **how: Any) -> Any:
    """Solve a `Graph` or a `Network` as it was read. Not public."""
    if problem == "uflow":
        return minimum_maximal_uflow(instance, **how)
    if isinstance(instance, Graph):
        return minimum_maximal_matching(instance, instance.weights is not None or None, **how)
    return minimum_maximal_flow(instance, no_return=no_return, **how)


def _matching_search(graph: Graph, method: str, run: Run) -> Any:
    if method == "flow" or method in CLASSIC_METHODS:
        from mmtool.flow.through_flow import MatchingByFlow

        return MatchingByFlow(graph, method, run)
    from mmtool.matching.solve import MatchingSearch

    return MatchingSearch(graph, method, run)


def _solved(search: Any, run: Run, verified: Callable[[Any], AnyResult]) -> AnyResult:
    run.supervise(search.work, search.bounds)
    try:
        result = verified(search.answer())
    except KeyboardInterrupt:
        if run.interrupted:
            raise
        run.interrupted = True  # The first one, with the answer at hand, must not lose it.
        result = verified(search.answer())
    result = replace(result, history=tuple(run.history))
    if run.interrupted:
        raise Interrupted(result)
    return result


def _require_tolerance(tolerance: float) -> None:
    if not 0 <= tolerance < 0.5:
        raise InputError(f"the tolerance must be at least 0 and below 0.5, not {tolerance}")


def _require_method(method: str, methods: Mapping[str, str]) -> None:
    if method not in methods:
        raise InputError(f"unknown method {method!r}; choose from: {', '.join(methods)}")
