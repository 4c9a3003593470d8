"""Solving any problem of the catalogue, by its name."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from mmtool.api.solving import Effort, ProofPath, require_method, solve_instance
from mmtool.methods import (
    FLOW_METHODS,
    MATCHING_METHODS,
    MAXIMUM_METHODS,
    UFLOW_METHODS,
    VERTEX_METHODS,
)
from mmtool.proofs.models import require_model
from mmtool.reports import Progress
from mmtool.result import Interrupted, MatchingResult, Result, SetResult
from reductions import Graph, InputError, Network, Problem, as_graph, as_network
from reductions.aliases import Capacities, GraphLike, Terminals
from reductions.callers import warn
from reductions.names import MATCHINGS, READABLE, TRAITS
from reductions.problems import matching
from reductions.problems.catalogue import PROBLEMS, name_of
from reductions.problems.listings import listing


class _Usual(str):
    """Marks a default argument, so that it can be told from the same text passed by a caller."""


# By default a network's arcs have their capacities in this attribute, and vertices have none.
USUAL_CAPACITY = _Usual("capacity")


def solve(
    problem: str | Problem,
    instance: GraphLike,
    *,
    weight: Hashable | None = None,
    source: Terminals = None,
    sink: Terminals = None,
    capacity: Capacities = USUAL_CAPACITY,
    no_return: bool = False,
    forward: bool | str = False,
    method: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | bool | None = None,
    proof: ProofPath = None,
) -> Result:
    """Solve any problem on graphs or networks that `mmtool reductions` lists.

    Parameters
    ----------
    problem : str
        Such as "dominating-set". "independent-set" and "maximum-matching" are maximised, and the
        others are minimised.
    instance : graph, network or matrix
        As for `minimum_maximal_matching` or `minimum_maximal_flow`.
    weight : str, function or bool, optional
        For matchings. A `Graph` keeps its weights unless this is False.
    source, sink, capacity, no_return, forward
        As `s`, `t` and the rest for `minimum_maximal_flow`. For a matching, a `capacity` that is
        given is that of the vertices, as for `minimum_maximal_matching`.
    method, time_limit, threads, seed, solver, progress
        As for `minimum_maximal_matching`. Sets of vertices have the methods "branch", "cutting",
        "local" and "mip".
    proof : path, optional
        As for `minimum_maximal_matching`, for matchings, flows and sets of vertices.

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
    ready = adapted(problem, instance, weight, source, sink, capacity, forward)
    return solve_problem(ready, problem, no_return, method, effort, proof)


def solvable(problem: str | Problem, method: str, no_return: bool) -> str:
    """Return the problem's canonical name. Raise unless it can be solved with these options."""
    problem = name_of(problem)
    if problem == "sat":
        raise InputError("sat is where reductions start; convert the formula, or use a SAT solver")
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
    capacity: Capacities,
    forward: bool | str,
) -> Graph | Network:
    """Return the caller's object as an instance of the problem."""
    if TRAITS[problem].instance == "network":
        return as_network(given, source, sink, capacity, forward=forward)
    if forward:
        raise InputError("forward is for networks, not for graphs")
    if weight and TRAITS[problem].solution == "vertices":
        raise InputError(f"weight counts edges, and {problem} chooses vertices")
    return PROBLEMS[problem].adapt(stated_graph(given, weight, capacity))


def stated_graph(given: GraphLike, weight: Hashable | None, capacity: Capacities) -> GraphLike:
    """Apply the weights and the capacities that the caller names.

    A `Graph` keeps its own weights or capacities where the caller names none. It is no error if
    `capacity` names an attribute that no vertex has, so that a caller can pass the same arguments
    for graphs and for networks.
    """
    if capacity is USUAL_CAPACITY or not _has_use(given, capacity):
        return given if weight is None else as_graph(given, weight)
    if weight is None and isinstance(given, Graph):
        weight = given.weights is not None
    return as_graph(given, weight, capacity=capacity)


def _has_use(given: GraphLike, capacity: Capacities) -> bool:
    """Say whether the argument `capacity` gives capacities to the vertices of this graph."""
    if not isinstance(capacity, str):
        return capacity is not None
    is_bare = isinstance(given, Graph | Iterator | np.ndarray) or hasattr(given, "tocoo")
    node_data = () if is_bare else listing(given).node_data
    is_held = any(isinstance(item, Mapping) and capacity in item for item in node_data)
    if not is_held and capacity != USUAL_CAPACITY:
        warn(f"no vertex has the attribute {capacity!r}, so that gives no capacities")
    return is_held


def solve_problem(
    instance: Graph | Network,
    problem: str | None,
    no_return: bool,
    method: str,
    effort: Effort,
    proof: ProofPath = None,
) -> Result:
    """Like `solve_instance`, but return the result in the terms of `problem`.

    For example, an edge dominating set is solved as a matching and returned as a `SetResult`.
    """
    if proof is not None and problem is not None:
        require_model(problem)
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
    if problem == "maximum-matching":
        return MAXIMUM_METHODS
    by_solution = {"edges": MATCHING_METHODS, "vertices": VERTEX_METHODS, "amounts": FLOW_METHODS}
    return UFLOW_METHODS if problem == "uflow" else by_solution[TRAITS[problem].solution]


def _restated(result: Result, problem: str | None) -> Result:
    if not isinstance(result, MatchingResult) or problem is None or problem in MATCHINGS:
        return result
    edges, bound = matching.encode(result.graph, result), int(result.lower_bound)
    found = SetResult.verified(problem, result.graph, edges, bound, result.method, result.seconds)
    return replace(
        found, history=result.history, statistics=result.statistics, _kinds=result._kinds
    )
