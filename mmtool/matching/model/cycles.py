"""This separator finds short cycles C of free vertices whose rows are violated.

- Half the sum of the rows of its edges gives y(C) >= |C| / 2, rounded up.
- A third of the sum of the rows of its edges and vertices gives y(C) - x(C) >= |C| / 3, rounded up.
  This says that an edge dominates at most three edges of the cycle.

A cut is violated only if rounding up gains more than the sum loses. It loses the slack of its rows,
and the x of the edges that rounding drops. The loss only grows along a path, so the search abandons
a path once its loss is too large.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.branching import WHOLE
from mmtool.cutting.cuts.finder import LEAST_VIOLATION, Request, Separator
from mmtool.cutting.cuts.sums import STEPS, Sums, add_term, best_cuts, close_sum, new_sums
from mmtool.cutting.program import Rows
from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.runtime.work import tuned

# A cycle has at most this many vertices. More finds further cuts, and misses some short ones.
LONGEST_CYCLE = tuned(10)


class Path(NamedTuple):
    """Step d reaches `vertex[d]` by `edge[d]`, and will go on from the adjacency place `place[d]`.

    `halves` and `thirds` are what the two kinds of row have lost so far.
    """

    vertex: np.ndarray
    edge: np.ndarray
    place: np.ndarray
    halves: np.ndarray
    thirds: np.ndarray
    holds: np.ndarray


def short_cycles(component: Component, graph: Adjacency) -> Separator:
    """Search the `graph` of the required edges. A cycle is found from its vertex of least rank."""

    def find(request: Request) -> tuple[Rows, int]:
        x, y = request.point[component.required], request.point[component.edge_count :]
        # The steps suffice for all short cycles but only some long ones, so both get turns.
        longest = LONGEST_CYCLE - 3 * int(request.random.integers(2))
        vertex, edge, place = np.zeros((3, longest), dtype=np.int64)
        halves, thirds = np.zeros((2, longest))
        path = Path(vertex, edge, place, halves, thirds, np.zeros(len(y), np.bool_))
        roots, sums = np.flatnonzero(np.minimum(y, 1 - y) >= WHOLE), new_sums(request)
        rank, steps = request.random.permutation(len(y)), request.steps // max(len(roots), 1)
        compiled(_search)(graph, x, y, rank, roots, path, sums, steps)
        return best_cuts(request, sums)

    return Separator(find)


@lean
def _search(
    graph: Adjacency,
    x: np.ndarray,
    y: np.ndarray,
    rank: np.ndarray,
    roots: np.ndarray,
    path: Path,
    sums: Sums,
    steps_per_root: int,
) -> None:
    limit = sums.tally[STEPS]
    for root in roots:
        limit += steps_per_root
        depth, path.vertex[0], path.place[0] = 0, root, graph.first[root]
        while depth >= 0:
            u, place = path.vertex[depth], path.place[depth]
            if place == graph.first[u + 1] or sums.tally[STEPS] > limit:
                path.holds[u] = False
                depth -= 1
                continue
            path.place[depth] += 1
            sums.tally[STEPS] += 2
            v, edge = graph.neighbour[place], graph.edge[place]
            if path.holds[v] or rank[v] < rank[root] or min(y[v], 1 - y[v]) < WHOLE:
                continue
            excess = y[u] + y[v] - 1
            halves, thirds = path.halves[depth] + excess, path.thirds[depth] + excess - x[edge]
            if depth:
                thirds += y[u] - x[edge] - x[path.edge[depth]]
            if v == root:
                if depth > 1 and u < path.vertex[1]:
                    path.edge[0] = edge
                    _report(
                        path, depth + 1, halves, thirds + y[v] - x[edge] - x[path.edge[1]], sums
                    )
            elif (
                depth + 1 < len(path.vertex)
                and max((1 - halves) / 2, (2 - thirds) / 3) > LEAST_VIOLATION
            ):
                depth += 1
                path.vertex[depth], path.edge[depth], path.place[depth] = v, edge, graph.first[v]
                path.halves[depth], path.thirds[depth], path.holds[v] = halves, thirds, True


@inlined
def _report(path: Path, length: int, halves: float, thirds: float, sums: Sums) -> None:
    for divisor in range(2, 4):
        violation = (-length % divisor - (halves if divisor == 2 else thirds)) / divisor
        if violation > LEAST_VIOLATION:
            for step in range(length):
                add_term(sums, len(path.holds) + path.edge[step], 1)
                if divisor == 3:
                    add_term(sums, path.vertex[step], 1)
            close_sum(sums, divisor, violation)
