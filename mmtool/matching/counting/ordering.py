"""An order of the vertices that keeps the frontier small.

The frontier is the set of undecided vertices with a decided neighbour. Sets are bits of integers.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.core.adjacency import components as labelled_components
from mmtool.matching.core.bitsets import members
from mmtool.matching.counting import Tick, TooWideError, ticking
from mmtool.matching.counting.frontier import MAX_WIDTH
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES
from mmtool.runtime.work import tuned
from reductions.problems.graph import Graph
from reductions.sorting import stable_order

# Trying one vertex in the search for an order costs as much as this many states of the tables. Less
# searches for longer, and so gets smaller tables.
STATES_PER_TRIAL = tuned(400)
# The beam grows fourfold, up to this width, while the tables would take longer than its search.
WIDEST_BEAM = 1024
# If a beam this wide leaves so many states, a wider one will not bring the tables within reach.
HOPELESS_BEAM, HOPELESS_STATES = 16, 10**11
# A component with its order and its steps takes about this much memory, and may take at most that.
BYTES_PER_VERTEX, BYTES_PER_EDGE, COMPONENT_MEMORY = 700, 300, 2_000_000_000
# A beam search may take so many bytes.
ORDERING_MEMORY = 1_000_000_000

# For each vertex, its neighbours and the edges to them.
Neighbours = list[dict[int, int]]
_SPLITTING, _ORDERING = "splitting the graph", "ordering the vertices"


def components(graph: Graph, tick: Tick) -> Iterator[Neighbours]:
    """Yield each component with an edge. Its vertices are renumbered, and its edges are not.

    Only one component at a time is held in this form, which takes much memory.
    """
    arrays = adjacency(graph.node_count, graph.edges)
    tick(_SPLITTING)
    large = graph.edge_count > 25 * INTERPRETED_EDGES
    label = labelled_components(arrays, np.diff(arrays.first) > 0, large)[0]
    tick(_SPLITTING)
    vertices = stable_order(label + 1)[np.count_nonzero(label < 0) :]
    starts = np.flatnonzero(np.diff(label[vertices], prepend=-1, append=-1))
    place = np.zeros(graph.node_count, dtype=np.int64)
    place[vertices] = np.arange(len(vertices)) - np.repeat(starts[:-1], np.diff(starts))
    for start, end in itertools.pairwise(starts.tolist()):
        own = vertices[start:end]
        spans = zip(arrays.first[own].tolist(), arrays.first[own + 1].tolist(), strict=True)
        _require_room(len(own), int((arrays.first[own + 1] - arrays.first[own]).sum()) // 2)
        yield [
            dict(zip(place[arrays.neighbour[a:b]].tolist(), arrays.edge[a:b].tolist(), strict=True))
            for a, b in ticking(spans, tick, _SPLITTING)
        ]


def _require_room(vertex_count: int, edge_count: int) -> None:
    size = BYTES_PER_VERTEX * vertex_count + BYTES_PER_EDGE * edge_count
    if size > COMPONENT_MEMORY:
        raise TooWideError(f"a component of {edge_count:,} edges does not fit in the memory")


def narrow_order(near: Neighbours, tick: Tick) -> list[int] | None:
    """Return the best order found for a connected graph, or None if each is too wide."""
    orders = [list(range(len(near))), _heavy_first(near, tick)]
    cost, best = min((_cost(near, order, tick), order) for order in orders)
    beam = 1
    # Sets of many vertices take longer to work on.
    trials = 10 * len(near) * (1 + len(near) // 1000)
    while beam <= WIDEST_BEAM and cost > beam * trials * STATES_PER_TRIAL:
        # The search keeps a set of all the vertices for each vertex, several times over.
        if (beam + 4) * len(near) ** 2 // 7 > ORDERING_MEMORY:
            break
        if found := _beam_search(near, beam, tick):
            both_ways = [(_cost(near, order, tick), order) for order in (found, found[::-1])]
            cost, best = min((cost, best), *both_ways)
        if cost > HOPELESS_STATES and beam >= HOPELESS_BEAM:
            break
        beam *= 4
    return best if cost < math.inf else None


def masks_of(near: Neighbours, tick: Tick) -> list[int]:
    """Return the set of the neighbours of each vertex."""
    return [sum(1 << u for u in own) for own in ticking(near, tick, _ORDERING)]


def _cost(near: Neighbours, order: list[int], tick: Tick) -> float:
    """Return an upper bound on the states of all steps, or infinity if the order is too wide."""
    decided, frontier, cost = set[int](), set[int](), 0
    for vertex in ticking(order, tick, _ORDERING):
        decided.add(vertex)
        frontier.discard(vertex)
        frontier.update(u for u in near[vertex] if u not in decided)
        if len(frontier) > MAX_WIDTH:
            return math.inf
        cost += 3 ** len(frontier)
    return cost


def _depth_first(near: Neighbours, tick: Tick) -> dict[int, int]:
    """Return the parent of each vertex, in the order of their visits from vertex 0."""
    parents, stack = dict[int, int](), [(0, -1)]
    while stack:
        tick(_ORDERING)
        vertex, parent = stack.pop()
        if vertex not in parents:
            parents[vertex] = parent
            stack += [(u, vertex) for u in near[vertex] if u not in parents]
    return parents


def _heavy_first(near: Neighbours, tick: Tick) -> list[int]:
    """Order a depth-first tree with children before parents, and the largest subtree first.

    If the graph is a tree, this keeps the size of the frontier logarithmic.
    """
    parents, sizes = _depth_first(near, tick), [1] * len(near)
    for vertex in list(parents)[:0:-1]:
        sizes[parents[vertex]] += sizes[vertex]
    order, stack = [], [0]
    while stack:
        tick(_ORDERING)
        order.append(vertex := stack.pop())
        stack += sorted((u for u in near[vertex] if parents[u] == vertex), key=lambda u: -sizes[u])
    return order[::-1]


def _beam_search(near: Neighbours, width: int, tick: Tick) -> list[int] | None:
    """Extend the `width` beginnings with the smallest frontiers by one vertex at a time."""
    masks = masks_of(near, tick)
    # The size of the frontier, the cost so far, the decided vertices, and the frontier.
    beam, last = [(0, 0, 0, 0)], list[dict[int, int]]()
    for _ in near:
        reached: dict[int, tuple[int, int, int, int]] = {}
        came_by = {}
        for _, cost, decided, frontier in beam:
            tick(_ORDERING)
            around = frontier
            for vertex in members(frontier):
                around |= masks[vertex]
            for vertex in members(around & ~decided) if decided else range(len(near)):
                after = decided | 1 << vertex
                front = (frontier | masks[vertex]) & ~after
                size = front.bit_count()
                entry = size, cost + 3 ** min(size, MAX_WIDTH), after, front
                if size <= MAX_WIDTH and (after not in reached or entry < reached[after]):
                    reached[after], came_by[after] = entry, vertex
        if not reached:
            return None
        beam = heapq.nsmallest(width, reached.values())
        last.append({entry[2]: came_by[entry[2]] for entry in beam})
    order, decided = [], beam[0][2]
    for came_by in reversed(last):
        order.append(came_by[decided])
        decided ^= 1 << order[-1]
    return order[::-1]
