"""One circulation that saturates the cut arcs. It is mended for each new one, and never undone.

The last arc leads from the sink to the source, and carries the value. Its upper limit comes from
the target, and it has no lower limit. `room[h]` is what half-arc h can still take. It is negative
only while a new limit has not been met.
"""

from typing import NamedTuple

import numpy as np

from mmtool.flow.core.residual import HalfArcs
from mmtool.runtime.compiler.jit import inlined, lean

# The entries of `Circulation.tally`: the number of the last search, the direction in which it got
# stuck (0 forward, 1 backward), and the half-arcs looked at.
STAMP, STUCK, VISITS = range(3)


class Circulation(NamedTuple):
    """Arc a carries at most `most[a]`, and at least `least[a]` once it is cut.

    `found`, `via` and `queue` have a row for each direction of the search.
    """

    graph: HalfArcs
    least: np.ndarray
    most: np.ndarray
    room: np.ndarray
    found: np.ndarray
    via: np.ndarray
    queue: np.ndarray
    tally: np.ndarray


def new_circulation(graph: HalfArcs, least: np.ndarray, most: np.ndarray) -> Circulation:
    """Return the circulation that carries nothing."""
    room = np.column_stack([most, 0 * most]).ravel()
    room[-1] = 2**61
    found, via, queue = np.zeros((3, 2, len(graph.first) - 1), dtype=np.int64)
    return Circulation(graph, least, most, room, found, via, queue, np.zeros(3, np.int64))


@lean
def mend(flow: Circulation, half: int) -> bool:
    """Reroute the excess of a half-arc from its tail to its head, and say whether that worked.

    After a failure, `is_overloaded` marks a set of nodes that must take in more than can leave it.
    """
    room, start, end = flow.room, flow.graph.head[half ^ 1], flow.graph.head[half]
    while room[half] < 0:
        middle = _meeting_node(flow, start, end)
        if middle < 0:
            return False
        amount = _bottleneck(flow, 1, middle, _bottleneck(flow, 0, middle, -room[half]))
        _send(flow, 0, middle, amount)
        _send(flow, 1, middle, amount)
        room[half] += amount
        room[half ^ 1] -= amount
    return True


@inlined
def is_overloaded(flow: Circulation, node: int) -> bool:
    """After a failed `mend`: whether a node is in the set that no room leads out of."""
    backward = flow.tally[STUCK]
    return (flow.found[backward, node] == flow.tally[STAMP]) != (backward == 1)


@inlined
def _meeting_node(flow: Circulation, start: int, end: int) -> int:
    """Search breadth first from both ends, always on the smaller front. Return -1 if one dies out.

    `via[d, v]` is the half-arc by which direction d stepped to v, and -1 at its own end.
    """
    graph, found, via, queue = flow.graph, flow.found, flow.via, flow.queue
    stamp = flow.tally[STAMP] = flow.tally[STAMP] + 1
    found[0, start], via[0, start], queue[0, 0] = stamp, -1, start
    found[1, end], via[1, end], queue[1, 0] = stamp, -1, end
    side, done, size, other_done, other_size = 0, 0, 1, 0, 1
    while done < size:
        if size - done > other_size - other_done:
            side, done, size, other_done, other_size = 1 - side, other_done, other_size, done, size
        node = queue[side, done]
        done += 1
        flow.tally[VISITS] += graph.first[node + 1] - graph.first[node]
        for place in range(graph.first[node], graph.first[node + 1]):
            half = graph.leaving[place]
            other = graph.head[half]
            if flow.room[half ^ side] > 0 and found[side, other] != stamp:
                found[side, other], via[side, other], queue[side, size] = stamp, half, other
                size += 1
                if found[1 - side, other] == stamp:
                    return other
    flow.tally[STUCK] = side
    return -1


@inlined
def _bottleneck(flow: Circulation, side: int, node: int, amount: int) -> int:
    while flow.via[side, node] >= 0:
        half = flow.via[side, node]
        amount, node = min(amount, flow.room[half ^ side]), flow.graph.head[half ^ 1]
    return amount


@inlined
def _send(flow: Circulation, side: int, node: int, amount: int) -> None:
    while flow.via[side, node] >= 0:
        half = flow.via[side, node]
        flow.room[half ^ side] -= amount
        flow.room[half ^ side ^ 1] += amount
        node = flow.graph.head[half ^ 1]
