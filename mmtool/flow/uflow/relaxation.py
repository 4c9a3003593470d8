"""A flow problem that relaxes the u-flow problem, by what simple paths cannot do.

- A path visits a node once, so no node carries more than the value. Each inner node is split, by an
  arc that is *metered*: it carries at most the value, and is never cut.
- A path uses only one direction of a two-way street. So the arc vu ends at a gate, from which a
  metered arc leads on to u, and a *shadow* of the arc uv leads from u back to the gate. The gate is
  inside if both u and v are. Then the shadow is cut exactly when uv is, and fills the meter by
  as much as uv carries.
- A path makes no U-turn, which limits what an arc can carry.

The least value for a cut is a sum of capacities over a number of metered arcs, so a value below
p/q is below it by at least one over q times their count.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import LIMIT_ROUNDS
from mmtool.flow.engines.learning.formula import Formula, Limits
from reductions.exact import Exact, integer_array
from reductions.problems.network import Network

# Targets are multiples of one over this.
DENOMINATOR = 840


class Relaxation:
    """Of a network without return or parallel arcs, whose nodes keep their numbers.

    It serves for values from `bound` to `highest`. Streets that carry at most `bound` in both
    directions together get no gate.
    """

    def __init__(self, flows: Flows, bound: int, highest: int) -> None:
        opposite = _opposites(flows)
        carried, n = _without_u_turns(flows, opposite, highest), flows.node_count
        inner = np.flatnonzero(~(flows.is_source | flows.is_sink))
        gated = (opposite >= 0) & (carried > 0) & (carried[opposite] == flows.capacity[opposite])
        gated = np.flatnonzero(gated & (carried + carried[opposite] > bound))
        exits, ends = np.arange(n), flows.heads.copy()
        exits[inner] = n + np.arange(len(inner))
        ends[gated] = gates = n + len(inner) + np.arange(len(gated))
        tails = np.concatenate([exits[flows.tails], flows.heads[gated], inner, gates])
        heads = np.concatenate([ends, gates, exits[inner], flows.heads[gated]])
        more = np.append(flows.capacity[opposite[gated]], np.zeros(len(inner) + len(gated), int))
        self._stands_for = np.vstack(
            [np.outer([*range(n), *inner], [1, 1]), flows.network.arcs[gated]]
        )
        capacities = Exact(integer_array(np.append(flows.capacity, more)))
        nodes, arcs = range(len(self._stands_for)), np.column_stack([tails, heads])
        self.flows = flows.on(Network(nodes, arcs, capacities, flows.source, flows.sink))
        place = np.arange(len(arcs)) - flows.arc_count
        metered = place >= len(gated)
        shadows, fineness = (place >= 0) & ~metered, DENOMINATOR * (int(metered.sum()) + 1)
        self._limits = Limits(
            integer_array(np.append(carried, more)), metered, shadows, fineness, highest
        )
        self.formula = Formula(self.flows, self._limits)

    def side(self, inside: np.ndarray) -> np.ndarray:
        """Return the source's side for one of the original network."""
        return inside[self._stands_for].all(axis=1)

    def allows(self, side: np.ndarray, value: int) -> bool:
        """Say exactly whether a flow of at most this value saturates the cut."""
        units = integer_array(
            np.where(self._limits.metered, np.array(value, object), self._limits.carried)
        )
        flows = self.flows.on(replace(self.flows.network, capacities=Exact(units)))
        flow = flows.least_flow(flows.leaving(side))
        return flow is not None and flows.value(flow) <= value


def _opposites(flows: Flows) -> np.ndarray:
    """Return for each arc the one in the other direction, or -1."""
    keys = flows.tails * flows.node_count + flows.heads
    turned, order = flows.heads * flows.node_count + flows.tails, np.argsort(keys)
    nearest = order[np.searchsorted(keys[order], turned) % len(keys)]
    return np.where(keys[nearest] == turned, nearest, -1)


def _without_u_turns(flows: Flows, opposite: np.ndarray, highest: int) -> np.ndarray:
    """Bound each arc's load by what other nodes can bring to its tail, and take from its head."""
    limit = np.minimum(flows.capacity, min(highest, int(flows.capacity.max())))
    for _ in range(LIMIT_ROUNDS):
        back, before = np.where(opposite >= 0, limit[opposite], 0), limit
        coming = flows.total_at(flows.heads, limit)[flows.tails] - back
        going = flows.total_at(flows.tails, limit)[flows.heads] - back
        limit = np.where(flows.tails == flows.source, limit, np.minimum(limit, coming))
        limit = np.where(flows.heads == flows.sink, limit, np.minimum(limit, going))
        if (limit == before).all():
            break
    return limit
