"""A finite, concave function on all of space that equals the gap r on the feasible flows.

    r~(x) = max over flows y of  sum(y - x) - M sum(max(x - y, 0)).

The duals of the lower bounds y >= x can be taken below the number of nodes, so with such an M
falling short of a flow x never pays.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mmtool.flow.classic.circulations import Circulations
from mmtool.flow.core.flows import Flows
from reductions.exact import Exact


class ExtendedGap:
    """Evaluates r~ exactly, as a flow on two copies of each arc: one up to x, and one beyond."""

    def __init__(self, flows: Flows) -> None:
        self._shortfall_cost, arcs = flows.node_count - 2, np.tile(flows.network.arcs, (2, 1))
        wide = Exact(np.tile(flows.capacity, 2).astype(object))
        self._circulations = Circulations(
            flows.on(replace(flows.network, arcs=arcs, capacities=wide))
        )
        self._cost = np.repeat([-1 - self._shortfall_cost, -1], flows.arc_count)

    def __call__(self, x: np.ndarray, capacity: np.ndarray) -> tuple[int, np.ndarray]:
        """Return r~(x), and the maximal flow y that attains it, in the unit of `capacity`."""
        reached = np.minimum(np.maximum(x, 0), capacity)
        upper = np.concatenate([reached, capacity - reached])
        both = self._circulations.cheapest(self._cost, 0 * upper, upper=upper)
        y = both[: len(x)] + both[len(x) :]
        return (y - x).sum() - self._shortfall_cost * np.maximum(x - y, 0).sum(), y
