"""Descent over cuts, with perturbation.

For any source side S, a flow's value plus the slack that it leaves on the arcs out of S is at least
the value of some maximal flow: filling up the slack adds no more than that. The descent minimises
the sum in turn over the flow, a minimum-cost flow problem, and over S, a minimum cut of the slacks.
"""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from mmtool.flow import tuning
from mmtool.flow.core.best_flow import offer_flow
from mmtool.flow.core.flows import Flows
from mmtool.flow.core.simplex import STEPS, new_tree, optimise
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.patience import Patience
from mmtool.runtime.portfolio import Engine


class Descent:
    """It goes on from the incumbent's cut whenever another engine has found a better one."""

    def __init__(self, flows: Flows, best: Incumbent, seed: int) -> None:
        self.flows, self.best = flows, best
        self._random = np.random.default_rng(seed)
        self._faulty = np.zeros(0, dtype=np.int64)

    def run(self, start: np.ndarray, persist: bool) -> Engine:
        """Descend from the source side `start`, then perturb and descend again and again."""
        flows, best = self.flows, self.best
        flow = flows.nearly_least_flow(flows.leaving(start))
        self._tree = new_tree(flows, flows.room(flows.capacity - flow, flow))
        patience = Patience(
            tuning.DESCENT_WARM_UP + tuning.DESCENT_WARM_UP_PER_ARC * flows.arc_count, persist
        )
        temperature = tuning.TEMPERATURE * float(np.median(flows.capacity))
        value = own_best = math.inf
        trial, current, faulty = start, start, self._faulty
        while not (best.proven or patience.exhausted):
            trial, reached = yield from self._descend(trial, patience)
            if reached <= value + temperature * self._random.exponential():
                current, value, faulty = trial, reached, self._faulty
            if reached < own_best:
                own_best = reached
                patience.succeeded()
            if best.value < own_best:
                trial, value, own_best = flows.source_side(best.solution), math.inf, best.value
            else:
                trial = self._perturbed(current, faulty)

    def _descend(
        self, inside: np.ndarray, patience: Patience
    ) -> Generator[float, None, tuple[np.ndarray, int]]:
        """Alternate while the cut step gains; return the last cut and its value."""
        flows, tree = self.flows, self._tree
        while True:
            leaving = flows.leaving(inside)
            tree.cost[:] = tuning.VALUE_COST * flows.gain - tuning.SLACK_COST * leaving
            block, done = math.isqrt(flows.arc_count) + 1, False
            while not done:
                done = flows.routine(optimise)(tree, flows.source, block, tuning.PIVOT_STEPS)
                yield patience.charge(
                    6e-5 + tuning.SECONDS_PER_PIVOT_STEP * (tree.tally[STEPS] + 8 * flows.arc_count)
                )
            slack, flow = tree.room[::2], tree.room[1::2]
            self._faulty = np.flatnonzero(leaving & (slack > 0))
            room = flows.room(slack)
            added = flows.push(room, flows.source, flows.sink)
            value = flows.value(flow) + added
            if value < self.best.value:
                offer_flow(flows, self.best, flow + room[1::2], "descent")
            gained = added < slack[self._faulty].sum()
            if gained or self._random.random() < tuning.SIDESTEP_SHARE:
                inside = self._nearest_minimum_cut(room, inside)
            if not gained:
                return inside, value

    def _nearest_minimum_cut(self, room: np.ndarray, inside: np.ndarray) -> np.ndarray:
        """Repair `inside` to a minimum cut of `room`, at random by growing or by shrinking it."""
        flows = self.flows
        if self._random.random() < 0.5:
            return flows.reached(room, inside & ~flows.reached(room, flows.is_sink, backward=True))
        outside = ~inside & ~flows.reached(room, flows.is_source)
        return ~flows.reached(room, outside, backward=True)

    def _perturbed(self, inside: np.ndarray, faulty: np.ndarray) -> np.ndarray:
        """Move some nodes across the cut, at a faulty arc or at any arc of the cut."""
        flows, random = self.flows, self._random
        leaving = flows.leaving(inside)
        at_fault = len(faulty) > 0 and random.random() < tuning.FAULT_SHARE
        arcs = faulty if at_fault else np.flatnonzero(leaving)
        if not len(arcs):
            return inside
        arc, end = random.choice(arcs), int(random.integers(2))
        if at_fault and random.random() < tuning.RELIEF_SHARE:
            moved = self._relief(leaving, arc, end)
        else:
            moved = self._cluster(int(flows.network.arcs[arc, end]))
        trial = inside.copy()
        trial[moved] = end == 1
        trial[flows.source], trial[flows.sink] = True, False
        return trial

    def _cluster(self, node: int) -> np.ndarray:
        """Return the node and, at random, a few near it."""
        graph, random, moved = self.flows.graph, self._random, [node]
        for _ in range(random.geometric(1 / random.choice(tuning.CLUSTER_SIZES)) - 1):
            near = moved[random.integers(len(moved))]
            place = random.integers(graph.first[near], graph.first[near + 1])
            moved.append(int(graph.head[graph.leaving[place]]))
        return np.array(moved)

    def _relief(self, leaving: np.ndarray, arc: int, end: int) -> np.ndarray:
        """Return some `end`s of the cut's arcs at the other end of `arc`, which is overloaded.

        Nodes go first whose move does not put a terminal's arc into the cut.
        """
        flows, random, arcs = self.flows, self._random, self.flows.network.arcs
        nodes = np.unique(arcs[leaving & (arcs[:, 1 - end] == arcs[arc, 1 - end]), end])
        is_tied = np.isin(nodes, arcs[arcs[:, end] == (flows.source, flows.sink)[end], 1 - end])
        return nodes[np.argsort(random.random(len(nodes)) + is_tied)[: random.geometric(0.3)]]
