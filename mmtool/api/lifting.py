"""From the solution file of a converted instance to a result for the original."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from mmtool.api.cases import Case
from mmtool.api.converting import relation_of_optima
from mmtool.api.solution_files import Rejected, SolutionFile, encoded
from mmtool.api.solving import Effort, solve_instance
from mmtool.matching.greedy import quick_bound
from mmtool.result import (
    FlowResult,
    Interrupted,
    MatchingResult,
    Result,
    SetResult,
    UFlowResult,
    exact_bounds,
)
from reductions import Graph, InvalidSolutionError, Network, Reduced, Verdict
from reductions.exact import Exact, Number, spell
from reductions.problems import flow
from reductions.rules.covers import greedy_matching
from reductions.rules.saturating import least_maximal_flow


def lift_file(
    reduced: Reduced, target: str, file: SolutionFile, started: float, will_prove: bool = False
) -> tuple[Result, Number | None]:
    """Return the result, and the bound that the file claims for it; or raise `Rejected`."""
    case, claimed = file.accepted(target, reduced.target)
    try:
        result = _lifted(reduced, case, time.monotonic() - started)
    except InvalidSolutionError as error:
        raise Rejected(case, Verdict(False, error.reason, error.witness)) from None
    if reduced.offset or reduced.scale != 1:
        file.note(f"converted {relation_of_optima(reduced)}")
    bound = None if claimed is None else reduced.value(claimed)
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


def with_proven_bound(reduced: Reduced, lifted: Result, effort: Effort) -> tuple[Result, Number]:
    """Solve the original. Return the lifted result with that bound, and the best value known."""
    if lifted.status == "optimal":
        return lifted, lifted.value
    try:
        best = solve_instance(reduced.source, reduced.source_problem.name, False, "auto", effort)
    except Interrupted as interrupt:
        best = interrupt.result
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


def _lifted(reduced: Reduced, case: Case, seconds: float) -> Result:
    """The bound is our own: a maximal matching has at least half the edges of any other."""
    source, problem = reduced.source, reduced.source_problem.name
    solved = encoded(reduced.target_problem, case)
    if problem == "uflow" and case.problem == "flow":
        solved = _exact(case.instance, solved)
    lifted = reduced.lift_indexed(solved)
    if isinstance(source, Graph):
        if problem.endswith("matching"):
            bound = quick_bound(source, lifted)
            return MatchingResult.verified(source, lifted, bound, "lift", seconds)
        matching = greedy_matching(source, np.arange(source.edge_count))
        bound = len(matching) if problem == "vertex-cover" else quick_bound(source, matching)
        return SetResult.verified(problem, source, lifted, bound, "lift", seconds)
    capacities = source.capacities
    if problem == "uflow":
        return UFlowResult.verified(source, lifted, False, 0, "lift", seconds)
    lifted = _exact(source, lifted)
    scale = math.lcm(capacities.scale, lifted.scale)
    network = replace(source, capacities=Exact(capacities.on_scale(scale), scale))
    if {"flow-to-bipartite", "flow-to-b-matching"} & set(reduced.rules):
        bound = (int(flow.objective(network, lifted)) + 1) // 2 * scale
    else:
        bound = -int(network.capacities.units[network.arcs[:, 1] == network.source].sum())
    return FlowResult.verified(network, lifted.on_scale(scale), bound, "lift", seconds)


def _exact(network: Network, amounts: Exact) -> Exact:
    """Replace a flow that another program has rounded by one that saturates the same arcs."""
    if flow.check(network, amounts):
        return amounts
    return least_maximal_flow(network, flow.saturated(network, amounts))
