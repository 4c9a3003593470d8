"""The typical flow: random paths with room are filled, one after another, until none is left.

A *start* is the first two arcs of a path. One is drawn uniformly, and the path goes on from there
as a depth-first search in random order. In the network of a bipartite graph the starts are the
edges, so this is the same as taking the edges in a uniformly random order.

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
from reductions.problems.network import Network
from reductions.problems.walks import without_idle_nodes

_LIMB_BITS = 62


class Arcs(NamedTuple):
    """The arcs are sorted by their tails, and those out of node v are `first[v]:first[v + 1]`."""

    first: np.ndarray
    tail: np.ndarray
    head: np.ndarray


class Traffic(NamedTuple):
    """This is the state of one sample: the `room` of each arc, and whether it has any.

    `ways[first[v]:end[v]]` are the arcs out of v that may still lead to the goal, and v is *dead*
    once there are none. A search has tried those before `cursor[v]`, which is -1 where it has not
    been. It lists its nodes in `visited`, and keeps its arcs in `path`.
    """

    room: np.ndarray
    has_room: np.ndarray
    ways: np.ndarray
    end: np.ndarray
    cursor: np.ndarray
    visited: np.ndarray
    path: np.ndarray
    amount: np.ndarray
    random: np.ndarray


class RandomFlows:
    """This draws flows on a network whose parallel arcs are joined and whose loops are dropped.

    The paths from the source to the sink are filled first, which gives a blocking u-flow. With
    `returning`, the paths from the sink to the source follow. A maximal flow then lacks only
    cycles, which cannot change its value, and so they are left out.
    """

    def __init__(self, network: Network, returning: bool) -> None:
        is_kept = network.is_open & (network.arcs[:, 0] != network.arcs[:, 1])
        nodes, ends = without_idle_nodes(network.arcs[is_kept], network.source, network.sink)
        keys, joined = np.unique(ends[:, 0] * len(nodes) + ends[:, 1], return_inverse=True)
        tail, head = np.divmod(keys, len(nodes))
        self.arcs = Arcs(np.searchsorted(tail, np.arange(len(nodes) + 1)), tail, head)
        self.capacity = np.zeros(len(keys), dtype=network.capacities.units.dtype)
        np.add.at(self.capacity, joined, network.capacities.units[is_kept])
        self.source, self.sink = np.searchsorted(nodes, [network.source, network.sink]).tolist()
        self._trips = [(self.source, self.sink), (self.sink, self.source)][: 1 + returning]
        widest = int(self.capacity.max(initial=1)).bit_length()
        self._shifts = range(0, widest, _LIMB_BITS)[::-1]

    def rooms(self, samples: int, seed: int, halt: np.ndarray) -> Iterator[np.ndarray]:
        """Yield the room that each sample leaves, as a row of limbs for each arc."""
        large = samples * len(self.capacity) > 25 * INTERPRETED_EDGES or is_loaded(fill_paths)
        form = (lambda arrays: arrays) if large else as_lists
        fill, rng = sized(fill_paths, large), np.random.default_rng(seed)
        arcs, limbs = form(self.arcs), self._limbs()
        trips = [(origin, goal, *self._starts(origin)) for origin, goal in self._trips]
        for _ in range(samples):
            traffic = form(self._new_traffic(limbs, rng))
            for origin, goal, entry, starts in trips:
                if len(starts) and not fill(
                    arcs, traffic, origin, goal, form(entry), form(starts.copy()), halt
                ):
                    return
            yield np.asarray(traffic.room, dtype=np.int64).reshape(limbs.shape)

    def values(self, samples: int, seed: int, halt: np.ndarray) -> Iterator[int]:
        """Yield the value of each sample, in units of the capacities."""
        leaving, entering = (np.flatnonzero(ends == self.source) for ends in self.arcs[1:])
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
        for origin, goal in self._trips:
            room[(self.arcs.tail == origin) & (self.arcs.head == goal)] = 0
        limbs = [(room >> shift) & (2**_LIMB_BITS - 1) for shift in self._shifts]
        return np.stack(limbs, axis=1).astype(np.int64)

    def _starts(self, origin: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the arc from `origin` to each node, or -1, and the second arcs of the starts."""
        first, tail, head = self.arcs
        entry = np.full(len(first) - 1, -1)
        entry[head[tail == origin]] = np.flatnonzero(tail == origin)
        entry[[self.source, self.sink]] = -1
        return entry, np.flatnonzero(entry[tail] >= 0)

    def _new_traffic(self, limbs: np.ndarray, rng: np.random.Generator) -> Traffic:
        end, cursor, visited, path = np.full((4, len(self.arcs.first) + 1), -1)
        ways, amount = np.arange(len(limbs)), np.zeros(limbs.shape[1], dtype=np.int64)
        has_room, random = np.bitwise_or.reduce(limbs, axis=1) > 0, rng.integers(2**62, size=1)
        return Traffic(limbs.flatten(), has_room, ways, end, cursor, visited, path, amount, random)


@lean
def fill_paths(
    arcs: Arcs,
    traffic: Traffic,
    origin: int,
    goal: int,
    entry: np.ndarray,
    starts: np.ndarray,
    halt: np.ndarray,
) -> bool:
    """Fill random paths from `origin` to `goal`. Return False if `halt` came before the last.

    Room only shrinks, so a start that has failed once is never drawn again.
    """
    for node in range(len(entry)):
        traffic.end[node] = arcs.first[node if node == origin else node + 1]
    count, has_room, path = len(starts), traffic.has_room, traffic.path
    while count and not halt[0]:
        place = random_below(traffic.random, count)
        second = starts[place]
        opening, length = entry[arcs.tail[second]], 0
        if has_room[second] and has_room[opening]:
            path[1] = second
            length = _search(arcs, traffic, goal)
        if length:
            # If the path comes back to the node after the origin, that loop is left out.
            low = 0
            for step in range(2, length):
                if arcs.tail[path[step]] == arcs.tail[second]:
                    low = step - 1
            path[low] = opening
            _fill(traffic, low, length)
        else:
            count -= 1
            starts[place] = starts[count]
    return count == 0


@inlined
def _search(arcs: Arcs, traffic: Traffic, goal: int) -> int:
    """Extend `path[:2]` at random to the goal, and return its length, or 0 if there is no way.

    The search enters no node twice, and steps back from one that has no arc left to try. If it
    fails, then all the nodes that it has seen are dead.
    """
    path, ways, end, cursor = traffic.path, traffic.ways, traffic.end, traffic.cursor
    length, seen = 2, 0
    while length > 1 and arcs.head[path[length - 1]] != goal:
        node = arcs.head[path[length - 1]]
        if cursor[node] < 0:
            cursor[node], traffic.visited[seen] = arcs.first[node], node
            seen += 1
        if cursor[node] == end[node]:
            length -= 1
            continue
        place = cursor[node] + random_below(traffic.random, end[node] - cursor[node])
        arc = ways[place]
        other = arcs.head[arc]
        if not traffic.has_room[arc] or (other != goal and end[other] == arcs.first[other]):
            end[node] -= 1
            ways[place], ways[end[node]] = ways[end[node]], arc
        elif cursor[other] >= 0:
            ways[place], ways[cursor[node]] = ways[cursor[node]], arc
            cursor[node] += 1
        else:
            path[length] = arc
            length += 1
    for place in range(seen):
        node = traffic.visited[place]
        cursor[node] = -1
        if length == 1:
            end[node] = arcs.first[node]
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
