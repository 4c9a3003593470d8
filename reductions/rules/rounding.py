"""Fractional and integral maximal flows of the same network, whose capacities are whole.

Every flow that saturates the same arcs as a maximal flow is maximal. The least of them solves a
network linear program, so it can be taken integral, and its value is no greater.
"""

from __future__ import annotations

from functools import partial

from reductions.defining import Indexed, rule, same
from reductions.errors import NotApplicableError
from reductions.exact import spell
from reductions.problems.network import Network
from reductions.rules.common import UNCHANGED, network_size
from reductions.rules.saturating import whole_flow

_same_network = partial(
    rule,
    size=network_size,
    growth=UNCHANGED,
    reference="fixing the saturated arcs leaves a network LP, which has an integral optimum",
)


@_same_network("flow", "integral-flow")
def flow_to_integral(network: Network) -> Indexed:
    """Keep the network; `push` rounds."""
    _require_whole(network)
    return Indexed(network, same, partial(whole_flow, network))


@_same_network("integral-flow", "flow")
def integral_to_flow(network: Network) -> Indexed:
    """Keep the network; `lift` rounds."""
    _require_whole(network)
    return Indexed(network, partial(whole_flow, network), same)


def _require_whole(network: Network) -> None:
    if (arc := network.capacities.first_fraction()) is not None:
        tail, head = ends = network.ends(arc)
        capacity = network.capacities.number(network.capacities.units[arc])
        reason = f"arc {tail} -> {head} has the capacity {spell(capacity)}, which is not whole"
        raise NotApplicableError(reason, {"kind": "arc", "arc": ends})
