"""Minimum maximal matchings of many small graphs in one call.

The general solver takes a millisecond to set up, and this search takes microseconds on nine
vertices. It is a plain branch and bound on one word per vertex, and gives up on a hard graph.
"""

from __future__ import annotations

import numpy as np

from mmtool.runtime.bits import lowest_bit, popcount
from mmtool.runtime.jit import inlined, is_loaded, lean, sized

MAX_VERTICES = 32
MAX_STEPS = 100_000
GAVE_UP = -1
# Up to this many edges in all, the interpreter is done before numba has loaded.
_INTERPRETED_EDGES = 300
# Columns of the stack: the undecided vertices, those of them beside an exposed one, the vertex to
# decide, its partners not yet tried (itself for "exposed"), its partner now, the unmatched
# vertices, the undominated edges, and the edges so far.
OPEN, NEEDY, VERTEX, UNTRIED, PARTNER, UNMATCHED, UNDOMINATED, SIZE = range(8)


def solve_all(count: int, owner: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solve `count` simple graphs, where edge `ends[i]` belongs to graph `owner[i]`.

    Return each graph's optimum or GAVE_UP, and the mask of the edges chosen.
    """
    near = np.zeros((count, int(ends.max(initial=0)) + 1), dtype=np.int64)
    for side in (0, 1):
        np.bitwise_or.at(near, (owner, ends[:, side]), 1 << ends[:, 1 - side])
    mates, sizes = np.full(near.shape, -1), np.empty(count, dtype=np.int64)
    stack = np.empty((near.shape[1] + 1, SIZE + 1), dtype=np.int64)
    search = sized(_solve_each, len(ends) > _INTERPRETED_EDGES or is_loaded(_solve_each))
    search(near, mates, sizes, stack, MAX_STEPS)
    return sizes, mates[owner, ends[:, 0]] == ends[:, 1]


@lean
def _solve_each(
    near: np.ndarray, mates: np.ndarray, sizes: np.ndarray, stack: np.ndarray, max_steps: int
) -> None:
    for graph in range(len(sizes)):
        sizes[graph] = _search(near[graph], mates[graph], stack, max_steps)


@lean
def _search(near: np.ndarray, mate: np.ndarray, stack: np.ndarray, max_steps: int) -> int:
    """Match or expose one vertex at each level.

    Invariant: every edge with no open end is dominated, and the needy vertices must be matched.
    """
    best, depth = len(near), -1
    undecided, needy, size = (1 << len(near)) - 1, 0, 0
    unmatched, (undominated, reach) = undecided, _edges_and_reach(near)
    for _ in range(max_steps):
        may_dominate = undominated <= reach * (best - 1 - size)
        if may_dominate and size + _edges_needed(near, undecided, needy) < best:
            vertex = _most_urgent(near, undecided, needy)
            if vertex < 0:
                best = size
                _record(stack, depth, mate)
            else:
                depth += 1
                top, options = stack[depth], (near[vertex] & undecided) | (~needy & 1 << vertex)
                top[OPEN], top[NEEDY], top[SIZE] = undecided, needy, size
                top[VERTEX], top[UNTRIED] = vertex, options
                top[UNMATCHED], top[UNDOMINATED] = unmatched, undominated
        while depth >= 0 and not stack[depth, UNTRIED]:
            depth -= 1
        if depth < 0:
            return best
        top = stack[depth]
        vertex, options = int(top[VERTEX]), int(top[UNTRIED])
        partner = _busiest(near, (options & ~(1 << vertex)) or options, int(top[OPEN]))
        top[UNTRIED], top[PARTNER] = options & ~(1 << partner), partner
        undecided = int(top[OPEN]) & ~(1 << vertex | 1 << partner)
        needy = int(top[NEEDY] | (near[vertex] if partner == vertex else 0)) & undecided
        size, unmatched, undominated = int(top[SIZE]), int(top[UNMATCHED]), int(top[UNDOMINATED])
        if partner != vertex:
            size, unmatched = size + 1, unmatched & ~(1 << vertex | 1 << partner)
            undominated -= 1 + popcount(int(near[vertex]) & unmatched)
            undominated -= popcount(int(near[partner]) & unmatched)
    return GAVE_UP


@inlined
def _edges_and_reach(near: np.ndarray) -> tuple[int, int]:
    """Return the number of edges, and a bound on how many of them one edge dominates."""
    ends, most = 0, 1
    for vertex in range(len(near)):
        degree = popcount(int(near[vertex]))
        ends, most = ends + degree, max(most, degree)
    return ends // 2, 2 * most - 1


@inlined
def _edges_needed(near: np.ndarray, undecided: int, needy: int) -> int:
    """An edge covers two of the needy vertices and of all but one in each clique of the rest."""
    covered, rest = popcount(needy), undecided & ~needy
    while rest:
        candidates = rest
        covered -= 1
        while candidates:
            vertex = lowest_bit(candidates)
            rest &= ~(1 << vertex)
            candidates &= int(near[vertex])
            covered += 1
    return (covered + 1) // 2


@inlined
def _most_urgent(near: np.ndarray, undecided: int, needy: int) -> int:
    """Return the vertex with the fewest options, a needy one if any; -1 if none is left."""
    chosen, fewest, rest = -1, 64, needy or undecided
    while rest:
        vertex = lowest_bit(rest)
        rest &= rest - 1
        degree = popcount(int(near[vertex]) & undecided)
        if degree < fewest and (degree > 0 or needy != 0):
            chosen, fewest = vertex, degree
    return chosen


@inlined
def _busiest(near: np.ndarray, options: int, undecided: int) -> int:
    chosen, most = -1, -1
    while options:
        vertex = lowest_bit(options)
        options &= options - 1
        degree = popcount(int(near[vertex]) & undecided)
        if degree > most:
            chosen, most = vertex, degree
    return chosen


@inlined
def _record(stack: np.ndarray, depth: int, mate: np.ndarray) -> None:
    for vertex in range(len(mate)):
        mate[vertex] = -1
    for level in range(depth + 1):
        mate[stack[level, VERTEX]] = stack[level, PARTNER]
        mate[stack[level, PARTNER]] = stack[level, VERTEX]
