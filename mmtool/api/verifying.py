"""Checking a caller's solution."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

from mmtool.api.cases import Case, check, check_with_value
from mmtool.api.optimality import check_optimality
from mmtool.api.problems import USUAL_CAPACITY, stated_graph
from mmtool.api.proof_checking import check_with_proof
from mmtool.api.solution_files import SolutionFile
from mmtool.api.solving import Effort
from mmtool.api.wording import naming_arguments
from mmtool.reports import Progress
from mmtool.runtime.run import check_options
from reductions import Graph, InputError, Network, Problem, Verdict, as_graph, as_network
from reductions.aliases import Capacities, GraphLike, Solution, Terminals
from reductions.exact import Number
from reductions.names import TRAITS
from reductions.problems.catalogue import PROBLEMS, name_of
from reductions.problems.tolerance import TOLERANCE


def verify(
    problem: str | Problem,
    instance: GraphLike,
    solution: Solution,
    optimal: bool = False,
    proof: str | os.PathLike[str] | None = None,
    *,
    value: Number | None = None,
    weight: Hashable | None = None,
    source: Terminals = None,
    sink: Terminals = None,
    capacity: Capacities = USUAL_CAPACITY,
    no_return: bool = False,
    forward: bool | str = False,
    tolerance: float = TOLERANCE,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    progress: Callable[[Progress], None] | bool | None = None,
) -> Verdict:
    """Check a solution of any problem, its value and, if asked, that none is smaller.

    Parameters
    ----------
    problem : str
        "matching", "flow", "uflow", or another that `mmtool reductions` lists.
    instance : graph, network or export
        Whatever the solvers take, or the target of a reduction.
    solution : solution
        Pairs, vertices, a flow, paths, a result, or what `read_solution` returns. A file's value,
        terminals, capacities and switches apply unless an argument says otherwise.
    optimal : bool
        Also solve the instance. The witness of a rejection is then a smaller solution, spelt as in
        `to_dict`, and the verdict is not `decided` if the time limit comes first.
    proof : path, optional
        A proof that a solver wrote. VeriPB checks it against a model built from `instance`, and
        nothing is solved. The verdict is not `decided` if the proven `lower_bound` is below the
        solution's value, or if the time limit comes first.
    value : number, optional
        The claimed value.
    weight : str, function or bool, optional
        As for `minimum_maximal_matching`, but a `Graph` keeps its weights unless this is False.
    source, sink, capacity, no_return, forward, tolerance
        As `s`, `t` and the rest for `verify_flow`. For a matching, a `capacity` that is given is
        that of the vertices.
    time_limit, threads, seed, solver, progress
        For `optimal`, as for `minimum_maximal_matching`.

    Returns
    -------
    Verdict
        True if the claim is accepted.

    Raises
    ------
    InputError
        If the instance or an option cannot be used, `solution` has the wrong form, or a proof is
        given and VeriPB is not installed.
    Interrupted
        On Ctrl-C while solving. Its `verdict` is what was known by then.

    Examples
    --------
    >>> path = [("a", "b"), ("b", "c"), ("c", "d")]
    >>> verify("matching", path, [("a", "b"), ("c", "d")], optimal=True).reason
    'not optimal: a maximal matching (value 2), but there is one of value 1'
    >>> verify("vertex-cover", path, ["b", "c"], optimal=True).lower_bound
    2
    """
    problem = name_of(problem)
    kind = TRAITS[problem].instance
    if (no_return or forward) and kind != "network":
        raise InputError(f"{'forward' if forward else 'no_return'} is for networks, not for graphs")
    if optimal and proof is not None:
        raise InputError("give optimal, which solves the instance, or a proof, not both")
    if optimal and kind == "formula":
        raise InputError("optimal is not for sat, where any satisfying assignment will do")
    if optimal and kind == "export":
        raise InputError("optimal is not for exports; lift the solution, and verify that")
    with naming_arguments():
        recorded = None
        if isinstance(solution, SolutionFile) and kind in ("graph", "network"):
            instance = list(instance) if isinstance(instance, Iterator) else instance
            is_ours = isinstance(instance, Graph | Network)
            unweighted = instance if is_ours else as_graph(instance)
            claim = solution.claim(problem, unweighted.labels)
            source = claim.source if source is None else source
            sink = claim.sink if sink is None else sink
            if weight is None and "weighted" in claim.switches:
                weight = claim.column or True
            if "forward" in claim.switches and isinstance(forward, bool):
                forward = claim.length or True
            recorded = claim.capacity if capacity is USUAL_CAPACITY else None
        if kind == "network":
            instance = as_network(instance, source, sink, capacity, forward=forward)
        else:
            instance = PROBLEMS[problem].adapt(stated_graph(instance, weight, capacity))
            if recorded is not None and instance.capacities is None:
                instance = PROBLEMS[problem].adapt(recorded.given_to(instance))
        case = Case(instance, problem, solution)
        if isinstance(solution, SolutionFile):
            case = solution.case(problem, case.instance)
    claimed = case.value if value is None else value
    case = replace(case, value=claimed, no_return=no_return or case.no_return)
    if proof is not None:
        check_options(time_limit, threads, seed)
        return check_with_proof(case, proof, tolerance, time_limit)
    effort = Effort(
        time_limit=time_limit, threads=threads, seed=seed, solver=solver, progress=progress
    )
    return verify_case(case, tolerance, effort if optimal else None)


def verify_case(case: Case, tolerance: float, effort: Effort | None) -> Verdict:
    """Check a case. If `effort` is given, also solve the instance to check optimality."""
    verdict = check_with_value(case, tolerance)
    return check_optimality(case, verdict, tolerance, effort) if verdict and effort else verdict


def verify_matching(
    G: GraphLike,
    pairs: Solution,
    value: Number | None = None,
    *,
    weight: Hashable | None = None,
    capacity: Capacities = None,
) -> Verdict:
    """Check that `pairs` is a matching of `G` to which no edge can be added.

    Parameters
    ----------
    G, weight, capacity
        As for `minimum_maximal_matching`.
    pairs : iterable of pairs, dict of mates, or result
        The claimed matching.
    value : number, optional
        Its claimed size or weight.

    Returns
    -------
    Verdict

    Raises
    ------
    InputError
        If the graph cannot be used, or `pairs` is not made of pairs.

    Examples
    --------
    >>> verify_matching([("a", "b"), ("b", "c"), ("c", "d")], [("a", "b")]).witness
    {'kind': 'addable_edge', 'edge': ('c', 'd')}
    """
    return check(Case(as_graph(G, weight, capacity=capacity), "matching", pairs, value))


def verify_flow(
    G: GraphLike,
    s: Terminals,
    t: Terminals,
    flow: Solution,
    value: Number | None = None,
    *,
    capacity: Hashable = "capacity",
    no_return: bool = False,
    forward: bool | str = False,
    tolerance: float = TOLERANCE,
) -> Verdict:
    """Check that `flow` is a flow from `s` to `t` that cannot grow without rerouting.

    Parameters
    ----------
    G, s, t, capacity, no_return, forward
        As for `minimum_maximal_flow`.
    flow : networkx flow dict, rows of (tail, head, amount), or result
        The claimed flow. An arc that is not mentioned carries nothing.
    value : number, optional
        Its claimed value.
    tolerance : float
        Whole amounts are checked exactly. Others are accepted if an exact maximal flow lies within
        this share of each; the verdict's `distance` says how far.

    Returns
    -------
    Verdict

    Raises
    ------
    InputError
        If the network or the tolerance cannot be used, or `flow` has the wrong form.

    Examples
    --------
    >>> verify_flow([("s", "t", 2)], "s", "t", {"s": {"t": 1}}).reason
    'not maximal: the path s -> t can carry 1 more'
    """
    network = as_network(G, s, t, capacity, forward=forward)
    return check(Case(network, "flow", flow, value, no_return=no_return), tolerance)


def verify_uflow(
    G: GraphLike,
    s: Terminals,
    t: Terminals,
    paths: Solution,
    value: Number | None = None,
    *,
    capacity: Hashable = "capacity",
    forward: bool | str = False,
    tolerance: float = TOLERANCE,
) -> Verdict:
    """Check that `paths` is a sum of simple paths from `s` to `t` that lies below no other.

    Where the paths are too many to list, a blocking u-flow is accepted as just that, and amounts
    on the arcs that run round a cycle give a verdict that is not `decided`.

    Parameters
    ----------
    G, s, t, value, capacity, forward, tolerance
        As for `verify_flow`.
    paths : pairs of (nodes, amount), a flow on the arcs, or result
        The claimed u-flow.

    Returns
    -------
    Verdict

    Raises
    ------
    InputError
        As `verify_flow` does.

    Examples
    --------
    >>> verify_uflow([("s", "a", 2), ("a", "t", 3)], "s", "t", [("sat", 2)]).reason
    'a maximal u-flow'
    """
    network = as_network(G, s, t, capacity, forward=forward)
    return check(Case(network, "uflow", paths, value), tolerance)
