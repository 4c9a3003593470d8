"""Minimum maximal u-flow (Iri 1994): the flows that are sums of simple s-t paths.

With cycles it is NP-complete to recognise a u-flow from its arc amounts (Matsui 1996), so the paths
are the solution. Inside the library they are `Paths`. Parallel arcs count as one.

A u-flow is *blocking* if no s-t path is unsaturated. Every maximal u-flow is blocking, and a u-flow
above a blocking one has no greater value, so both have the same minimum.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from reductions.aliases import Solution
from reductions.errors import InvalidSolutionError
from reductions.exact import Exact, Number, integer_array, spell, to_fraction
from reductions.problems import flow as flow_problem
from reductions.problems.amounts.faults import find_fault, open_walk, route_text
from reductions.problems.amounts.paths import Paths, cycle_in_use, decode, encode, loads
from reductions.problems.amounts.repair import Leeway
from reductions.problems.graph import Pair
from reductions.problems.network import Network
from reductions.problems.tolerance import is_rounding_of
from reductions.problems.verdict import Verdict, misfit, rejection
from reductions.problems.walks import predecessors

__all__ = ["check", "decode", "encode"]

MAXIMAL, BLOCKING = "a maximal u-flow", "a blocking u-flow"


def usable_part(network: Network) -> Network:
    """Close the loops, the arcs that return, and those that lie on no walk from s to t."""
    units = network.without_return().capacities.units
    tails, heads = network.arcs.T
    arcs = network.arcs.compress(units > 0, axis=0)
    after_source = predecessors(network.node_count, arcs, network.source) >= 0
    before_sink = predecessors(network.node_count, arcs[:, ::-1], network.sink) >= 0
    usable = after_source[tails] & before_sink[heads] & (tails != heads)
    return replace(network, capacities=network.capacities.like(np.where(usable, units, 0)))


def check(network: Network, paths: Paths, tolerance: float = 0) -> Verdict:
    """Return the verdict of `settle`."""
    return settle(network, paths, tolerance)[0]


def settle(network: Network, paths: Paths, tolerance: float) -> tuple[Verdict, Paths]:
    """Check that the paths are simple s-t paths that keep to the capacities and are blocking.

    Return the verdict, and the exact u-flow that the paths stand for. Rounded paths are accepted if
    the load of some exact paths is within the tolerance of theirs on every arc.

    The verdict says `MAXIMAL` if the usable unsaturated arcs have no cycle, since a larger u-flow
    would differ by a circulation. Otherwise it says `BLOCKING`.
    """
    try:
        for nodes, amount in zip(paths.nodes, paths.amounts.numbers(), strict=True):
            _require_simple_path(network, nodes, amount)
        amounts = loads(network, paths)
    except InvalidSolutionError as error:
        return Verdict(False, error.reason, error.witness), paths
    verdict, forward = check_loads_of_paths(network, amounts), network.without_return()
    if verdict or not tolerance or amounts.scale == 1:
        return verdict, paths
    leeway = Leeway.of(forward, amounts, tolerance)
    if (fault := find_fault(forward, leeway, blocking_only=True)) is not None:
        return fault, paths
    repaired = _topped_up(forward, _trimmed(forward, paths))
    verdict = check(network, repaired)
    return flow_problem.for_nearby(verdict, leeway, loads(network, repaired), tolerance), repaired


def check_acyclic(network: Network, amounts: Exact) -> Verdict:
    """Check a u-flow without its paths: a flow with no return and no cycle is a sum of paths."""
    if cycle_in_use(network, amounts) is not None:
        return rejection("the amounts run round a cycle", "directed_cycle")
    return check_loads_of_paths(network, amounts)


def check_loads_of_paths(network: Network, amounts: Exact) -> Verdict:
    """Check amounts that are known to be a sum of simple s-t paths."""
    verdict = flow_problem.check(network.without_return(), amounts, blocking_only=True)
    if not verdict:
        return verdict
    surely_maximal = flow_problem.check(usable_part(network), amounts).valid
    reason = MAXIMAL if surely_maximal else BLOCKING
    return replace(verdict, reason=reason, only_blocking=not surely_maximal)


def _trimmed(network: Network, paths: Paths) -> Paths:
    """Lower the paths' amounts, the largest first, until no arc is over its capacity."""
    excess: dict[Hashable, Fraction] = defaultdict(Fraction)
    leeway = Leeway.of(network, loads(network, paths), 0)
    for arc in np.flatnonzero(leeway.room < 0).tolist():
        ends = tuple(network.stated_arcs[arc].tolist())
        excess[ends] -= Fraction(int(leeway.room[arc]), leeway.amounts.scale)
    amounts = [Fraction(units, paths.amounts.scale) for units in paths.amounts.units.tolist()]
    for place in sorted(range(len(amounts)), key=amounts.__getitem__, reverse=True):
        steps = [step for step in itertools.pairwise(paths.nodes[place]) if step in excess]
        cut = min(amounts[place], max([Fraction(0), *(excess[step] for step in steps)]))
        amounts[place] -= cut
        for step in steps:
            excess[step] -= cut
    return Paths(paths.nodes, replace(Exact.of(amounts), kind=paths.amounts.kind))


def _topped_up(network: Network, paths: Paths) -> Paths:
    """Add paths until the u-flow is blocking."""
    leeway = Leeway.of(network, loads(network, paths), 0)
    scale = math.lcm(leeway.amounts.scale, paths.amounts.scale)
    routes, amounts = list(paths.nodes), paths.amounts.on_scale(scale).tolist()
    units = leeway.amounts.on_scale(scale).astype(object)
    capacity = network.capacities.on_scale(scale)
    while (arcs := open_walk(network, Exact(units, scale), blocking_only=True)) is not None:
        routes.append(network.nodes_along(arcs))
        amounts.append((capacity - units)[arcs].min())
        units[arcs] += amounts[-1]
    return Paths(routes, Exact(integer_array(amounts), scale, paths.amounts.kind))


def check_loads(
    network: Network, solution: Solution, rows: Solution, tolerance: float, verdict: Verdict
) -> Verdict:
    """Return `verdict`, or a rejection if the amounts in `rows` differ from the paths' loads.

    `solution` has valid paths, and `rows` are the (tail, head, amount) that were stated with them.
    """
    stated: dict[Pair, Fraction] = defaultdict(Fraction)
    actual: dict[Pair, Fraction] = defaultdict(Fraction)
    for tail, head, amount in rows:
        stated[tail, head] += to_fraction(amount)
    for nodes, amount in decode(network, encode(network, solution)):
        for arc in itertools.pairwise(nodes):
            actual[arc] += to_fraction(amount)
    for arc in {**stated, **actual}:
        said, carried = stated[arc], actual[arc]
        if not is_rounding_of(said, carried, tolerance):
            reason = f"arc {arc[0]} -> {arc[1]} has {spell(said)}, but its paths {spell(carried)}"
            return rejection(reason, "paths_disagree", arc=arc, stated=said, actual=carried)
    return verdict


def _require_simple_path(network: Network, route: tuple[int, ...], amount: Number) -> None:
    if amount < 0:
        fault = f"carries a negative amount, {spell(amount)}"
    elif not route or route[0] not in network.sources or route[-1] not in network.sinks:
        fault = "does not lead from the source to the sink"
    elif len(set(route)) < len(route):
        fault = "visits a node twice"
    elif network.merger and set(route[1:-1]) & {*network.sources, *network.sinks}:
        fault = "passes through another terminal"
    else:
        return
    labels = [network.labels[node] for node in route]
    reason = f"the path {route_text(labels)} {fault}"
    raise misfit(reason, "not_a_path", nodes=labels, amount=amount)
