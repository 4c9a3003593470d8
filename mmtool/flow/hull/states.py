"""This module finds the states that each arc can be in, and how much it can carry in them.

The *state* of an arc is the pair of sides of its tail and its head, where 1 is the source's side.

One flow can saturate many cuts, and it is enough to keep one of them. If the only arc into a node
is full or comes from side 0, the node can move to side 0 without cutting an arc that has room. Such
a node is *fed*. Likewise a *drained* node can move to side 1 if its only arc out is full or leads
there. No node is both, so the moves come to an end. A solution in which none is left is *normal*,
and only normal solutions with whole amounts are searched.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.residual import UNREACHED
from mmtool.flow.core.shrink import carriable
from reductions.exact import Exact
from reductions.problems.network import Network

# A state is twice the side of the tail, plus the side of the head.
OUTSIDE, BACK, CUT, INSIDE = range(4)
STATES = np.arange(4)
# In place of the only arc at a node that has none or several.
NO_ARC = UNREACHED


@dataclass(frozen=True)
class States:
    """The states that the arcs can be in, in a normal solution.

    Node v is fed by the arc `feeder[v]` and drained by the arc `drain[v]`, unless these are
    `NO_ARC`. `occurs[a, state]` says whether arc a can be in a state, and `room[a, state]` is the
    most that it then carries. Side j of node v has the number 2v + j. In a state, arc a leads from
    the side `starts[a, state]` to the side `ends[a, state]`.
    """

    flows: Flows
    feeder: np.ndarray
    drain: np.ndarray
    occurs: np.ndarray
    room: np.ndarray
    starts: np.ndarray
    ends: np.ndarray

    def normal_side(self, blocking: np.ndarray) -> np.ndarray:
        """Return a source's side with which a blocking flow is a normal solution."""
        flows, drains = self.flows, self.drain[self.drain != NO_ARC]
        inside = flows.source_side(blocking)
        inside[flows.tails[drains[blocking[drains] == flows.capacity[drains]]]] = True
        is_drain = np.zeros_like(flows.capacity)
        is_drain[drains] = 1
        return flows.reached(flows.room(is_drain), inside, backward=True)

    def linked_to_back_arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """Return two masks of inner nodes' sides: flow can get to a back arc, or come from one.

        Only flow that crosses back into the source's side lowers the value. So a side that is not
        in the first mask may send out more than it gets, and one that is not in the second may keep
        some, without any gain.
        """
        flows, carries = self.flows, self.room > 0
        is_inner = np.repeat(~flows.is_terminal, 2)
        links = carries & is_inner[self.starts] & is_inner[self.ends]
        arcs = np.column_stack([self.starts[links], self.ends[links]])
        ones = Exact(np.ones(len(arcs), dtype=np.int64))
        sides = flows.on(Network(range(len(is_inner)), arcs, ones, 0, 1))
        seeds = np.zeros((2, len(is_inner)), dtype=np.bool_)
        seeds[0, self.starts[carries[:, BACK], BACK]] = True
        seeds[1, self.ends[carries[:, BACK], BACK]] = True
        room = sides.room(sides.capacity)
        before, after = sides.reached(room, seeds[0], backward=True), sides.reached(room, seeds[1])
        return before & is_inner, after & is_inner


def states_of(flows: Flows) -> States:
    """Return the states of normal solutions. A loop or a closed arc is in none."""
    tails, heads, capacity = flows.tails, flows.heads, flows.capacity
    is_real = (tails != heads) & (capacity > 0)
    feeder, drain = _only_arcs(flows, backward=False), _only_arcs(flows, backward=True)
    drain[feeder != NO_ARC] = NO_ARC

    # On these sides the only arc is not full, which limits all that passes the node.
    passing = np.full((flows.node_count, 2), capacity.max(), dtype=capacity.dtype)
    passing[feeder != NO_ARC, 1] = capacity[feeder[feeder != NO_ARC]] - 1
    passing[drain != NO_ARC, 0] = capacity[drain[drain != NO_ARC]] - 1
    passing[flows.source, 0] = passing[flows.sink, 1] = -1
    starts, ends = 2 * tails[:, None] + STATES // 2, 2 * heads[:, None] + STATES % 2
    room = np.minimum(passing.ravel()[starts], passing.ravel()[ends])
    room = np.minimum(room, carriable(flows)[:, None])

    occurs = (room >= 0) & is_real[:, None]
    occurs[:, CUT] &= room[:, CUT] == capacity
    occurs[np.append(feeder[feeder != NO_ARC], drain[drain != NO_ARC]), BACK] = False
    return States(flows, feeder, drain, occurs, np.where(occurs, room, 0), starts, ends)


def _only_arcs(flows: Flows, backward: bool) -> np.ndarray:
    """Return for each inner node its only arc in or, if `backward`, its only arc out.

    A node gets `NO_ARC` if it has none or several, or if the arc has the capacity 0. So does a node
    from which following such arcs runs into a cycle. The other nodes thus have a topological order.
    """
    near = flows.tails if backward else flows.heads
    has_one = np.bincount(near, minlength=flows.node_count) == 1
    has_one[near[flows.capacity == 0]] = has_one[[flows.source, flows.sink]] = False
    room = flows.room(has_one[near].astype(np.int64))
    return np.where(has_one, flows.search(room, ~has_one, backward), NO_ARC) >> 1
