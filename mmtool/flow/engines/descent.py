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
from mmtool.flow.core.simplex import STEPS, new_tree, optimise
from mmtool.flow.engines.bounds import terminal_bound
from mmtool.flow.workbench import FlowWorkbench
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, STEP, Slices, Worker, tuned
from reductions.exact import Exact
from reductions.problems.network import Network

# A unit of value costs this much, and a unit of slack 1 less. Among equal flows the descent so
# prefers one that shows, as slack, where the cut is at fault.
VALUE_COST = 16
# A perturbation moves a cluster of at most this mean size. More suits meshes, and less suits dense
# networks.
CLUSTER_SIZE = tuned(15.0)


def descend(flows: Flows, best: Incumbent, seed: int) -> Worker:
    """Improve the flow on a network without useless arcs, which the network simplex cannot take.

    Capacities beyond 64 bits are rounded, and each better cut is tried on the true ones.
    """
    start = terminal_bound(flows)[1]
    if flows.capacity.dtype != object:
        yield from Descent(flows, best, seed).run(start)
        return
    unit = int(flows.capacity.sum()) // 2**50 + 1
    capacities = Exact((flows.capacity // unit + 1).astype(np.int64))
    arcs, terminals = flows.network.arcs, (flows.source, flows.sink)
    rounded = flows.on(Network(flows.network.labels, arcs, capacities, *terminals))
    own, tried = Incumbent(None, math.inf, -math.inf, "descent"), None
    for work in Descent(rounded, own, seed).run(start):
        yield work
        if own.solution is not tried:
            tried = own.solution
            offer_cut(flows, best, rounded.source_side(tried), "descent")
            yield CALL * flows.arc_count


def _descend_shrunk(bench: FlowWorkbench, seed: int) -> Worker:
    """Descend on the shrunk network, and lift its flows if the other engines use the whole one."""
    small = bench.shrunk.flows
    if small is bench.flows:
        yield from descend(small, bench.best, seed)
    elif small.arc_count:
        own = Incumbent(None, math.inf, -math.inf, "descent")
        for work in descend(small, own, seed):
            if own.value < bench.best.value:
                offer_flow(bench.flows, bench.best, bench.shrunk.lift(own.solution), "descent")
            yield work


DESCENT = Engine[FlowWorkbench](
    "descent",
    Gives.SOLUTIONS,
    lambda bench, run: [_descend_shrunk(bench, run.seed)],
    set_up=lambda bench: 100 * CALL + 25 * LOOKUP * bench.flows.arc_count,
)


class Descent:
    """A descent goes on from the incumbent's cut whenever another engine has a better one."""

    def __init__(self, flows: Flows, best: Incumbent, seed: int) -> None:
        self.flows, self.best = flows, best
        self._random = np.random.default_rng(seed)

    def run(self, start: np.ndarray) -> Worker:
        """Descend from the source side `start`, then perturb and descend again and again."""
        flows, best = self.flows, self.best
        flow = flows.nearly_least_flow(flows.leaving(start))
        self._tree = new_tree(flows, flows.room(flows.capacity - flow, flow))
        value, trial, current = math.inf, start, start
        while not best.proven:
            trial, reached = yield from self._descend(trial)
            if reached <= value:
                current, value = trial, reached
            if best.value < value:
                trial = flows.source_side(best.solution)
                current, value = trial, best.value
            else:
                trial = self._perturbed(current)

    def _descend(self, inside: np.ndarray) -> Slices[tuple[np.ndarray, int]]:
        """Alternate while the cut step gains; return the last cut and its value."""
        flows, tree = self.flows, self._tree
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
            if value < self.best.value:
                offer_flow(flows, self.best, flow + room[1::2], "descent")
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
        """Move some nodes at a random arc of the cut across it."""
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
