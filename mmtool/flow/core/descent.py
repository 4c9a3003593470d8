"""Descent over cuts, with perturbation.

For any source side S, a flow's value plus the slack that it leaves on the arcs out of S is at least
the value of some maximal flow: filling up the slack adds no more than that. The descent minimises
the sum in turn over the flow, a minimum-cost flow problem, and over S, a minimum cut of the slacks.
"""

from __future__ import annotations

import math

import numpy as np

from mmtool.flow.core.best_flow import offer_cut, offer_flow
from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import useful_arcs
from mmtool.flow.core.simplex import STEPS, Tree, new_tree, optimise
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import CALL, LONGEST_SLICE, STEP, Slices, Worker, tuned

# A unit of value costs this much, and a unit of slack 1 less. Among equal flows the descent so
# prefers one that shows, as slack, where the cut is at fault.
VALUE_COST = 16
# A perturbation moves a cluster of at most this mean size. More suits meshes, and less suits dense
# networks.
CLUSTER_SIZE = tuned(15.0)


class Descent:
    """A descent offers what it finds to the incumbent, under the name of a `method`.

    It works on `flows`, a copy of the network with other capacities. Arcs that `useful_arcs`
    rejects get the capacity 0, because the network simplex cannot take them. Capacities beyond 64
    bits are rounded, and each better cut of the rounded network is then tried on the true one.
    """

    def __init__(self, flows: Flows, best: Incumbent, seed: int, method: str = "descent") -> None:
        self._true, self._best, self._method = flows, best, method
        self._random, self._is_rounded = np.random.default_rng(seed), flows.capacity.dtype == object
        capacity = flows.capacity * useful_arcs(flows)
        if self._is_rounded:
            capacity = -(-capacity // (int(capacity.sum()) // 2**50 + 1))
        self.flows = flows.with_capacities(capacity.astype(np.int64))
        self._tree: Tree | None = None
        self._least_rounded = math.inf

    def run(self, start: np.ndarray) -> Worker:
        """Descend from the source side `start`, then perturb and descend again and again.

        It goes on from the incumbent's cut whenever another engine has a better one.
        """
        best = self._best
        value, trial, current = math.inf, start, start
        while not best.proven:
            trial, reached = yield from self.descend(trial)
            if reached <= value:
                current, value = trial, reached
            if best.value < value and not self._is_rounded:
                trial = self._true.source_side(best.solution)
                current, value = trial, best.value
            else:
                trial = self._perturbed(current)

    def descend(self, inside: np.ndarray) -> Slices[tuple[np.ndarray, int]]:
        """Optimise the flow and the cut in turn, until a new cut gains nothing.

        Return the source's side of the last cut, and the value that was reached.
        """
        flows = self.flows
        if self._tree is None:
            flow = flows.nearly_least_flow(flows.leaving(inside))
            self._tree = new_tree(flows, flows.room(flows.capacity - flow, flow))
        tree = self._tree
        while True:
            leaving = flows.leaving(inside)
            tree.cost[:] = VALUE_COST * flows.gain - (VALUE_COST - 1) * leaving
            block, done = math.isqrt(flows.arc_count) + 1, False
            while not done:
                done = flows.routine(optimise)(tree, flows.source, block, int(LONGEST_SLICE / STEP))
                yield 3 * CALL + STEP * (tree.tally[STEPS] + 8 * flows.arc_count)
            slack, flow = tree.room[::2], tree.room[1::2]
            room = flows.room(slack)
            added = flows.push(room, flows.source, flows.sink)
            value = flows.value(flow) + added
            if self._is_rounded and value < self._least_rounded:
                self._least_rounded, side = value, flows.source_side(flow + room[1::2])
                offer_cut(self._true, self._best, side, self._method)
                yield self._true.routing_work
            elif not self._is_rounded and value < self._best.value:
                offer_flow(self._true, self._best, flow + room[1::2], self._method)
            if added >= slack[leaving].sum():
                return inside, value
            inside = self._nearest_minimum_cut(room, inside)

    def _nearest_minimum_cut(self, room: np.ndarray, inside: np.ndarray) -> np.ndarray:
        """Repair `inside` to a minimum cut of `room`, at random by growing or by shrinking it."""
        flows = self.flows
        if self._random.random() < 0.5:
            return flows.reached(room, inside & ~flows.reached(room, flows.is_sink, backward=True))
        outside = ~inside & ~flows.reached(room, flows.is_source)
        return ~flows.reached(room, outside, backward=True)

    def _perturbed(self, inside: np.ndarray) -> np.ndarray:
        """Return `inside` with a cluster of nodes at a random cut arc moved to the other side."""
        flows, trial = self.flows, inside.copy()
        if len(arcs := np.flatnonzero(flows.leaving(inside))):
            arc, end = self._random.choice(arcs), int(self._random.integers(2))
            trial[self._cluster(int(flows.network.arcs[arc, end]))] = end == 1
            trial[flows.source], trial[flows.sink] = True, False
        return trial

    def _cluster(self, node: int) -> np.ndarray:
        """Return the node and, at random, a few near it."""
        graph, random, moved = self.flows.graph, self._random, [node]
        for _ in range(random.geometric(CLUSTER_SIZE ** -random.choice([0.1, 0.1, 0.6, 1])) - 1):
            near = moved[random.integers(len(moved))]
            place = random.integers(graph.first[near], graph.first[near + 1])
            moved.append(int(graph.head[graph.leaving[place]]))
        return np.array(moved)
