"""The linear programs over feasible flows that the papers solve, here exactly."""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.simplex import new_tree, optimise
from mmtool.runtime.work import LONGEST_SLICE, STEP
from reductions.exact import Exact
from reductions.problems.network import Network


class Circulations:
    """Finds flows of least cost. With `keep_value`, they have the value of the starting flow.

    The simplex method needs a spanning tree, so every node gets an arc to a new root. Nothing
    leaves the root, and so those arcs carry nothing.
    """

    def __init__(self, flows: Flows, keep_value: bool = False) -> None:
        self.flows = flows
        n = flows.node_count
        self._ends = flows.network.arcs if keep_value else flows.merged_arcs
        rooted = np.concatenate([self._ends, np.column_stack([np.arange(n), np.full(n, n)])])
        self._spare = np.ones(n, dtype=flows.capacity.dtype)
        capacities = Exact(np.concatenate([flows.capacity, self._spare]))
        self._rooted = flows.on(Network(range(n + 2), rooted, capacities, n, n + 1))

    def cheapest(
        self,
        cost: np.ndarray,
        start: np.ndarray,
        lower: np.ndarray | int = 0,
        upper: np.ndarray | None = None,
    ) -> np.ndarray:
        """Return a flow of least `cost` between two bounds. The flow `start` must obey them."""
        rooted, m = self._rooted, self.flows.arc_count
        upper = self.flows.capacity if upper is None else upper
        room = rooted.room(
            np.concatenate([upper - start, self._spare]),
            np.concatenate([start - lower, 0 * self._spare]),
        )
        tree = new_tree(rooted, room)
        tree.cost[:m] = cost
        while not rooted.routine(optimise)(
            tree, rooted.source, int(m**0.5) + 1, int(LONGEST_SLICE / STEP)
        ):
            if rooted.halt[0]:
                raise Stopped
        return lower + tree.room[1 : 2 * m : 2]

    def fullest(self, start: np.ndarray, lower: np.ndarray | int = 0) -> np.ndarray:
        """Return a flow of at least `lower` with the greatest sum over all arcs."""
        return self.cheapest(np.full(self.flows.arc_count, -1), start, lower)

    def potentials(self, can_gain: np.ndarray, can_lose: np.ndarray) -> np.ndarray:
        """Return the duals z of `fullest`, given the arcs where its flow can still gain and lose.

        They are shortest distances (Bellman and Ford), so z_tail - z_head is at least 1 where an
        arc can gain, at most 1 where it can lose, and never more than the number of nodes.
        """
        steps = np.concatenate([self._ends[can_gain], self._ends[can_lose, ::-1]])
        lengths = np.repeat([-1, 1], [np.count_nonzero(can_gain), np.count_nonzero(can_lose)])
        z = np.zeros(self.flows.node_count, dtype=np.int64)
        while ((reach := z[steps[:, 0]] + lengths) < z[steps[:, 1]]).any():
            if self.flows.halt[0]:
                raise Stopped
            np.minimum.at(z, steps[:, 1], reach)
        z[self.flows.sink] = z[self.flows.source]
        return z - z[self.flows.source]

    def weights(self, can_gain: np.ndarray, can_lose: np.ndarray) -> np.ndarray:
        """Return 1 plus the dual of each lower bound in `fullest`. That is a subgradient of -r."""
        z = self.potentials(can_gain, can_lose)
        return np.maximum(z[self.flows.tails] - z[self.flows.heads], 1)

    def gap(self, flow: np.ndarray) -> tuple[int, np.ndarray]:
        """Return r(flow), the most that all arcs together can gain, and the flow that gains it."""
        above = self.fullest(flow, flow)
        return int((above - flow).sum()), above
