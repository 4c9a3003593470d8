"""Solving any problem of the catalogue, by its name."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace

from mmtool.api.solving import Effort, ProofPath, require_method, solve_instance
from mmtool.methods import FLOW_METHODS, MATCHING_METHODS, UFLOW_METHODS, VERTEX_METHODS
from mmtool.reports import Progress
from mmtool.result import Interrupted, MatchingResult, Result, SetResult
from reductions import Graph, InputError, Network, Problem, as_graph, as_network
from reductions.aliases import GraphLike, Terminals
from reductions.names import READABLE, TRAITS
from reductions.problems import matching
from reductions.problems.catalogue import PROBLEMS, name_of


def solve(
    problem: str | Problem,
    instance: GraphLike,
    *,
    weight: Hashable | None = None,
    source: Terminals = None,
    sink: Terminals = None,
    capacity: Hashable = "capacity",
    no_return: bool = False,
    method: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | bool | None = None,
) -> Result:
    """Solve any problem on graphs or networks that `mmtool reductions` lists.

    Parameters
    ----------
    problem : str
        Such as "dominating-set". "independent-set" is maximised, and the others are minimised.
    instance : graph, network or matrix
        As for `minimum_maximal_matching` or `minimum_maximal_flow`.
    weight : str, function or bool, optional
        For matchings. A `Graph` keeps its weights unless this is False.
    source, sink, capacity, no_return
        As `s`, `t` and the rest for `minimum_maximal_flow`.
    method, time_limit, threads, seed, solver, progress
        As for `minimum_maximal_matching`. Sets of vertices have the methods "branch" and "mip".

    Returns
    -------
    MatchingResult, FlowResult, UFlowResult or SetResult

    Raises
    ------
    InputError, Interrupted
        As `minimum_maximal_matching` does.

    Examples
    --------
    >>> solve("dominating-set", [("a", "b"), ("b", "c")]).vertices
    ['b']
    >>> solve("independent-set", [("a", "b"), ("b", "c")]).upper_bound
    2
    """
    problem = solvable(problem, method, no_return)
    effort = Effort(
        time_limit=time_limit, threads=threads, seed=seed, solver=solver, progress=progress
    )
    ready = adapted(problem, instance, weight, source, sink, capacity)
    return solve_problem(ready, problem, no_return, method, effort)


def solvable(problem: str | Problem, method: str, no_return: bool) -> str:
    """Return the problem's canonical name, if these options suit it."""
    problem = name_of(problem)
    if problem not in READABLE:
        raise InputError(f"{problem} is an export, for other solvers; solve the original instead")
    if no_return and problem not in ("flow", "integral-flow"):
        raise InputError("no_return is for the flow problem")
    require_method(method, _methods_of(problem))
    return problem


def adapted(
    problem: str,
    given: GraphLike,
    weight: Hashable | None,
    source: Terminals,
    sink: Terminals,
    capacity: Hashable,
) -> Graph | Network:
    """Return the caller's object as an instance of the problem."""
    if TRAITS[problem].instance == "network":
        return as_network(given, source, sink, capacity)
    if weight and TRAITS[problem].solution == "vertices":
        raise InputError(f"weight counts edges, and {problem} chooses vertices")
    return PROBLEMS[problem].adapt(given if weight is None else as_graph(given, weight))


def solve_problem(
    instance: Graph | Network,
    problem: str | None,
    no_return: bool,
    method: str,
    effort: Effort,
    proof: ProofPath = None,
) -> Result:
    """Like `solve_instance`, but a matching that stands for other edges is returned as those."""
    if problem is not None and isinstance(instance, Graph):
        instance = PROBLEMS[problem].adapt(instance)
    try:
        return _restated(
            solve_instance(instance, problem, no_return, method, effort, proof), problem
        )
    except Interrupted as interrupt:
        interrupt.result = _restated(interrupt.result, problem)
        raise


def _methods_of(problem: str) -> Mapping[str, str]:
    by_solution = {"edges": MATCHING_METHODS, "vertices": VERTEX_METHODS, "amounts": FLOW_METHODS}
    return UFLOW_METHODS if problem == "uflow" else by_solution[TRAITS[problem].solution]


def _restated(result: Result, problem: str | None) -> Result:
    if not isinstance(result, MatchingResult) or problem is None or problem.endswith("matching"):
        return result
    edges, bound = matching.encode(result.graph, result), int(result.lower_bound)
    found = SetResult.verified(problem, result.graph, edges, bound, result.method, result.seconds)
    return replace(
        found, history=result.history, statistics=result.statistics, _kinds=result._kinds
    )
