"""This separator finds complete bipartite subgraphs whose rows a fractional solution violates.

Let each of k free vertices A be joined to each of k free vertices B. One of the two sides is then
covered, and the other has an end of every matching edge between them. That gives the row
y(A) + y(B) - x(A, B) >= k. For k = 2 it is that of a square, which has a separator of its own.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.cuts.finder import LEAST_VIOLATION, Request, Separator
from mmtool.cutting.program import STATED, Rows
from mmtool.cutting.sparse import Sparse, sparse
from mmtool.matching.core.adjacency import Adjacency, find_place
from mmtool.matching.core.component import Component
from mmtool.matching.model.cliques import appeal_of
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean

# A side has at most this many vertices, since the row grows with the square of that.
LARGEST_SIDE = 16


class Growth(NamedTuple):
    """A biclique that is being grown. Its `members` alternate between the sides 0 and 1.

    A vertex v is adjacent to `joined[side, v]` members of the other side, and the x of its edges to
    them add up to `towards[side, v]`. Both are 0 between uses. `exposure` is 1 - y, and `appeal` is
    that with some noise.
    """

    graph: Adjacency
    x: np.ndarray
    exposure: np.ndarray
    appeal: np.ndarray
    members: np.ndarray
    joined: np.ndarray
    towards: np.ndarray


def bicliques(component: Component, graph: Adjacency) -> Separator:
    """Return the separator, which searches the `graph` of the required edges.

    Its cuts are `STATED`, and list their members as premises.
    """
    n, m, required = component.vertex_count, component.edge_count, component.required
    ends, failures = component.edges[required], 0

    def find(request: Request) -> tuple[Rows, int]:
        """Grow bicliques from seed edges.

        Most graphs have no biclique, so each failure in a row halves the number of seeds.
        """
        nonlocal failures
        x, exposure, random = request.point[required], 1 - request.point[m:], request.random
        appeal = appeal_of(exposure, random)
        members, joined = np.empty(2 * LARGEST_SIDE, np.int64), np.zeros((2, n), np.int64)
        growth = Growth(graph, x, exposure, appeal, members, joined, np.zeros((2, n)))
        is_tight = x + exposure[ends].sum(axis=1) > 0.75
        is_open = np.minimum(exposure[ends], 1 - exposure[ends]).max(axis=1) > LEAST_VIOLATION
        most = 8 + (8 * request.most >> failures)
        seeds = ends[random.permutation(np.flatnonzero(is_tight & is_open))[:most]]
        found = np.full((len(seeds), 2 * LARGEST_SIDE), -1)
        steps = compiled(_grow_all)(growth, seeds, found, request.steps)
        sides = (found >= 0).sum(axis=1) // 2
        sides, members = sides[sides > 0], found[found >= 0]
        failures = 0 if len(sides) else failures + 1
        premises = sparse(2 * sides, members, np.ones_like(members))
        columns = np.empty(int((sides * (sides + 2)).sum()), dtype=np.int64)
        compiled(_list_columns)(graph, required, m, premises, columns)
        matrix = sparse(sides * (sides + 2), columns, np.where(columns < m, -1, 1))
        return Rows(matrix, sides, premises, np.full(len(sides), STATED)), steps + 10 * len(columns)

    return Separator(find)


@lean
def _grow_all(growth: Growth, seeds: np.ndarray, found: np.ndarray, budget: int) -> int:
    """Grow from each seed edge, and store the most violated of the bicliques on the way."""
    graph, members, steps = growth.graph, growth.members, 0
    for number in range(len(seeds)):
        if steps > budget:
            break
        size, kept, violation, most = 0, 0, 0.0, LEAST_VIOLATION
        while size < len(members):
            vertex = widen(seeds[number, size]) if size < 2 else _best_candidate(growth, size)
            if vertex < 0:
                break
            violation += growth.exposure[vertex] + growth.towards[size % 2, vertex] - 0.5
            members[size] = vertex
            _count_member(growth, size, 1)
            size, steps = size + 1, steps + 4 * (graph.first[vertex + 1] - graph.first[vertex])
            if size % 2 == 0 and size > 4 and violation > most:
                kept, most = size, violation
        for place in range(size):
            _count_member(growth, place, -1)
            found[number, place] = members[place] if place < kept else -1
    return steps


@inlined
def _best_candidate(growth: Growth, size: int) -> int:
    """Return the vertex that fits the next side and adds most to the violation, or -1."""
    graph, side, best, most = growth.graph, size % 2, -1, -1.0
    latest = growth.members[size - 1]
    for place in range(graph.first[latest], graph.first[latest + 1]):
        vertex = widen(graph.neighbour[place])
        gain = growth.appeal[vertex] + growth.towards[side, vertex]
        if growth.joined[side, vertex] == (size + 1) // 2 and gain > most:
            best, most = vertex, gain
    return best


@inlined
def _count_member(growth: Growth, index: int, sign: int) -> None:
    """Count a member in or out. While it is in, its own count is too large for it to join again."""
    graph, vertex, side = growth.graph, growth.members[index], index % 2
    growth.joined[side, vertex] += sign * len(growth.members)
    for place in range(graph.first[vertex], graph.first[vertex + 1]):
        growth.joined[1 - side, graph.neighbour[place]] += sign
        growth.towards[1 - side, graph.neighbour[place]] += sign * growth.x[graph.edge[place]]


@lean
def _list_columns(
    graph: Adjacency, required: np.ndarray, m: int, members: Sparse, columns: np.ndarray
) -> None:
    """List the vertices and the edges of each biclique in turn."""
    count = 0
    for cut in range(len(members.first) - 1):
        start, end = members.first[cut], members.first[cut + 1]
        for one in range(start, end):
            u = members.column[one]
            columns[count], count = m + u, count + 1
            for other in range(one + 1, end, 2):
                low, high = widen(graph.first[u]), widen(graph.first[u + 1])
                place = find_place(graph.neighbour, low, high, widen(members.column[other]))
                columns[count], count = required[graph.edge[place]], count + 1
