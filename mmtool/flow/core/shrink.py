"""Making a network smaller without changing the least value of a blocking flow.

- An arc that lies on no cycle through the merged terminals is on no s-t path, and what it carries
  does not touch the value. It goes, as do loops and closed arcs.
- Parallel arcs become one: they block only if all are saturated.
- The two arcs at a node with one way in and one way out become the narrower of them.
- An arc that cannot get or pass on as much as its capacity is never saturated. Its capacity drops
  to one unit more than it can carry, which keeps "infinite" capacities out of the integer model.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.residual import UNREACHED
from reductions.exact import Exact, integer_array
from reductions.problems.network import Network

MAX_ROUNDS = 12
# Maps a flow of the smaller network to one of the same value, and blocking if that one is.
Lift = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Shrunk:
    """In `flows`, every node but the sink lies on a cycle through the merged terminals."""

    flows: Flows
    lifts: list[Lift]

    def lift(self, flow: np.ndarray) -> np.ndarray:
        """Return the flow on the original network."""
        for lift in reversed(self.lifts):
            flow = lift(flow)
        return flow


def shrink(flows: Flows) -> Shrunk:
    """Apply the rules until they stop paying."""
    flows, lift = drop_useless(flows)
    lifts = [lift]
    for _ in range(MAX_ROUNDS):
        before = flows.arc_count
        for rule in (merge_parallel, merge_series):
            flows, lift = rule(flows)
            lifts.append(lift)
        if 50 * (before - flows.arc_count) <= before:
            break
    flows, lift = lower_capacities(flows)
    return Shrunk(flows, [*lifts, lift])


def drop_useless(flows: Flows) -> tuple[Flows, Lift]:
    """Keep the open arcs of the merged terminals' strong component."""
    room, start = flows.room(flows.capacity), flows.is_source
    useful = flows.search(room, start, merged=True) != UNREACHED
    useful &= flows.search(room, start, backward=True, merged=True) != UNREACHED
    useful[flows.sink] = True
    kept = useful[flows.tails] & useful[flows.heads] & (flows.capacity > 0)
    return _regrouped(flows, np.where(kept, np.arange(flows.arc_count), -1), flows.tails)


def merge_series(flows: Flows) -> tuple[Flows, Lift]:
    """Replace each chain through nodes with one arc in and one out by a single arc.

    Useless arcs must be gone, or a chain might be a cycle.
    """
    n, arcs = flows.node_count, np.arange(flows.arc_count)
    passing = (np.bincount(flows.tails, minlength=n) == 1) & ~(flows.is_source | flows.is_sink)
    passing &= np.bincount(flows.heads, minlength=n) == 1
    way_out = np.zeros(n, dtype=np.int64)
    way_out[flows.tails] = arcs
    last = np.where(passing[flows.heads], way_out[flows.heads], arcs)
    while ((further := last[last]) != last).any():
        last = further
    tails, first = flows.tails.copy(), ~passing[flows.tails]
    tails[last[first]] = flows.tails[first]
    return _regrouped(flows, last, tails)


def merge_parallel(flows: Flows) -> tuple[Flows, Lift]:
    """Add up parallel arcs. Their flow fills the originals in order."""
    keys = flows.tails * flows.node_count + flows.heads
    order = np.argsort(keys, kind="stable")
    is_first = np.diff(keys[order], prepend=-1) != 0
    if is_first.all():
        return flows, lambda flow: flow
    starts, group, capacity = np.flatnonzero(is_first), is_first.cumsum() - 1, flows.capacity[order]
    before = capacity.cumsum() - capacity
    before -= before[starts][group]

    def lift(flow: np.ndarray) -> np.ndarray:
        original = np.empty_like(capacity)
        original[order] = np.minimum(np.maximum(flow[group] - before, 0), capacity)
        return original

    arcs = flows.network.arcs[order[starts]]
    return _rebuilt(flows, arcs, np.add.reduceat(capacity, starts)), lift


def lower_capacities(flows: Flows) -> tuple[Flows, Lift]:
    """Cap each arc just above what it can carry."""
    lowered = np.minimum(flows.capacity, carriable(flows) + 1)
    return _rebuilt(flows, flows.network.arcs, lowered), lambda flow: flow.astype(lowered.dtype)


def carriable(flows: Flows) -> np.ndarray:
    """Bound each arc's flow by what can enter its tail and what can leave its head."""
    limit, terminal = flows.capacity, flows.is_source | flows.is_sink
    for _ in range(MAX_ROUNDS):
        entering, leaving = flows.total_at(flows.heads, limit), flows.total_at(flows.tails, limit)
        for totals in (entering, leaving):
            totals[terminal] = totals[terminal].sum()
        previous = limit
        limit = np.minimum(limit, np.minimum(entering[flows.tails], leaving[flows.heads]))
        if (limit == previous).all():
            break
    return limit


def _regrouped(flows: Flows, leader: np.ndarray, tails: np.ndarray) -> tuple[Flows, Lift]:
    """Keep the arcs that are their own `leader`, from `tails`, unless that makes them loops.

    Every other arc carries what its leader does, or nothing if that is -1.
    """
    kept = (leader == np.arange(flows.arc_count)) & (tails != flows.heads)
    if kept.all():
        return flows, lambda flow: flow
    capacity, led = flows.capacity.copy(), leader >= 0
    np.minimum.at(capacity, leader[led], flows.capacity[led])

    def lift(flow: np.ndarray) -> np.ndarray:
        amounts = np.zeros(flows.arc_count + 1, dtype=capacity.dtype)
        amounts[:-1][kept] = flow
        return amounts[leader]

    return _rebuilt(flows, np.column_stack([tails, flows.heads])[kept], capacity[kept]), lift


def _rebuilt(flows: Flows, arcs: np.ndarray, capacity: np.ndarray) -> Flows:
    """Return the network of these arcs, without the inner nodes that they miss."""
    used = flows.is_source | flows.is_sink
    used[arcs] = True
    number = used.cumsum() - 1
    terminals = int(number[flows.source]), int(number[flows.sink])
    network = Network(
        range(number[-1] + 1), number[arcs], Exact(integer_array(capacity)), *terminals
    )
    return flows.on(network)
