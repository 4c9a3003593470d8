"""Minimum maximal flow. Inside the library a solution is an `Exact` with one amount per arc.

A feasible flow is maximal exactly when its unsaturated arcs hold no directed cycle once the source
and the sink are merged: the difference to any larger flow is a circulation there.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reductions.aliases import Solution
from reductions.errors import InvalidSolutionError
from reductions.exact import Exact, Number, rounded_up
from reductions.problems.amounts.faults import find_fault, open_walk
from reductions.problems.amounts.labels import decode, encode, rows
from reductions.problems.amounts.repair import Leeway, balanced
from reductions.problems.network import Network
from reductions.problems.tolerance import TOLERANCE, check_value, noise_floor
from reductions.problems.verdict import Verdict, acceptance, rejection
from reductions.problems.walks import predecessors

__all__ = ["accept", "check", "decode", "encode", "objective", "rows", "verify"]

MAXIMAL, BLOCKING = "a maximal flow", "a blocking flow"


def objective(network: Network, flow: Exact) -> Number:
    """Return the flow out of the source less the flow into it."""
    return flow.number(net_units(network, flow))


def net_units(network: Network, flow: Exact) -> int:
    """Return the objective in the units of the flow."""
    leaves, enters = (network.arcs == network.source).T
    return int(flow.units[leaves].sum() - flow.units[enters].sum())


def check(network: Network, flow: Exact, blocking_only: bool = False) -> Verdict:
    """Decide exactly, in linear time, whether `flow` is feasible and maximal.

    `blocking_only` asks just that no s-t path can carry more.
    """
    fault = find_fault(network, Leeway.of(network, flow, 0), blocking_only)
    if fault is not None:
        return fault
    return acceptance(BLOCKING if blocking_only else MAXIMAL, flow, net_units(network, flow))


def settle(
    network: Network, flow: Exact, tolerance: float = TOLERANCE, blocking_only: bool = False
) -> tuple[Verdict, Exact]:
    """Verify a flow that may be rounded. Return the verdict and the exact flow that it stands for.

    Amounts that are not all whole may have been rounded by another program. They are repaired into
    an exact flow. They are accepted if that flow passes `check`, and lies within the tolerance of
    them on every arc. A rejected flow is returned as it is.
    """
    verdict = check(network, flow, blocking_only)
    if verdict or not tolerance or flow.scale == 1:
        return verdict, flow
    leeway = Leeway.of(network, flow, tolerance)
    if (fault := find_fault(network, leeway, blocking_only)) is not None:
        return fault, flow
    repaired = balanced(network, leeway)
    while (arcs := open_walk(network, repaired, blocking_only)) is not None:
        units = repaired.units.astype(object)
        units[arcs] += (leeway.capacity - units)[arcs].min()
        before, repaired = repaired, repaired.like(units)
        if leeway.moves(repaired)[1].any():
            return check(network, before, blocking_only), flow
    verdict = for_nearby(check(network, repaired, blocking_only), leeway, repaired, tolerance)
    return verdict, repaired if verdict else flow


def for_nearby(verdict: Verdict, leeway: Leeway, repaired: Exact, tolerance: float) -> Verdict:
    """Turn the verdict on a repaired flow into a verdict on the flow that was claimed.

    The claim is rejected if the repair has moved some amount by more than its leeway.
    """
    moves, too_far = leeway.moves(repaired)
    if not verdict or not moves.units.any():
        return verdict
    distance = moves.number(moves.units.max())
    if too_far.any():
        reason = f"it holds only if an amount moves by {rounded_up(distance)}, over the tolerance"
        return rejection(reason, "too_inexact", distance=distance)
    nearness = f"an exact one lies within {rounded_up(distance)} on every arc"
    reason = f"{verdict.reason}, within a tolerance of {tolerance:g}: {nearness}"
    return replace(verdict, reason=reason, distance=distance)


def accept(network: Network, flow: Exact, tolerance: float = TOLERANCE) -> Verdict:
    """Return the verdict of `settle`."""
    return settle(network, flow, tolerance)[0]


def verify(
    network: Network, solution: Solution, value: Number | None = None, tolerance: float = TOLERANCE
) -> Verdict:
    """Check a claimed flow, given by labels, and its claimed value."""
    try:
        flow = encode(network, solution)
    except InvalidSolutionError as error:
        return Verdict(False, error.reason, error.witness)
    return check_value(accept(network, flow, tolerance), value, tolerance, noise_floor(flow))


def source_side(network: Network, flow: Exact) -> np.ndarray:
    """Return the mask of the nodes that unsaturated arcs lead to from the source."""
    unsaturated = network.arcs.compress(Leeway.of(network, flow, 0).room > 0, axis=0)
    return predecessors(network.node_count, unsaturated, network.source) >= 0


def saturated(network: Network, flow: Exact) -> np.ndarray:
    """Return the mask of the arcs that are full in the exact flow that a claim stands for."""
    return Leeway.of(network, settle(network, flow)[1], 0).room <= 0
