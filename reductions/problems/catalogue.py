"""The built-in problems by name, and the library's functions that take such a name."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from types import ModuleType

from reductions.aliases import GraphLike, Instance, Solution
from reductions.callers import warn
from reductions.errors import InputError
from reductions.exact import Number
from reductions.names import TRAITS, WITH_LOOPS, canonical
from reductions.problems import (
    edge_domination,
    enumeration,
    flow,
    integral_flow,
    matching,
    matrix_domination,
    uflow,
    vertex_sets,
)
from reductions.problems.adapters import as_graph, as_network
from reductions.problems.amounts.faults import require_limits
from reductions.problems.capacities import require_no_capacities
from reductions.problems.graph import Graph, Pair, without_loops
from reductions.problems.models import cnf, maxsat, program, qubo
from reductions.problems.network import Network
from reductions.problems.problem import Problem
from reductions.problems.tolerance import TOLERANCE
from reductions.problems.verdict import Verdict
from reductions.problems.walks import left_side


def _graph(source: GraphLike) -> Graph:
    return source if isinstance(source, Graph) else as_graph(source)


def _bipartite_graph(source: GraphLike) -> Graph:
    graph = _graph(source)
    left_side(graph)
    return graph


def _graph_of_edges(source: GraphLike) -> Graph:
    """Return the graph without its loops, and warn if it had any.

    Some authors ask that loops be dominated too, so the caller is told that we do not.
    """
    graph = _graph(source)
    if graph.loops is not None:
        warn("the graph's loops are ignored: no edge has to dominate them")
    return without_loops(graph)


def _unweighted_graph(source: GraphLike) -> Graph:
    graph = _graph(source)
    if graph.weights is not None:
        raise InputError("maximum-matching counts edges, and takes no weights")
    return graph


def _network(source: GraphLike, paths_only: bool = False) -> Network:
    if not isinstance(source, Graph | Network):
        raise InputError("expected a Network; reductions.as_network(G, s, t) makes one")
    network = as_network(source)
    require_limits(network, paths_only)
    return network


def _export(name: str, module: ModuleType) -> Problem:
    coding = {"encode": module.encode, "decode": module.decode}
    return Problem(name, module.check, module.candidates, size=module.size, **coding)


_MATCHING = Problem(
    "matching",
    matching.check,
    enumeration.matchings,
    adapt=_graph,
    encode=matching.encode,
    decode=matching.decode,
)
_EDGE_DOMINATION = replace(
    _MATCHING,
    name="edge-dominating-set",
    check=edge_domination.check,
    adapt=_graph_of_edges,
    candidates=lambda graph: enumeration.subsets(graph.edge_count),
)
_COVER = Problem(
    "vertex-cover",
    vertex_sets.check_cover,
    lambda graph: enumeration.subsets(graph.node_count),
    adapt=vertex_sets.adapt,
    encode=vertex_sets.encode,
    decode=vertex_sets.decode,
)
_FLOW = Problem(
    "flow", flow.accept, enumeration.flows, adapt=_network, encode=flow.encode, decode=flow.decode
)


def _for_plain_graphs(problem: Problem) -> Problem:
    """Make a problem on graphs refuse capacities on vertices, unless it is maximal matching."""
    if TRAITS[problem.name].instance != "graph" or problem.check is matching.check:
        return problem
    return replace(problem, adapt=partial(_plain_graph, problem))


def _plain_graph(problem: Problem, source: GraphLike) -> Graph:
    return require_no_capacities(problem.adapt(source), problem.name)


PROBLEMS = {
    problem.name: _for_plain_graphs(problem)
    for problem in (
        _MATCHING,
        replace(_MATCHING, name="bipartite-matching", adapt=_bipartite_graph),
        replace(_MATCHING, name="b-matching"),
        _FLOW,
        replace(
            _FLOW,
            name="integral-flow",
            check=integral_flow.check,
            candidates=partial(enumeration.flows, parts=1),
        ),
        Problem(
            "uflow",
            partial(uflow.check, tolerance=TOLERANCE),
            enumeration.path_flows,
            adapt=partial(_network, paths_only=True),
            encode=uflow.encode,
            decode=uflow.decode,
        ),
        _EDGE_DOMINATION,
        _COVER,
        replace(
            _COVER,
            name="independent-dominating-set",
            check=vertex_sets.check_independent_domination,
        ),
        replace(_COVER, name="dominating-set", check=vertex_sets.check_domination),
        replace(
            _COVER, name="independent-set", check=vertex_sets.check_independence, maximised=True
        ),
        replace(
            _EDGE_DOMINATION,
            name="matrix-domination",
            check=matrix_domination.check,
            adapt=matrix_domination.adapt,
            encode=matrix_domination.encode,
        ),
        replace(
            _EDGE_DOMINATION,
            name="maximum-matching",
            check=matching.check_disjoint,
            adapt=_unweighted_graph,
            maximised=True,
        ),
        Problem(
            "sat",
            cnf.check,
            cnf.candidates,
            size=cnf.size,
            adapt=cnf.adapt,
            encode=maxsat.encode,
            decode=maxsat.decode,
        ),
        _export("lp", program),
        _export("wcnf", maxsat),
        _export("qubo", qubo),
    )
}
PROBLEMS["mps"] = PROBLEMS["lp"]


def named(problem: str | Problem) -> Problem:
    """Return a built-in problem by its name, or a caller's own as it is."""
    return problem if isinstance(problem, Problem) else PROBLEMS[canonical(problem)]


def is_built_in(problem: Problem) -> bool:
    """Say whether this is one of our problems. A caller's own may have the name of one."""
    return problem.name in PROBLEMS and PROBLEMS[problem.name].check is problem.check


def is_question(problem: Problem) -> bool:
    """Say whether a built-in problem only asks if there is a solution."""
    return problem.check is cnf.check


def name_of(problem: str | Problem) -> str:
    """Return the canonical name of a built-in problem, for the code that takes no other."""
    if not isinstance(problem, Problem):
        return canonical(problem)
    if not is_built_in(problem):
        raise InputError(
            f"{problem.name} is your own problem, and this takes only the built-in ones; "
            "reductions.verify and reductions.solutions take any"
        )
    return problem.name


def ignores_loops(problem: Problem) -> bool:
    """Say whether a graph's loops are known to mean nothing in this problem."""
    return is_built_in(problem) and problem.name not in WITH_LOOPS


def verify(
    problem: str | Problem, instance: Instance, solution: Solution, value: Number | None = None
) -> Verdict:
    """Check a solution of any problem, without a solver. `mmtool.verify` also checks optimality.

    Parameters
    ----------
    problem : str or Problem
    instance : instance
        A `Network`, an export, or whatever `as_graph` takes.
    solution : solution
        In the instance's labels.
    value : number, optional
        The claimed value.

    Returns
    -------
    Verdict

    Raises
    ------
    InputError
        If the problem is unknown, or the instance is not one of it.

    Examples
    --------
    >>> verify("vertex-cover", [("a", "b"), ("b", "c")], ["a"]).witness
    {'kind': 'uncovered_edge', 'edge': ('b', 'c')}
    """
    return named(problem).verify(instance, solution, value)


def solutions(problem: str | Problem, instance: Instance) -> Iterator[Solution]:
    """Yield every feasible solution of a small instance.

    Amounts of flow go in steps of 1 / 2k, where k is the capacities' common denominator.

    Parameters
    ----------
    problem : str or Problem
    instance : instance
        A `Network`, an export, or whatever `as_graph` takes.

    Yields
    ------
    solution
        In the instance's labels.

    Raises
    ------
    InputError
        If the problem is unknown, or the instance is not one of it.

    Examples
    --------
    >>> list(solutions("independent-dominating-set", [("a", "b"), ("b", "c")]))
    [['b'], ['a', 'c']]
    """
    chosen = named(problem)
    instance = chosen.adapt(instance)
    return (chosen.decode(instance, solution) for solution, _ in chosen.feasible(instance))


def maximal_matchings(G: GraphLike) -> Iterator[list[Pair]]:
    """Yield every maximal matching of a graph once.

    Parameters
    ----------
    G : graph
        Whatever `as_graph` takes.

    Yields
    ------
    list of pairs

    Raises
    ------
    InputError
        If the graph cannot be used.

    Examples
    --------
    >>> list(maximal_matchings([("a", "b"), ("b", "c"), ("c", "d")]))
    [[('a', 'b'), ('c', 'd')], [('b', 'c')]]
    """
    return solutions("matching", G)
