"""A flow problem that relaxes the u-flow problem, by what simple paths cannot do.

- A path visits a node once, so no node carries more than the value. Each inner node is split, by an
  arc that is *metered*: it carries at most the value, and is never cut.
- A path uses only one direction of a two-way street. So the arc vu ends at a gate, from which a
  metered arc leads on to u, and a *shadow* of the arc uv leads from u back to the gate. The gate is
  inside if both u and v are. Then the shadow is cut exactly when uv is, and fills the meter by
  as much as uv carries.
- `limits.py` bounds what an arc can carry.

The least value for a cut is a sum of capacities over a number of metered arcs, so a value below
p/q is below it by at least one over q times their count.
"""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.learning.formula import LARGEST_SUM, Formula, Limits
from mmtool.flow.uflow.limits import opposites, path_limits
from mmtool.runtime.work import Slices
from reductions.exact import Exact, integer_array
from reductions.problems.network import Network

# Targets are multiples of one over this, if that leaves the sums within 64 bits, and otherwise
# whole.
DENOMINATOR = 840


class Relaxation:
    """The relaxed network `flows`, and its `formula` for clause learning.

    The given network must have no return arcs and no parallel arcs. Its nodes keep their numbers.
    The relaxation is valid for values from `bound` to `highest`. A street gets no gate if its two
    directions together carry at most `bound`.
    """

    def __init__(self, flows: Flows, bound: int, highest: int) -> None:
        opposite = opposites(flows)
        carried, n = path_limits(flows, highest), flows.node_count
        inner = np.flatnonzero(~flows.is_terminal)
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
        shadows, meters = (place >= 0) & ~metered, int(metered.sum()) + 1
        total = (int(carried.sum()) + int(more.sum()) + highest * meters) * meters
        self.denominator = DENOMINATOR if total * DENOMINATOR < LARGEST_SUM else 1
        fineness = self.denominator * meters
        self._limits = Limits(
            integer_array(np.append(carried, more)), metered, shadows, fineness, highest
        )
        self.formula = Formula(self.flows, self._limits)

    def side(self, inside: np.ndarray) -> np.ndarray:
        """Turn a source's side of the original network into one of the relaxed network."""
        return inside[self._stands_for].all(axis=1)

    def least_value(self, side: np.ndarray, low: int) -> Slices[int | None]:
        """Return the least whole value from `low` up at which a cut can be saturated, if any is.

        This is Newton's method (Dinkelbach 1967). A value that is too low leaves a set of nodes
        overloaded, and the next one just lets the meters on its border carry the excess. So the
        number of steps does not grow with the digits of the capacities, as it would by bisection.
        """
        carried, metered, cut = self._limits.carried, self._limits.metered, self.flows.leaving(side)
        while True:
            units = integer_array(np.where(metered, np.array(low, object), carried))
            flows = self.flows.with_capacities(units)
            flow = flows.least_flow(cut)
            yield 2 * flows.routing_work
            if flow is not None and flows.value(flow) <= low:
                return low
            overloaded = flows.overloaded(cut, flow)
            border = flows.leaving(overloaded)
            meters = int((border & metered).sum()) + (flow is not None)
            if not meters:
                return None
            excess = carried[cut & flows.leaving(~overloaded)].sum() - carried[border].sum()
            low = max(low + 1, -(-int(excess) // meters))
