"""The typical flow: random paths with room are filled, one after another, until none is left.

A *start* is the first two arcs of a path. One is drawn uniformly, and the path goes on from there
as a depth-first search in random order. In the network of a bipartite graph the starts are the
edges, so this is the same as taking the edges in a uniformly random order.

A *detour* is an arc that lies on a cycle and leads no nearer to the goal. The search tries a node's
detours last, for otherwise a path would wander through most of a network that has cycles.

An amount is kept in *limbs* of 62 bits, the highest first, so that capacities of any width are
exact in compiled code. Arc i has the limbs `room[i * width : (i + 1) * width]`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.bits import random_below
from mmtool.runtime.compiler.jit import (
    INTERPRETED_EDGES,
    as_lists,
    inlined,
    is_loaded,
    lean,
    sized,
)
from mmtool.runtime.shortage import require_room
from reductions.memory import MEGABYTE
from reductions.problems.network import Network
from reductions.problems.walks import without_idle_nodes

_LIMB_BITS = 62
# The address space for importing scipy, which would end the process if that were lacking.
_SCIPY_BYTES = 200 * MEGABYTE


class Trip(NamedTuple):
    """The network, arranged for finding paths from one terminal, the *origin*, to the *goal*.

    `ways` lists the arcs by *groups*, and group g is `ways[first[g]:first[g + 1]]`. Group 2v + 1
    has the detours out of node v, and group 2v has the other arcs out of v. `entry[v]` is the arc
    from the origin to v, or -1. `starts` has the second arc of each start.
    """

    tail: np.ndarray
    head: np.ndarray
    first: np.ndarray
    ways: np.ndarray
    entry: np.ndarray
    starts: np.ndarray


class Traffic(NamedTuple):
    """The state of one sample.

    `room` is each arc's unused capacity, and `has_room` marks the arcs where that is not 0. A node
    *is dead* if it is known to have no way to the goal.

    `ways[first[g]:end[g]]` are the arcs of group g that may still lead to the goal. The current
    search has tried those before `cursor[g]`. `cursor[2 * v]` is -1 if the search has not visited
    node v. The search lists its nodes in `visited`, and keeps the arcs of its path in `path`.
    """

    room: np.ndarray
    has_room: np.ndarray
    is_dead: np.ndarray
    starts: np.ndarray
    ways: np.ndarray
    end: np.ndarray
    cursor: np.ndarray
    visited: np.ndarray
    path: np.ndarray
    amount: np.ndarray
    random: np.ndarray


class RandomFlows:
    """Draws random flows, after joining the network's parallel arcs and dropping its loops.

    The paths from the source to the sink are filled first, which gives a blocking u-flow. With
    `returning`, the paths from the sink to the source are filled next. Only cycles are then missing
    from a maximal flow. They cannot change its value, so they are left out.
    """

    def __init__(self, network: Network, returning: bool) -> None:
        is_kept = network.is_open & (network.arcs[:, 0] != network.arcs[:, 1])
        nodes, ends = without_idle_nodes(network.arcs[is_kept], network.source, network.sink)
        keys, joined = np.unique(ends[:, 0] * len(nodes) + ends[:, 1], return_inverse=True)
        self.node_count, (self.tail, self.head) = len(nodes), np.divmod(keys, len(nodes))
        self.capacity = np.zeros(len(keys), dtype=network.capacities.units.dtype)
        np.add.at(self.capacity, joined, network.capacities.units[is_kept])
        self.source, self.sink = np.searchsorted(nodes, [network.source, network.sink]).tolist()
        self._terminals = [(self.source, self.sink), (self.sink, self.source)][: 1 + returning]
        widest = int(self.capacity.max(initial=1)).bit_length()
        self._shifts = range(0, widest, _LIMB_BITS)[::-1]

    def rooms(self, samples: int, seed: int, halt: np.ndarray) -> Iterator[np.ndarray]:
        """Yield the room that each sample leaves, as a row of limbs for each arc."""
        large = samples * len(self.capacity) > 25 * INTERPRETED_EDGES or is_loaded(fill_paths)
        form = (lambda arrays: arrays) if large else as_lists
        fill, rng = sized(fill_paths, large), np.random.default_rng(seed)
        limbs = self._limbs()
        trips = [
            (form(self._trip(*ends)), *ends) for ends in self._terminals if ends[0] in self.tail
        ]
        for _ in range(samples):
            traffic = form(self._new_traffic(limbs, rng))
            if not all(fill(trip, traffic, origin, goal, halt) for trip, origin, goal in trips):
                return
            yield np.asarray(traffic.room, dtype=np.int64).reshape(limbs.shape)

    def values(self, samples: int, seed: int, halt: np.ndarray) -> Iterator[int]:
        """Yield the value of each sample, in units of the capacities."""
        leaving, entering = (np.flatnonzero(ends == self.source) for ends in (self.tail, self.head))
        when_full = int(self.capacity[leaving].sum() - self.capacity[entering].sum())
        for room in self.rooms(samples, seed, halt):
            yield when_full - self.total(room[leaving]) + self.total(room[entering])

    def total(self, limbs: np.ndarray) -> int:
        """Add up rows of limbs."""
        columns = zip(limbs.T.tolist(), self._shifts, strict=True)
        return sum(sum(column) << shift for column, shift in columns)

    def _limbs(self) -> np.ndarray:
        """Return the room at the start. An arc that is a whole path is full in every sample."""
        room = self.capacity.copy()
        for origin, goal in self._terminals:
            room[(self.tail == origin) & (self.head == goal)] = 0
        limbs = [(room >> shift) & (2**_LIMB_BITS - 1) for shift in self._shifts]
        return np.stack(limbs, axis=1).astype(np.int64)

    def _trip(self, origin: int, goal: int) -> Trip:
        tail, head = self.tail, self.head
        groups = 2 * tail + self._is_detour(origin, goal)
        ways = np.argsort(groups, kind="stable")
        first = np.searchsorted(groups[ways], np.arange(2 * self.node_count + 1))
        entry = np.full(self.node_count, -1)
        entry[head[tail == origin]] = np.flatnonzero(tail == origin)
        entry[goal] = -1
        return Trip(tail, head, first, ways, entry, np.flatnonzero(entry[tail] >= 0))

    def _is_detour(self, origin: int, goal: int) -> np.ndarray:
        require_room(_SCIPY_BYTES, "to draw random flows")
        from scipy.sparse import csgraph, csr_array

        tail, head = self.tail, self.head
        is_used = (head != origin) & (tail != goal)
        ends = head[is_used].astype(np.int32), tail[is_used].astype(np.int32)
        backward = csr_array((np.ones(len(ends[0])), ends), shape=(self.node_count,) * 2)
        distance = csgraph.dijkstra(backward, indices=goal, unweighted=True)
        part = csgraph.connected_components(backward, connection="strong")[1]
        return (part[tail] == part[head]) & (distance[head] >= distance[tail])

    def _new_traffic(self, limbs: np.ndarray, rng: np.random.Generator) -> Traffic:
        (arc_count, width), node_count = limbs.shape, self.node_count
        has_room, is_dead = np.bitwise_or.reduce(limbs, axis=1) > 0, np.zeros(node_count, bool)
        sizes = (arc_count, arc_count, 2 * node_count, 2 * node_count, node_count, node_count + 1)
        starts, ways, end, cursor, visited, path = (np.full(size, -1) for size in sizes)
        amount, random = np.zeros(width, dtype=np.int64), rng.integers(2**62, size=1)
        return Traffic(
            limbs.flatten(),
            has_room,
            is_dead,
            starts,
            ways,
            end,
            cursor,
            visited,
            path,
            amount,
            random,
        )


@lean
def fill_paths(trip: Trip, traffic: Traffic, origin: int, goal: int, halt: np.ndarray) -> bool:
    """Fill random paths from `origin` to `goal`. Return False if `halt` came before the last.

    Room only shrinks, so a start that has failed once is never drawn again.
    """
    _begin(trip, traffic, origin)
    count, has_room, path, starts = len(trip.starts), traffic.has_room, traffic.path, traffic.starts
    while count and not halt[0]:
        place = random_below(traffic.random, count)
        second = starts[place]
        opening, length = trip.entry[trip.tail[second]], 0
        if has_room[second] and has_room[opening] and not traffic.is_dead[trip.head[second]]:
            path[1] = second
            length = _search(trip, traffic, goal)
        if length:
            # If the path comes back to the node after the origin, that loop is left out.
            low = 0
            for step in range(2, length):
                if trip.tail[path[step]] == trip.tail[second]:
                    low = step - 1
            path[low] = opening
            _fill(traffic, low, length)
        else:
            count -= 1
            starts[place] = starts[count]
    return count == 0


@inlined
def _begin(trip: Trip, traffic: Traffic, origin: int) -> None:
    """Put every start and every way back in play. No path may come back to the origin."""
    for node in range(len(trip.entry)):
        traffic.is_dead[node] = node == origin
    for group in range(len(traffic.end)):
        traffic.end[group] = trip.first[group + 1]
    for place in range(len(trip.ways)):
        traffic.ways[place] = trip.ways[place]
    for place in range(len(trip.starts)):
        traffic.starts[place] = trip.starts[place]


@inlined
def _search(trip: Trip, traffic: Traffic, goal: int) -> int:
    """Extend `path[:2]` at random to the goal, and return its length, or 0 if there is no way.

    The search enters no node twice, and steps back from one that has no arc left to try. If it
    fails, then all the nodes that it has seen are dead.
    """
    path, ways, end, cursor = traffic.path, traffic.ways, traffic.end, traffic.cursor
    length, seen, first = 2, 0, trip.first
    while length > 1 and trip.head[path[length - 1]] != goal:
        node = trip.head[path[length - 1]]
        direct, detours = 2 * node, 2 * node + 1
        if cursor[direct] < 0:
            cursor[direct], cursor[detours] = first[direct], first[detours]
            traffic.visited[seen] = node
            seen += 1
        group = direct if cursor[direct] < end[direct] else detours
        if cursor[group] == end[group]:
            traffic.is_dead[node] = end[direct] == first[direct] and end[detours] == first[detours]
            length -= 1
            continue
        place = cursor[group] + random_below(traffic.random, end[group] - cursor[group])
        arc = ways[place]
        if not traffic.has_room[arc] or traffic.is_dead[trip.head[arc]]:
            end[group] -= 1
            ways[place], ways[end[group]] = ways[end[group]], arc
        elif cursor[2 * trip.head[arc]] >= 0:
            ways[place], ways[cursor[group]] = ways[cursor[group]], arc
            cursor[group] += 1
        else:
            path[length] = arc
            length += 1
    for place in range(seen):
        node = traffic.visited[place]
        cursor[2 * node] = -1
        if length == 1:
            traffic.is_dead[node] = True
    return length if length > 1 else 0


@inlined
def _fill(traffic: Traffic, low: int, high: int) -> None:
    """Send as much as fits along `path[low:high]`."""
    room, amount, width = traffic.room, traffic.amount, len(traffic.amount)
    for step in range(low, high):
        base, limb = traffic.path[step] * width, 0
        while limb < width - 1 and room[base + limb] == amount[limb]:
            limb += 1
        if step == low or room[base + limb] < amount[limb]:
            for limb in range(width):
                amount[limb] = room[base + limb]
    for step in range(low, high):
        arc, borrowed, rest = traffic.path[step], 0, 0
        for limb in range(width - 1, -1, -1):
            difference = room[arc * width + limb] - amount[limb] - borrowed
            borrowed = int(difference < 0)
            room[arc * width + limb] = difference + (borrowed << _LIMB_BITS)
            rest |= room[arc * width + limb]
        traffic.has_room[arc] = rest != 0
