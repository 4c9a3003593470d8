"""Solving: adapt the input, run a search under supervision, verify its answer."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, TypedDict, TypeVar

from mmtool.api.proving import ProofPath, proving
from mmtool.methods import (
    CLASSIC_METHODS,
    FLOW_METHODS,
    MATCHING_METHODS,
    MAXIMUM_METHODS,
    UFLOW_METHODS,
    VERTEX_METHODS,
)
from mmtool.mip.solvers import available_solver
from mmtool.reports import Progress
from mmtool.result import FlowResult, Interrupted, MatchingResult, Result, SetResult, UFlowResult
from mmtool.runtime.run import Answer, Run, Search
from reductions.aliases import Capacities, GraphLike, Terminals
from reductions.callers import warn
from reductions.errors import InputError
from reductions.exact import Exact
from reductions.names import TRAITS
from reductions.problems.adapters import as_graph, as_network
from reductions.problems.amounts.faults import require_limits
from reductions.problems.amounts.paths import Paths, with_own_terminals
from reductions.problems.graph import Graph
from reductions.problems.network import Network

if TYPE_CHECKING:
    from mmtool.proofs.log import Proof

Found = TypeVar("Found")
SomeResult = TypeVar("SomeResult", bound=Result)
# Each key is solved as the problem beside it, whose optimum needs no lifting. `solve_instance` runs
# the reduction only to refuse an instance to which it does not apply.
_SOLVED_AS = {
    "edge-dominating-set": "matching",
    "matrix-domination": "matching",
    "integral-flow": "flow",
}


class Effort(TypedDict):
    """The arguments that steer every solver."""

    time_limit: float | None
    threads: int | None
    seed: int
    solver: str
    progress: Callable[[Progress], None] | bool | None


def minimum_maximal_matching(
    G: GraphLike,
    weight: Hashable | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    capacity: Capacities = None,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | bool | None = None,
    proof: ProofPath = None,
) -> MatchingResult:
    """Find a smallest, or lightest, matching to which no edge can be added.

    A matching is a set of edges without a common end. The least size of a maximal one is also the
    edge domination number. Direction, loops and repeated edges are ignored.

    Parameters
    ----------
    G : graph
        A graph of networkx, igraph or rustworkx, an iterable of edges, a data frame, a scipy sparse
        matrix, or the result of `read`.
    weight : str, function or True, optional
        The edge attribute to minimise, a function of (u, v, attributes), or True for triples,
        matrices and files. Weights may be decimal, zero or negative. By default edges are counted.
    method : str
        The algorithm; `mmtool match --help` lists them.
    time_limit : float, optional
        The seconds after which the best verified matching is returned with a valid lower bound.
    capacity : int, mapping or str, optional
        How many chosen edges a vertex may meet, which makes the matching a b-matching: one number
        for all, a mapping from vertices, or the name of a node attribute. Any other vertex has 1.
    threads : int, optional
        By default the available cores. With one, a run that ends before its limit is repeatable.
    seed : int
        The seed of the random choices.
    solver : str
        For the method's integer models: "highs", or another such as "cbc" or "gurobi".
    progress : function or True, optional
        Called on the caller's thread with a `Progress`. True writes lines to standard error.
        Without it, a note such as the loss of an engine comes as a RuntimeWarning.
    proof : path, optional
        Write a proof of the lower bound there, and its model beside it as .opb, for `verify` or
        VeriPB to check. If the disk fills up, a RuntimeWarning says so and the result still comes.

    Returns
    -------
    MatchingResult

    Raises
    ------
    InputError
        If the graph or an option cannot be used.
    Interrupted
        On Ctrl-C. It carries the best result so far.

    Examples
    --------
    >>> result = minimum_maximal_matching([("a", "b"), ("b", "c"), ("c", "d")])
    >>> result.matching, result.status
    ([('b', 'c')], 'optimal')
    """
    require_method(method, MATCHING_METHODS)
    run = Run(time_limit, threads, seed, progress, available_solver(solver))
    graph = as_graph(G, weight, capacity=capacity)
    if weight is None and isinstance(G, Graph) and G.weights is not None:
        advice = "weight=True minimises them, and weight=False silences this"
        warn(f"the graph's weights are ignored; {advice}")
    if graph.weights is not None:
        run.to_number = graph.weights.number
    with proving(proof, "matching", graph) as log:
        search = _matching_search(graph, method, run, log)
        return _solved(
            search, run, lambda found: MatchingResult.verified(graph, *found, run.elapsed())
        )


def minimum_maximal_flow(
    G: GraphLike,
    s: Terminals = None,
    t: Terminals = None,
    capacity: Hashable = "capacity",
    method: str = "auto",
    time_limit: float | None = None,
    *,
    no_return: bool = False,
    forward: bool | str = False,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | bool | None = None,
    proof: ProofPath = None,
) -> FlowResult:
    """Find a flow of least value among those that no arc can carry more of without rerouting.

    A flow is maximal if no other flow is at least as large on every arc. Its value is what leaves
    `s` less what enters it. The flow found is integral when the capacities are.

    Parameters
    ----------
    G : network
        A graph of networkx, igraph or rustworkx, an iterable of (tail, head, capacity), a data
        frame, a scipy sparse matrix, or a `Network`. An undirected edge is an arc each way.
    s, t : node, or list or set of nodes
        The source and the sink. A `Network` knows its own, as does a networkx graph with the
        attributes "source" and "sink". Several sources act as one node, and so do several sinks. A
        tuple is one node if the network has that node.
    capacity : str
        The edge attribute or column with the capacities. An arc is unlimited if its capacity is
        `math.inf`, or if it lacks the attribute and other arcs have it.
    no_return : bool
        Close the arcs into `s` and out of `t`.
    forward : bool or str
        Close each arc whose head is no nearer to `t` than its tail, which leaves no cycle. A name
        is the attribute with the lengths. True counts the arcs, or takes the free-flow times of a
        network that was read from TNTP.
    method, time_limit, threads, seed, solver, progress, proof
        As for `minimum_maximal_matching`; `mmtool flow --help` lists the methods.

    Returns
    -------
    FlowResult

    Raises
    ------
    InputError, Interrupted
        As `minimum_maximal_matching` does.

    Examples
    --------
    >>> arcs = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]
    >>> result = minimum_maximal_flow(arcs, "s", "t")
    >>> result.value, result.flow["a"]
    (1, {'b': 1, 't': 0})
    """
    from mmtool.flow.solve import FlowSearch

    require_method(method, FLOW_METHODS)
    run = Run(time_limit, threads, seed, progress, available_solver(solver))
    network = as_network(G, s, t, capacity, forward=forward)
    if no_return:
        network = network.without_return()
    require_limits(network)
    run.to_number = network.capacities.number
    with proving(proof, "flow", network) as log:
        search = FlowSearch(network.plain(), method, run, log)
        return _solved(
            search,
            run,
            lambda found: replace(
                FlowResult.verified(network, *found, run.elapsed(), search.maximum),
                no_return=no_return,
            ),
        )


def minimum_maximal_uflow(
    G: GraphLike,
    s: Terminals = None,
    t: Terminals = None,
    capacity: Hashable = "capacity",
    method: str = "auto",
    time_limit: float | None = None,
    *,
    forward: bool | str = False,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | bool | None = None,
    proof: ProofPath = None,
) -> UFlowResult:
    """Find a least maximal flow among the sums of simple paths from `s` to `t`.

    With cycles the optimum may be fractional, and it is proven only where such paths can be listed
    (at most 50,000), or a bound happens to meet it. Beyond that the u-flow is blocking, and
    `maximal` says whether more is known.

    Parameters
    ----------
    G, s, t, capacity, method, time_limit, forward, threads, seed, solver, progress, proof
        As for `minimum_maximal_flow`; `mmtool uflow --help` lists the methods.

    Returns
    -------
    UFlowResult

    Raises
    ------
    InputError, Interrupted
        As `minimum_maximal_matching` does.

    Examples
    --------
    >>> minimum_maximal_uflow([("s", "a", 2), ("a", "t", 3), ("t", "s", 9)], "s", "t").paths
    [(['s', 'a', 't'], 2)]
    """
    from mmtool.flow.uflow.solve import UFlowSearch

    require_method(method, UFLOW_METHODS)
    run = Run(time_limit, threads, seed, progress, available_solver(solver))
    network = as_network(G, s, t, capacity, forward=forward)
    require_limits(network, paths_only=True)
    run.to_number = network.capacities.number

    def own(found: Paths | Exact) -> Paths | Exact:
        return with_own_terminals(network, found) if isinstance(found, Paths) else found

    with proving(proof, "uflow", network) as log:
        return _solved(
            UFlowSearch(network.plain(), method, run, log),
            run,
            lambda found: UFlowResult.verified(
                network, own(found.paths), found.maximal, found.bound, found.method, run.elapsed()
            ),
        )


def solve_instance(
    instance: Graph | Network,
    problem: str | None,
    no_return: bool,
    method: str,
    effort: Effort,
    proof: ProofPath = None,
) -> Result:
    """Solve an instance as it was read, for any problem that is not an export."""
    if problem in _SOLVED_AS:
        from reductions import reduce

        reduce(instance, _SOLVED_AS[problem], problem=problem)
    if problem == "uflow":
        return minimum_maximal_uflow(instance, method=method, proof=proof, **effort)
    if isinstance(instance, Network):
        return minimum_maximal_flow(
            instance, no_return=no_return, method=method, proof=proof, **effort
        )
    if problem == "maximum-matching" or (problem and TRAITS[problem].solution == "vertices"):
        return _best_set(instance, problem, method, effort, proof)
    return minimum_maximal_matching(
        instance, instance.weights is not None, method=method, proof=proof, **effort
    )


def require_method(method: str, methods: Mapping[str, str]) -> None:
    """Refuse a method that is not among these."""
    if method not in methods:
        raise InputError(f"unknown method {method!r}; choose from: {', '.join(methods)}")


def _best_set(
    graph: Graph, problem: str, method: str, effort: Effort, proof: ProofPath
) -> SetResult:
    from mmtool.matching.maximum import MaximumSearch
    from mmtool.vertex_sets.solve import VertexSetSearch

    is_matching = problem == "maximum-matching"
    require_method(method, MAXIMUM_METHODS if is_matching else VERTEX_METHODS)
    effort = effort | {"solver": available_solver(effort["solver"])}
    run = Run(**effort)
    run.maximises = TRAITS[problem].maximised
    with proving(proof, problem, graph) as log:
        return _solved(
            MaximumSearch(graph, run)
            if is_matching
            else VertexSetSearch(graph, problem, method, run, log),
            run,
            lambda found: SetResult.verified(problem, graph, *found, run.elapsed()),
        )


def _matching_search(graph: Graph, method: str, run: Run, proof: Proof | None) -> Search[Answer]:
    if proof is None and (method == "flow" or method in CLASSIC_METHODS):
        from mmtool.flow.through_flow import MatchingByFlow

        return MatchingByFlow(graph, method, run)
    if graph.capacities is not None:
        from mmtool.b_matching.solve import BMatchingSearch

        return BMatchingSearch(graph, method, run, proof)

    from mmtool.matching.solve import MatchingSearch

    if proof is None:
        return MatchingSearch(graph, method, run)

    from mmtool.matching.proving.log import MatchingLog

    return MatchingSearch(graph, method, run, MatchingLog(graph, proof))


def _solved(search: Search[Found], run: Run, verified: Callable[[Found], SomeResult]) -> SomeResult:
    """Run the search under supervision, and return its verified answer with the statistics.

    After Ctrl-C, the result is raised inside an `Interrupted` instead.
    """
    run.supervise(search.work, search.bounds)
    try:
        result = verified(search.answer())
    except KeyboardInterrupt:
        if run.interrupted:
            raise
        run.interrupted = True  # A first Ctrl-C during verification must not lose the answer.
        result = verified(search.answer())
    engines, kinds = run.statistics.engines(), tuple(run.statistics.kinds().items())
    result = replace(result, history=tuple(run.history), statistics=engines, _kinds=kinds)
    if run.interrupted:
        raise Interrupted(result)
    return result
