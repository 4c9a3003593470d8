"""The built-in rules, and the fixed routes between problems.

A *route* is a chain of rules. It goes through flow if its source is in `_INTO_FLOW` and its target
is in `_OUT_OF_FLOW`. Otherwise it goes through matching. B-matchings have their own routes: to flow
and back, and to integer programs. Formulas have their own routes to sets of vertices.

A stored conversion is lifted by repeating its route, so a route must never change. Hence no entry
of the tables may change. Nor may a problem be added to both tables of flow once it has had a route
through matching.
"""

from __future__ import annotations

import functools
from dataclasses import replace
from types import MappingProxyType

from reductions.aliases import Instance
from reductions.defining import Rule
from reductions.errors import InputError, NotApplicableError
from reductions.names import IF_NOT_BIPARTITE, TRAITS
from reductions.problems.catalogue import is_built_in, is_question, name_of, named
from reductions.problems.models.cnf import Cnf
from reductions.problems.network import Network
from reductions.problems.problem import Problem
from reductions.reduced import Reduced
from reductions.rules.acyclic_uflow import flow_to_uflow, uflow_to_flow
from reductions.rules.b_matching.flows import b_matching_to_flow, flow_to_b_matching
from reductions.rules.b_matching.subdivision import subdivide_b_matching
from reductions.rules.b_matching.to_program import b_matching_to_program
from reductions.rules.bipartite_to_flow import bipartite_to_flow
from reductions.rules.cover_to_bipartite import cover_to_bipartite
from reductions.rules.cover_to_matching import cover_to_matching
from reductions.rules.edge_domination import domination_to_matching, matching_to_domination
from reductions.rules.flow_to_bipartite import flow_to_bipartite
from reductions.rules.flow_to_program import flow_to_program
from reductions.rules.formulas import sat_to_cover, sat_to_domination, sat_to_independence
from reductions.rules.line_graph import line_graph
from reductions.rules.matching_to_maxsat import matching_to_maxsat
from reductions.rules.matching_to_program import matching_to_program
from reductions.rules.matching_to_qubo import matching_to_qubo
from reductions.rules.matrix import bipartite_to_matrix, matrix_to_bipartite
from reductions.rules.rounding import flow_to_integral, integral_to_flow
from reductions.rules.subdivision import subdivide

RULES = MappingProxyType(
    {
        rule.name: rule
        for rule in (
            bipartite_to_flow,
            flow_to_bipartite,
            subdivide,
            matching_to_domination,
            domination_to_matching,
            cover_to_matching,
            cover_to_bipartite,
            line_graph,
            bipartite_to_matrix,
            matrix_to_bipartite,
            uflow_to_flow,
            flow_to_uflow,
            flow_to_integral,
            integral_to_flow,
            matching_to_program,
            flow_to_program,
            matching_to_maxsat,
            matching_to_qubo,
            b_matching_to_flow,
            flow_to_b_matching,
            subdivide_b_matching,
            b_matching_to_program,
            sat_to_cover,
            sat_to_independence,
            sat_to_domination,
        )
    }
)


def _on_any_graph(rule: Rule, subdivide: Rule = subdivide) -> Rule:
    """Extend a rule for bipartite graphs to the others, by subdividing them."""

    def apply(graph: Instance) -> Reduced:
        try:
            return rule.apply(graph)
        except NotApplicableError as error:
            if error.witness["kind"] != "odd_cycle":
                raise
        return subdivide.then(rule).apply(graph)

    name = f"{subdivide.name}{IF_NOT_BIPARTITE}, then {rule.name}"
    return Rule(name, subdivide.source, rule.target, apply)


Steps = dict[str, tuple[Rule, ...]]
_INTO_FLOW: Steps = {"flow": (), "integral-flow": (integral_to_flow,), "uflow": (uflow_to_flow,)}
_OUT_OF_FLOW: Steps = {
    "flow": (),
    "integral-flow": (flow_to_integral,),
    "uflow": (flow_to_uflow,),
    "lp": (flow_to_program,),
    "mps": (flow_to_program,),
}
_INTO_MATCHING: Steps = {
    "matching": (),
    "bipartite-matching": (),
    **{name: (*steps, flow_to_bipartite) for name, steps in _INTO_FLOW.items()},
    "edge-dominating-set": (domination_to_matching,),
    "vertex-cover": (cover_to_matching,),
    "matrix-domination": (matrix_to_bipartite,),
    "sat": (sat_to_cover, cover_to_bipartite),
}
_OUT_OF_SAT: Steps = {
    "vertex-cover": (sat_to_cover,),
    "independent-set": (sat_to_independence,),
    "dominating-set": (sat_to_domination,),
}
_OUT_OF_BIPARTITE: Steps = {
    "bipartite-matching": (),
    **{name: (bipartite_to_flow, *_OUT_OF_FLOW[name]) for name in _INTO_FLOW},
    "matrix-domination": (bipartite_to_matrix,),
}
_OUT_OF_MATCHING: Steps = {
    "matching": (),
    **{
        name: (_on_any_graph(steps[0]), *steps[1:]) if steps else (subdivide,)
        for name, steps in _OUT_OF_BIPARTITE.items()
    },
    "edge-dominating-set": (matching_to_domination,),
    "independent-dominating-set": (line_graph,),
    "lp": (matching_to_program,),
    "mps": (matching_to_program,),
    "wcnf": (matching_to_maxsat,),
    "qubo": (matching_to_qubo,),
}
_OUT_OF_B_MATCHING: Steps = {
    **{
        name: (_on_any_graph(b_matching_to_flow, subdivide_b_matching), *_OUT_OF_FLOW[name])
        for name in _INTO_FLOW
    },
    "lp": (b_matching_to_program,),
    "mps": (b_matching_to_program,),
}
_NEEDS_NO_RULE = {("bipartite-matching", "matching"), ("lp", "mps")}


def steps_between(source: str, target: str) -> tuple[Rule, ...]:
    """Return the rules on the route between two canonical names; none if there is no route."""
    if source == target:
        return ()
    if source == "sat" and target in _OUT_OF_SAT:
        return _OUT_OF_SAT[target]
    if source == "b-matching":
        return _OUT_OF_B_MATCHING.get(target, ())
    if source in _INTO_FLOW and target == "b-matching":
        return (*_INTO_FLOW[source], flow_to_b_matching)
    if source in _INTO_FLOW and target in _OUT_OF_FLOW:
        return _INTO_FLOW[source] + _OUT_OF_FLOW[target]
    if source not in _INTO_MATCHING or target not in _OUT_OF_MATCHING:
        return ()
    inward = _INTO_MATCHING[source]
    is_bipartite = (inward[-1].target.name if inward else source) == "bipartite-matching"
    return inward + (_OUT_OF_MATCHING | (_OUT_OF_BIPARTITE if is_bipartite else {}))[target]


def _fixed_steps(source: Problem | str, target: Problem | str) -> tuple[Rule, ...]:
    """Like `steps_between`. No fixed route touches a caller's own problem."""
    if isinstance(source, str) and isinstance(target, str):
        return steps_between(source, target)
    return ()


def _key(problem: str | Problem) -> str | Problem:
    """Return the canonical name of a built-in problem, and a caller's own as it is."""
    is_own = isinstance(problem, Problem) and not is_built_in(problem)
    return problem if is_own else name_of(problem)


def _title(key: str | Problem) -> str:
    return key if isinstance(key, str) else key.name


def _steps_via(source: str | Problem, target: str | Problem, via: str | Rule) -> tuple[Rule, ...]:
    """Return the fixed route to the source of `via`, that rule, and the fixed route onwards."""
    if not isinstance(via, Rule) and via not in RULES:
        raise InputError(f"unknown rule {via!r}; choose from: {', '.join(RULES)}")
    chosen = via if isinstance(via, Rule) else RULES[via]
    legs = (source, _key(chosen.source)), (_key(chosen.target), target)
    for start, end in legs:
        is_there = start == end or (start, end) in _NEEDS_NO_RULE
        if not (is_there or _fixed_steps(start, end)):
            raise InputError(
                f"{chosen.name} leads from {chosen.source.name} to {chosen.target.name}, "
                f"and no reduction leads from {_title(start)} to {_title(end)}"
            )
    return (*_fixed_steps(*legs[0]), chosen, *_fixed_steps(*legs[1]))


def route(source: str | Problem, target: str | Problem, *, via: str | Rule | None = None) -> Rule:
    """Return the one rule, often a chain, that leads from one problem to another.

    Parameters
    ----------
    source, target : str or Problem
        Problems that `mmtool reductions` lists. Your own `Problem` needs your rule as `via`.
    via : str or Rule, optional
        A rule to go through. The fixed routes lead to it, and on from it.

    Returns
    -------
    Rule

    Raises
    ------
    InputError
        If a name is unknown, or no route leads there.

    Examples
    --------
    >>> route("vertex-cover", "qubo").name
    'cover-to-matching, then matching-to-qubo'
    """
    source, target = _key(source), _key(target)
    steps = _fixed_steps(source, target) if via is None else _steps_via(source, target, via)
    if not steps:
        reached = [name for name in TRAITS if _fixed_steps(source, name)]
        advice = f"; it leads to: {', '.join(reached)}" if reached else ", or to any other problem"
        if isinstance(source, Problem) or isinstance(target, Problem):
            advice = "; give the rule for your own problem as via="
        raise InputError(f"no reduction leads from {_title(source)} to {_title(target)}{advice}")
    return replace(functools.reduce(Rule.then, steps), source=named(source))


def reduce(
    instance: Instance,
    to: str | Problem,
    *,
    problem: str | Problem | None = None,
    via: str | Rule | None = None,
) -> Reduced:
    """Turn an instance of one problem into an instance of another, by the fixed route.

    Parameters
    ----------
    instance : graph, Network or formula
        A `Network`, a `Cnf`, or whatever `as_graph` takes.
    to : str or Problem
        The target problem.
    problem : str or Problem, optional
        By default a network stands for "flow", a `Cnf` for "sat", and anything else for "matching".
        If `via` is a rule from "sat" or from your own problem, the instance stands for that. A
        matching in a graph with capacities is a "b-matching".
    via : str or Rule, optional
        As for `route`.

    Returns
    -------
    Reduced

    Raises
    ------
    InputError
        If no route leads there.
    NotApplicableError
        With a witness, if a rule on the route does not apply to this instance.

    Examples
    --------
    >>> reduced = reduce([("a", "b"), ("b", "c")], to="flow")
    >>> reduced.target
    <Network with 5 nodes and 5 arcs>
    >>> reduced.lift(reduced.push([("b", "c")]))
    [('b', 'c')]
    """
    chosen = RULES.get(via) if isinstance(via, str) else via
    if (
        problem is None
        and chosen
        and (is_question(chosen.source) or not is_built_in(chosen.source))
    ):
        problem = chosen.source
    if problem is None and isinstance(instance, Cnf):
        problem = "sat"
    assumed = "flow" if isinstance(instance, Network) else "matching"
    if problem is None and _key(to) == assumed:
        raise InputError(
            f"this already is an instance of {assumed}; problem= says what else it stands for, "
            "and as_network makes a network of a graph with capacities"
        )
    problem = problem or assumed
    has_capacities = getattr(instance, "capacities", None) is not None and assumed == "matching"
    if has_capacities and _key(problem) in ("matching", "bipartite-matching"):
        problem = "b-matching"
    return route(problem, to, via=via)(instance)
