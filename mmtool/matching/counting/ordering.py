"""An order of the vertices that keeps the frontier small.

The frontier is the set of undecided vertices with a decided neighbour. Sets are bits of integers.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator

from mmtool.matching.counting import Tick, tuning
from mmtool.matching.counting.frontier import MAX_WIDTH
from reductions.problems.graph import Graph

# For each vertex, its neighbours and the edges to them.
Neighbours = list[dict[int, int]]


def components(graph: Graph) -> Iterator[Neighbours]:
    """Yield each component with an edge. Its vertices are renumbered, and its edges are not."""
    near: Neighbours = [{} for _ in range(graph.node_count)]
    for edge, (u, v) in enumerate(graph.edges.tolist()):
        near[u][v] = near[v][u] = edge
    seen = set[int]()
    for root in range(len(near)):
        if near[root] and root not in seen:
            place = {v: number for number, v in enumerate(sorted(_depth_first(near, root)))}
            seen.update(place)
            yield [{place[u]: edge for u, edge in near[v].items()} for v in place]


def narrow_order(near: Neighbours, tick: Tick) -> list[int] | None:
    """Return the best order found for a connected graph, or None if each is too wide."""
    orders = [list(range(len(near))), _heavy_first(near)]
    cost, best = min((_cost(near, order), order) for order in orders)
    beam = 1
    # Sets of many vertices take longer to work on.
    trials = 10 * len(near) * (1 + len(near) // 1000)
    while beam <= tuning.WIDEST_BEAM and cost > beam * trials * tuning.STATES_PER_TRIAL:
        if found := _beam_search(near, beam, tick):
            cost, best = min((cost, best), *((_cost(near, o), o) for o in (found, found[::-1])))
        if cost > tuning.HOPELESS_STATES and beam >= tuning.HOPELESS_BEAM:
            break
        beam *= 4
    return best if cost < math.inf else None


def members(bits: int) -> Iterator[int]:
    """Yield the vertices of a set."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _cost(near: Neighbours, order: list[int]) -> float:
    """Bound the number of states in all."""
    decided, frontier, cost = set[int](), set[int](), 0
    for vertex in order:
        decided.add(vertex)
        frontier.discard(vertex)
        frontier.update(u for u in near[vertex] if u not in decided)
        if len(frontier) > MAX_WIDTH:
            return math.inf
        cost += 3 ** len(frontier)
    return cost


def _depth_first(near: Neighbours, root: int) -> dict[int, int]:
    """Return the parent of each vertex reached, in the order of their visits."""
    parents, stack = dict[int, int](), [(root, -1)]
    while stack:
        vertex, parent = stack.pop()
        if vertex not in parents:
            parents[vertex] = parent
            stack += [(u, vertex) for u in near[vertex] if u not in parents]
    return parents


def _heavy_first(near: Neighbours) -> list[int]:
    """Children before parents, the largest subtree first: a tree's frontier is logarithmic."""
    parents, sizes = _depth_first(near, 0), [1] * len(near)
    for vertex in list(parents)[:0:-1]:
        sizes[parents[vertex]] += sizes[vertex]
    order, stack = [], [0]
    while stack:
        order.append(vertex := stack.pop())
        stack += sorted((u for u in near[vertex] if parents[u] == vertex), key=lambda u: -sizes[u])
    return order[::-1]


def _beam_search(near: Neighbours, width: int, tick: Tick) -> list[int] | None:
    """Extend the `width` beginnings with the smallest frontiers by one vertex at a time."""
    masks = [sum(1 << u for u in own) for own in near]
    # The size of the frontier, the cost so far, the decided vertices, and the frontier.
    beam, last = [(0, 0, 0, 0)], list[dict[int, int]]()
    for _ in near:
        tick("ordering the vertices")
        reached: dict[int, tuple[int, int, int, int]] = {}
        came_by = {}
        for _, cost, decided, frontier in beam:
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
