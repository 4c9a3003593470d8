"""Making a network smaller without changing the least value of a blocking flow.

- An arc that lies on no cycle through the merged terminals is on no s-t path, and what it carries
  does not touch the value. It goes, as do loops and closed arcs.
- Parallel arcs become one: they block only if all are saturated.
- The two arcs at a node with one way in and one way out become the narrower of them. Together
  these two rules solve series-parallel networks.
- An arc that cannot get or pass on as much as its capacity is never saturated. Its capacity drops
  to one unit more than it can carry, which keeps "infinite" capacities out of the integer model.
- The other capacities are divided by their greatest common divisor, so that no engine can tell in
  which unit a network was written down.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.residual import UNREACHED
from mmtool.flow.core.series_parallel import SeriesParallel
from reductions.exact import Exact, integer_array
from reductions.problems.network import Network
from reductions.sorting import stable_order

# The limits on what arcs can carry spread for at most so many rounds, which keeps the time linear.
LIMIT_ROUNDS = 12

# Maps a flow of the smaller network to one of the same value, and blocking if that one is.
Lift = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Shrunk:
    """A shrunk network, with the way back to the original.

    In `flows`, every node but the sink lies on a cycle through the merged terminals. One of its
    units is `unit` original ones. `lifts` undo the rules, and are applied last to first, on numbers
    of `dtype`.
    """

    flows: Flows
    lifts: list[Lift]
    unit: int
    dtype: np.dtype

    def lift(self, flow: np.ndarray) -> np.ndarray:
        """Return the flow on the original network."""
        flow = flow.astype(self.dtype) * self.unit
        for lift in reversed(self.lifts):
            flow = lift(flow)
        return flow


def shrink(flows: Flows) -> Shrunk:
    """Apply each rule, or raise `Stopped`."""
    lifts = []
    for rule in (drop_useless, merge_parallel, merge_series):
        flows, lift = rule(flows)
        lifts.append(lift)
        if flows.halt[0]:
            raise Stopped
    lowered, unit = lower_capacities(flows)
    return Shrunk(lowered, lifts, unit, flows.capacity.dtype)


def useful_arcs(flows: Flows) -> np.ndarray:
    """Mark the open arcs in the strong component of the merged terminals, but no loops."""
    room, start = flows.room(flows.capacity), flows.is_source
    useful = flows.search(room, start, merged=True) != UNREACHED
    useful &= flows.search(room, start, backward=True, merged=True) != UNREACHED
    useful[flows.sink] = True
    is_open = (flows.capacity > 0) & (flows.tails != flows.heads)
    return useful[flows.tails] & useful[flows.heads] & is_open


def drop_useless(flows: Flows) -> tuple[Flows, Lift]:
    """Keep the useful arcs."""
    kept = useful_arcs(flows)
    if kept.all():
        return flows, lambda flow: flow

    def lift(flow: np.ndarray) -> np.ndarray:
        original = np.zeros_like(flows.capacity)
        original[kept] = flow
        return original

    return _rebuilt(flows, flows.network.arcs[kept], flows.capacity[kept]), lift


def merge_series(flows: Flows) -> tuple[Flows, Lift]:
    """Bypass the nodes with one arc in and one out, until merging leaves no such node.

    Useless and parallel arcs must be gone.
    """
    n = flows.node_count
    passing = (np.bincount(flows.tails, minlength=n) == 1) & ~flows.is_terminal
    passing &= np.bincount(flows.heads, minlength=n) == 1
    if not passing.any():
        return flows, lambda flow: flow
    merger = SeriesParallel(flows.network)
    merger.bypass(np.flatnonzero(passing).tolist())
    arcs, capacity = merger.remaining()
    return _rebuilt(flows, arcs, capacity), merger.lift


def merge_parallel(flows: Flows) -> tuple[Flows, Lift]:
    """Add up parallel arcs. Their flow fills the originals in order."""
    keys = flows.tails * flows.node_count + flows.heads
    order = stable_order(keys)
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


def lower_capacities(flows: Flows) -> tuple[Flows, int]:
    """Return the network in the largest possible unit, and that unit.

    An arc that cannot be saturated gets a capacity just above what it can carry.
    """
    limit = carriable(flows)
    can_fill = limit == flows.capacity
    unit = int(np.gcd.reduce(flows.capacity[can_fill], initial=0)) or 1
    return _rebuilt(flows, flows.network.arcs, limit // unit + ~can_fill), unit


def carriable(flows: Flows) -> np.ndarray:
    """Bound each arc's flow by what can enter its tail and what can leave its head."""
    return deque(falling_limits(flows), maxlen=1).pop()


def falling_limits(flows: Flows) -> Iterator[np.ndarray]:
    """Yield the capacities, and then ever lower limits, each of which follows from the last."""
    limit, terminal = flows.capacity, flows.is_terminal
    yield limit
    for _ in range(LIMIT_ROUNDS):
        entering, leaving = flows.total_at(flows.heads, limit), flows.total_at(flows.tails, limit)
        for totals in (entering, leaving):
            totals[terminal] = totals[terminal].sum()
        previous = limit
        limit = np.minimum(limit, np.minimum(entering[flows.tails], leaving[flows.heads]))
        if (limit == previous).all():
            return
        yield limit


def _rebuilt(flows: Flows, arcs: np.ndarray, capacity: np.ndarray) -> Flows:
    """Return the network of these arcs, without the inner nodes that they miss."""
    used = flows.is_terminal
    used[arcs] = True
    number = used.cumsum() - 1
    terminals = int(number[flows.source]), int(number[flows.sink])
    network = Network(
        range(number[-1] + 1), number[arcs], Exact(integer_array(capacity)), *terminals
    )
    return flows.on(network)
