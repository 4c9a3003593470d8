"""The exact flow computations that the engines share."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from mmtool.flow.core.completion import fill_cycles, fill_long_cycles, new_walk
from mmtool.flow.core.forest import new_forest
from mmtool.flow.core.residual import START, UNREACHED, HalfArcs, half_arcs, route, search
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, is_loaded, sized
from mmtool.runtime.work import CALL, LOOKUP, tuned
from reductions.exact import Exact, integer_array
from reductions.problems.network import Network

# After so many steps per arc along cycles, dynamic trees complete a flow. They take as long for an
# arc as 100 steps do, so more spares further networks that cost, and wastes more where cycles are
# long.
WALKED_STEPS = tuned(10)
# A walk of this many steps is always allowed, because it ends long before a time limit is at stake.
LEAST_STEPS = 10**6


class Stopped(Exception):
    """The run was stopped in the middle of a computation."""


class Flows:
    """Flows on one network, as arrays in the units of its capacities.

    Sets of nodes are masks. An array called `room` is a residual network, as in `residual.py`.
    `gain[a]` is what one unit on arc a adds to the value: 1, 0 or -1. Setting `halt[0]` makes the
    long computations raise `Stopped`.

    The loops run in the interpreter until they have visited enough arcs for compiling to pay. If
    the capacities are Python integers, the loops are never compiled.
    """

    def __init__(self, network: Network, halt: np.ndarray) -> None:
        self.network, self.halt = network, halt
        self.capacity = network.capacities.units
        self.tails, self.heads = network.arcs.T.copy()
        self.source, self.sink = network.source, network.sink
        self.node_count, self.arc_count = network.node_count, network.arc_count
        nodes = np.arange(self.node_count)
        self.is_source, self.is_sink = nodes == self.source, nodes == self.sink
        self.gain = (self.tails == self.source).astype(np.int64) - (self.heads == self.source)
        self._unlimited = int(self.capacity.sum()) + 1
        self._arcs_visited = 0

    def on(self, network: Network) -> Flows:
        """Return the flows of a derived network, which inherits the count of visited arcs."""
        flows = Flows(network, self.halt)
        flows._arcs_visited = self._arcs_visited
        return flows

    def with_capacities(self, units: np.ndarray) -> Flows:
        """Return the flows of the same arcs with other capacities. This counts as visited arcs."""
        self._arcs_visited += self.arc_count
        flows = self.on(replace(self.network, capacities=Exact(units)))
        flows.graph = self.graph
        return flows

    def refined(self, factor: int) -> Flows:
        """Return the flows of the same network in a unit that is `factor` times smaller."""
        if factor == 1:
            return self
        return self.with_capacities(integer_array(self.capacity.astype(object) * factor))

    @cached_property
    def graph(self) -> HalfArcs:
        """The half-arcs."""
        return half_arcs(self.node_count, self.network.arcs)

    @cached_property
    def merged(self) -> HalfArcs:
        """The half-arcs with the sink merged into the source, where every flow is a circulation."""
        return half_arcs(self.node_count, self.merged_arcs)

    @property
    def merged_arcs(self) -> np.ndarray:
        """The (tail, head) rows of the arcs, with the source in place of the sink."""
        return np.where(self.network.arcs == self.sink, self.source, self.network.arcs)

    @property
    def is_terminal(self) -> np.ndarray:
        """A new mask of the source and the sink."""
        return self.is_source | self.is_sink

    @property
    def routing_work(self) -> float:
        """This is the work of finding one flow, which is far more if it cannot be compiled."""
        per_arc = CALL / 2 if self.capacity.dtype == object else 10 * LOOKUP
        return 10 * CALL + self.arc_count * per_arc

    def value(self, flow: np.ndarray) -> int:
        """Return the net flow out of the source."""
        return int((self.gain * flow).sum())

    def least_conceivable(self) -> int:
        """Return a bound that takes no work: all arcs into the source are full, and no others."""
        return -int(self.capacity[self.gain < 0].sum())

    def total_at(self, ends: np.ndarray, amounts: np.ndarray) -> np.ndarray:
        """Return, for each node, the sum of the amounts whose end it is."""
        sums = np.zeros(self.node_count, dtype=self.capacity.dtype)
        np.add.at(sums, ends, amounts)
        return sums

    def net_outflow(self, amounts: np.ndarray) -> np.ndarray:
        """Return, for each node, what leaves it less what enters it."""
        return self.total_at(self.tails, amounts) - self.total_at(self.heads, amounts)

    def leaving(self, inside: np.ndarray) -> np.ndarray:
        """Return the mask of the arcs that leave a set."""
        return inside[self.tails] & ~inside[self.heads]

    def room(self, forward: np.ndarray, backward: Any = 0) -> np.ndarray:
        """Return the residual network in which arcs can gain and lose these amounts."""
        room = np.empty(2 * self.arc_count, dtype=self.capacity.dtype)
        room[::2], room[1::2] = forward, backward
        return room

    def push(self, room: np.ndarray, start: int, end: int, most: int | None = None) -> int:
        """Send as much as `room` allows, up to `most`, from `start` to `end`. Return the amount."""
        supply = np.zeros(self.node_count, dtype=self.capacity.dtype)
        most = self._unlimited if most is None else most
        supply[start], supply[end] = most, -most
        self._route(room, supply)
        return most - int(supply[start])

    def maximum(self) -> int:
        """Return the value of a maximum flow."""
        return self.push(self.room(self.capacity), self.source, self.sink)

    def value_range(self) -> tuple[int, int]:
        """Return the least and the greatest value of a feasible flow."""
        back = self.push(self.room(self.capacity), self.sink, self.source)
        return -back, self.maximum()

    def most_flow(self, lower: np.ndarray) -> tuple[np.ndarray | None, np.ndarray]:
        """Return a maximum flow that is at least `lower`, and the source's side of its cut.

        If there is no such flow, return None and a set of nodes that must take in more than can
        leave it. The set holds both terminals or neither.
        """
        room, supply = self.room(self.capacity - lower), -self.net_outflow(lower)
        if self._balance(room, supply):
            self.push(room, self.source, self.sink)
            return lower + room[1::2], self.reached(room, self.is_source)
        if (supply > 0).any():
            return None, self.reached(room, supply > 0)
        return None, ~self.reached(room, supply < 0, backward=True)

    def least_flow(self, full: np.ndarray) -> np.ndarray | None:
        """Return a flow of least value that saturates the arcs in the mask `full`, if any does."""
        fixed = np.where(full, self.capacity, 0)
        room, supply = self.room(self.capacity - fixed), -self.net_outflow(fixed)
        if not self._balance(room, supply):
            return None
        self.push(room, self.sink, self.source)
        return fixed + room[1::2]

    def cheapest_side(self, refunds: np.ndarray) -> np.ndarray:
        """Return the source's side with the least capacity leaving it, less the refunds entering.

        No refund may exceed its arc's capacity. The refunds that leave a set less those that enter
        it are a sum over its nodes. So they become supplies at the nodes, and the rest is a minimum
        cut.
        """
        room, supply = self.room(self.capacity - refunds), -self.net_outflow(refunds)
        supply[self.source], supply[self.sink] = self._unlimited, -self._unlimited
        self._route(room, supply)
        return self.reached(room, supply > 0)

    def overloaded(self, full: np.ndarray, least: np.ndarray | None) -> np.ndarray:
        """Return a set of nodes that proves the result `least` of `least_flow(full)` right.

        At any lower value, the `full` arcs bring more into the set than can leave it. If `least` is
        None, they do so at every value.
        """
        fixed = np.where(full, self.capacity, 0)
        if least is None:
            return self.most_flow(fixed)[1]
        return self.reached(self.room(self.capacity - least, least - fixed), self.is_sink)

    def nearly_least_flow(self, full: np.ndarray) -> np.ndarray:
        """Like `least_flow`, but take some flow off the `full` arcs where there is no other way."""
        fixed = np.where(full, self.capacity, 0)
        room, supply = self.room(self.capacity - fixed), -self.net_outflow(fixed)
        self._balance(room, supply)
        self.push(room, self.sink, self.source)
        room[1::2] += fixed
        self._balance(room, supply)
        return room[1::2].copy()

    def _balance(self, room: np.ndarray, supply: np.ndarray) -> bool:
        """Let the terminals absorb every surplus and cover every shortage; say if that worked."""
        terminals = [self.source, self.sink]
        for sign in (-1, 1):
            supply[terminals] = sign * self._unlimited
            self._route(room, supply)
            supply[terminals] = 0
        return not supply.any()

    def complete(self, flow: np.ndarray) -> np.ndarray:
        """Raise a feasible flow to a maximal one. A blocking flow does not gain in value."""
        slack = self.capacity - flow
        self._fill_cycles(self.merged, slack)
        return self.capacity - slack

    def without_cycles(self, flow: np.ndarray) -> np.ndarray:
        """Return the flow less all that runs round cycles."""
        rest = flow.copy()
        self._fill_cycles(self.graph, rest)
        return rest

    def search(
        self, room: np.ndarray, starts: np.ndarray, backward: bool = False, merged: bool = False
    ) -> np.ndarray:
        """Return the half-arc by which each node is found from `starts`, START or UNREACHED."""
        via = np.where(starts, START, UNREACHED)
        graph = self.merged if merged else self.graph
        self.routine(search)(graph, room, via, np.empty_like(via), int(backward))
        return via

    def reached(self, room: np.ndarray, starts: np.ndarray, backward: bool = False) -> np.ndarray:
        """Return the nodes that `starts` reach along `room` or, if `backward`, that reach them."""
        return self.search(room, starts, backward) != UNREACHED

    def source_side(self, blocking: np.ndarray) -> np.ndarray:
        """Return the smallest side of a cut that a blocking flow saturates."""
        return self.reached(self.room(self.capacity - blocking), self.is_source)

    def node_on_leak(
        self, slack: np.ndarray, inside: np.ndarray, outside: np.ndarray
    ) -> np.ndarray | None:
        """Return the mask of one node on a *leak*, or None if there is no such node.

        A leak is a path of arcs with slack from `inside` to `outside`. The node is in neither set.
        """
        between = ~(inside | outside)
        via = self.search(
            self.room(np.where(inside[self.tails] & outside[self.heads], 0, slack)), inside
        )
        last_steps = via[outside & (via >= 0)] >> 1
        nodes = self.tails[last_steps][between[self.tails[last_steps]]]
        return np.arange(self.node_count) == nodes[0] if len(nodes) else None

    @property
    def is_worth_compiling(self) -> bool:
        """Say whether the loops have visited enough arcs, here and in the parent networks."""
        return self._arcs_visited > 2 * INTERPRETED_EDGES

    def routine(self, function: Any) -> Any:
        """Return a loop, compiled if that pays by now. Both forms give the same results."""
        self._arcs_visited += self.arc_count
        pays = self.is_worth_compiling or is_loaded(function)
        return sized(function, pays and self.capacity.dtype != object)

    def _fill_cycles(self, graph: HalfArcs, slack: np.ndarray) -> None:
        walk = new_walk(self.node_count, slack.dtype)
        steps = LEAST_STEPS + WALKED_STEPS * self.arc_count
        if not self.routine(fill_cycles)(graph, slack, walk, steps):
            self.fill_long_cycles(graph, slack)

    def fill_long_cycles(self, graph: HalfArcs, slack: np.ndarray) -> None:
        """Push flow round the cycles with slack by dynamic trees, until none is left."""
        forest = new_forest(self.node_count, slack.dtype)
        self.routine(fill_long_cycles)(graph, slack, forest, self._scratch())

    def _route(self, room: np.ndarray, supply: np.ndarray) -> None:
        self.routine(route)(self.graph, room, supply, self._scratch(), self.halt)
        if self.halt[0]:
            raise Stopped

    def _scratch(self) -> np.ndarray:
        return np.empty((3, self.node_count), dtype=np.int64)
