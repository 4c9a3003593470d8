"""Judging a claimed u-flow where that takes a linear program.

The programs only supply paths: those that make up the claimed amounts, or a larger u-flow. The
verifier then checks them. A program that fails decides nothing.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from mmtool.flow.uflow.listing import all_paths
from mmtool.flow.uflow.path_search import PathProgram
from mmtool.flow.uflow.roads import Roads
from reductions.errors import InvalidSolutionError
from reductions.exact import Exact, Number
from reductions.problems import flow, uflow
from reductions.problems.amounts import paths
from reductions.problems.amounts.faults import route_text
from reductions.problems.amounts.paths import Paths
from reductions.problems.amounts.repair import Leeway
from reductions.problems.network import Network
from reductions.problems.tolerance import TOLERANCE, check_value, noise_floor
from reductions.problems.verdict import Verdict, acceptance, rejection


def judge(network: Network, solution: Any, value: Number | None, tolerance: float) -> Verdict:
    """Judge paths, or amounts on the arcs, and the claimed value."""
    try:
        network, claim = _without_parallel_arcs(network, _encoded(network, solution), tolerance)
    except InvalidSolutionError as error:
        return Verdict(False, error.reason, error.witness)
    verdict, exact = _settle(network, claim, tolerance)
    if not verdict:
        return verdict
    leeway = Leeway.of(network, _on_arcs(network, claim), tolerance)
    amounts = _on_arcs(network, exact)
    verdict = uflow.check_loads_of_paths(network, amounts)
    if verdict.only_blocking:
        verdict, amounts = _settle_maximality(network, verdict, amounts, leeway)
    verdict = flow.for_nearby(verdict, leeway, amounts, tolerance)
    return check_value(verdict, value, tolerance, noise_floor(amounts))


def paths_of(network: Network, solution: Any) -> list[paths.Route]:
    """Return the paths of a claim that has been accepted, found from its amounts if need be."""
    network, claim = _without_parallel_arcs(network, _encoded(network, solution), TOLERANCE)
    exact = _settle(network, claim, TOLERANCE)[1]
    found = exact if isinstance(exact, Paths) else paths.decompose(network, exact)
    return paths.decode(network, found)


def _encoded(network: Network, solution: Any) -> Paths | Exact:
    solution = getattr(solution, "paths", solution)
    solution = solution if isinstance(solution, Mapping) else list(solution)
    if isinstance(solution, Mapping) or any(map(_is_arc_row, solution)):
        return flow.encode(network, solution)
    return paths.encode(network, solution)


def _is_arc_row(item: object) -> bool:
    return isinstance(item, tuple | list) and len(item) == 3


def _without_parallel_arcs(
    network: Network, claim: Paths | Exact, tolerance: float
) -> tuple[Network, Paths | Exact]:
    """Add up parallel arcs, which paths cannot tell apart, once their own amounts are checked."""
    arcs, group = np.unique(network.stated_arcs, axis=0, return_inverse=True)
    if len(arcs) == network.arc_count:
        return network, claim

    def added(numbers: Exact) -> Exact:
        sums = np.zeros(len(arcs), dtype=numbers.units.dtype)
        np.add.at(sums, group.ravel(), numbers.units)
        return numbers.like(sums)

    if isinstance(claim, Exact):
        flow.settle(network, claim, tolerance, blocking_only=True)[0].require()
        claim = added(claim)
    unlimited = np.bincount(group.ravel(), network.is_unlimited) > 0
    stated = network.labels, arcs, added(network.capacities), network.sources, network.sinks
    return Network.of(*stated, unlimited=unlimited), claim


def _on_arcs(network: Network, claim: Paths | Exact) -> Exact:
    return paths.loads(network, claim) if isinstance(claim, Paths) else claim


def _settle(
    network: Network, claim: Paths | Exact, tolerance: float
) -> tuple[Verdict, Paths | Exact]:
    """Return the verdict, and the exact u-flow that an accepted claim stands for.

    Amounts that run round no cycle need no paths.
    """
    if isinstance(claim, Paths):
        return uflow.settle(network, claim, tolerance)
    verdict, amounts = flow.settle(network, claim, tolerance, blocking_only=True)
    if not verdict:
        return verdict, claim
    usable = uflow.usable_part(network)
    astray = (claim.units > Leeway.of(network, claim, tolerance).error) & ~usable.is_open
    if astray.any():
        tail, head = ends = network.ends(int(np.argmax(astray)))
        reason = f"not a u-flow: arc {tail} -> {head} carries flow, but lies on no s-t path"
        return rejection(reason, "arc_on_no_path", arc=ends), claim
    if (amounts.units[~usable.is_open] > 0).any():  # Only noise, which the repair must drop.
        cleaned = claim.like(np.where(usable.is_open, claim.units, 0))
        verdict, amounts = flow.settle(usable, cleaned, tolerance, blocking_only=True)
    cycle = paths.cycle_in_use(network, amounts)
    if cycle is None or not verdict:
        return verdict, amounts
    nodes = [network.ends(arc)[0] for arc in [*cycle, cycle[0]]]
    return _find_paths(network, amounts, Leeway.of(network, claim, tolerance), tolerance, nodes)


def _find_paths(
    network: Network, amounts: Exact, leeway: Leeway, tolerance: float, cycle: list[Any]
) -> tuple[Verdict, Paths | Exact]:
    """Look for paths that add up to amounts with a cycle."""
    roads = Roads(replace(network.plain(), capacities=amounts), np.zeros(1, dtype=np.int64))
    listed, most = all_paths(roads.flows), Fraction(0)
    if listed:
        found, most = PathProgram(roads, listed).fullest([0] * len(roads.capacity))
        own = paths.with_own_terminals(network, roads.as_paths(found or {}), amounts)
        verdict, exact = uflow.settle(network, own, tolerance)
        if verdict and not leeway.moves(paths.loads(network, exact))[1].any():
            return verdict, exact
    # Rounded amounts are refuted only by a clear margin: their errors, along a path of all nodes.
    doubt = Fraction(2 * int(leeway.error.sum()) * amounts.scale, leeway.amounts.scale)
    if listed is not None and most + doubt * len(roads.original) < sum(roads.capacity):
        reason = f"not a u-flow: no s-t paths add up to it; see the cycle {route_text(cycle)}"
        return rejection(reason, "not_a_sum_of_paths", nodes=cycle), amounts
    reason = "these amounts run round a cycle, and only their paths can show that they are a u-flow"
    witness = {"kind": "directed_cycle", "nodes": cycle}
    return Verdict(False, reason, witness, decided=False), amounts


def _settle_maximality(
    network: Network, blocking: Verdict, amounts: Exact, leeway: Leeway
) -> tuple[Verdict, Exact]:
    """Find a maximal u-flow above a blocking one, and accept if the claim may stand for it."""
    roads = Roads(uflow.usable_part(network.plain()), np.zeros(1, dtype=np.int64))
    listed = all_paths(roads.flows)
    if listed is None:
        reason = f"{blocking.reason} (too many paths to test maximality)"
        return replace(blocking, reason=reason), amounts
    index = {node: place for place, node in enumerate(roads.original)}
    floor = [Fraction(0)] * len(roads.capacity)
    for arc in np.flatnonzero(amounts.units > 0).tolist():
        tail, head = network.arcs[arc].tolist()
        units = Fraction(int(amounts.units[arc]) * network.capacities.scale, amounts.scale)
        floor[roads.arc_between[index[tail], index[head]]] += units
    maximal = replace(blocking, reason=uflow.MAXIMAL, only_blocking=False)
    found, most = PathProgram(roads, listed).fullest(floor) if listed else ({}, Fraction(0))
    if most <= sum(floor):
        return maximal, amounts
    if found is not None:
        larger = paths.with_own_terminals(network, roads.as_paths(found), amounts)
        uflow.check(network, larger).require()
        loads = paths.loads(network, larger)
        if sum(roads.loads(found)) > sum(floor) and leeway.moves(loads)[1].any():
            reason = "it blocks, but another u-flow carries at least as much on every arc"
            evidence = paths.decode(network, larger)
            return rejection(f"not maximal: {reason}", "larger_uflow", paths=evidence), amounts
        if sum(roads.loads(found)) == most:
            return acceptance(uflow.MAXIMAL, loads, flow.net_units(network, loads)), loads
    reason = "it blocks, but the linear program that tests maximality could not be solved"
    return Verdict(False, reason, {"kind": "unsolved_program"}, decided=False), amounts
