"""From the solution file of a converted instance to a result for the original."""

from __future__ import annotations

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mmtool.api.cases import Case
from mmtool.api.reducing.converting import relation_of_optima
from mmtool.api.solution_files import Rejected, SolutionFile, encoded
from mmtool.api.solving import Effort, solve_instance
from mmtool.matching.greedy import quick_bound
from mmtool.result import (
    FORMAT_VERSION,
    FlowResult,
    Interrupted,
    MatchingResult,
    Result,
    SetResult,
    UFlowResult,
    exact_bounds,
)
from reductions import (
    RULES,
    Graph,
    InvalidSolutionError,
    Network,
    NotApplicableError,
    Reduced,
    Verdict,
)
from reductions.aliases import Encoded, JsonObject
from reductions.exact import Exact, Number, spell
from reductions.names import MATCHINGS
from reductions.problems import flow
from reductions.reduced import lift_verified
from reductions.rules.common import degrees
from reductions.rules.covers import greedy_matching
from reductions.rules.saturating import least_maximal_flow


def lift_file(
    reduced: Reduced, target: str, file: SolutionFile, started: float, will_prove: bool = False
) -> tuple[Result, Number | None]:
    """Lift a solution file of the target to a result for the original, or raise `Rejected`.

    Also return the lower bound that the file claims, translated to the original, if there is one.
    """
    case, claimed = file.accepted(target, reduced.target)
    result = _result(reduced, _lifted(reduced, case), time.monotonic() - started)
    if reduced.offset or reduced.scale != 1:
        file.note(f"converted {relation_of_optima(reduced)}")
    is_comparable = not (reduced.source_problem.maximised or reduced.target_problem.maximised)
    bound = reduced.value(claimed) if claimed is not None and is_comparable else None
    if (
        bound is not None
        and result.status != "optimal"
        and bound <= result.value
        and not will_prove
    ):
        file.note(
            f"the solution file's bound, {spell(bound)} here, is its claim and is not checked; "
            "--optimal proves optimality"
        )
    return result, bound


def lift_assignment(reduced: Reduced, target: str, file: SolutionFile) -> JsonObject:
    """Return the object that `--json` prints for a formula; or raise `Rejected`."""
    formula, truth = reduced.source, _lifted(reduced, file.accepted(target, reduced.target)[0])
    return {
        "format_version": FORMAT_VERSION,
        "problem": "sat",
        "status": "satisfiable",
        "assignment": reduced.source_problem.decode(formula, truth),
        "instance": {"variables": formula.variable_count, "clauses": len(formula)},
        "threshold": reduced.threshold,
    }


def with_proven_bound(reduced: Reduced, lifted: Result, effort: Effort) -> tuple[Result, Number]:
    """Solve the original. Return the lifted result with the solver's bound, and the best value."""
    if lifted.status == "optimal":
        return lifted, lifted.value
    try:
        best = solve_instance(reduced.source, reduced.source_problem.name, False, "auto", effort)
    except Interrupted as interrupt:
        best = interrupt.result
    if (
        isinstance(best, SetResult)
        and isinstance(lifted, SetResult)
        and reduced.source_problem.maximised
    ):
        upper = min(best.upper_bound, lifted.upper_bound)
        status = "optimal" if upper == lifted.value else "feasible"
        return replace(lifted, status=status, upper_bound=upper), max(best.value, lifted.value)
    stronger = max(best, lifted, key=lambda result: exact_bounds(result)[1])
    value, bound = exact_bounds(lifted)[0], exact_bounds(stronger)[1]
    if bound > value:
        raise RuntimeError("internal error: a verified solution lies below the lower bound")
    proven = replace(
        lifted,
        status="optimal" if bound == value else "feasible",
        lower_bound=stronger.lower_bound,
        seconds=lifted.seconds + best.seconds,
        _exact=(value, bound),
    )
    return proven, min(lifted, best, key=exact_bounds).value


def _lifted(reduced: Reduced, case: Case) -> Encoded:
    """Lift an accepted solution of the target. The source's solution is returned encoded."""
    solved = encoded(reduced.target_problem, case)
    if reduced.source_problem.name == "uflow" and case.problem == "flow":
        solved = _exact(case.instance, solved)
    try:
        return lift_verified(reduced, solved)
    except InvalidSolutionError as error:
        raise Rejected(case, Verdict(False, error.reason, error.witness)) from None


def _result(reduced: Reduced, lifted: Encoded, seconds: float) -> Result:
    """Verify a lifted solution, and give it a quick bound that does not rely on the file.

    For matchings, the bound uses that a maximal matching has at least half the edges of any other.
    """
    source, problem = reduced.source, reduced.source_problem.name
    if isinstance(source, Graph):
        if problem in MATCHINGS:
            bound = quick_bound(source, lifted)
            return MatchingResult.verified(source, lifted, bound, "lift", seconds)
        return SetResult.verified(problem, source, lifted, _bound(problem, source), "lift", seconds)
    capacities = source.capacities
    if problem == "uflow":
        return UFlowResult.verified(source, lifted, False, 0, "lift", seconds)
    lifted = _exact(source, lifted)
    scale = math.lcm(capacities.scale, lifted.scale)
    network = replace(source, capacities=Exact(capacities.on_scale(scale), scale))
    if _is_a_matching(source):
        bound = (int(flow.objective(network, lifted)) + 1) // 2 * scale
    else:
        bound = -int(network.capacities.units[network.arcs[:, 1] == network.source].sum())
    return FlowResult.verified(network, lifted.on_scale(scale), bound, "lift", seconds)


def _bound(problem: str, graph: Graph) -> int:
    """Return a quick bound for a problem whose solution is a set.

    For domination it follows from how many vertices one vertex can dominate. For the other problems
    it follows from a greedy matching.
    """
    if problem in ("dominating-set", "independent-dominating-set"):
        return -(-graph.node_count // (1 + int(degrees(graph).max(initial=0))))
    matching = greedy_matching(graph, np.arange(graph.edge_count))
    by_size = {
        "vertex-cover": len(matching),
        "independent-set": graph.node_count - len(matching),
        "maximum-matching": min(2 * len(matching), graph.node_count // 2),
    }
    return by_size[problem] if problem in by_size else quick_bound(graph, matching)


def _is_a_matching(network: Network) -> bool:
    """Say whether the network's maximal flows are those of a matching or a b-matching."""
    for name in ("flow-to-bipartite", "flow-to-b-matching"):
        with suppress(NotApplicableError):
            return bool(RULES[name](network))
    return False


def _exact(network: Network, amounts: Exact) -> Exact:
    """Replace a flow that another program has rounded by one that saturates the same arcs."""
    if flow.check(network, amounts):
        return amounts
    return least_maximal_flow(network, flow.saturated(network, amounts))
