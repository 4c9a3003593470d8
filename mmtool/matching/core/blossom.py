"""Edmonds' (1965) search for alternating paths, with vertices that need not be matched."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import inlined, lean

# A vertex's role: it may be matched, it is wanted in the cover, or it is not there.
FREE, FORCED, GONE = 0, 1, 2
MATCHED, IMPOSSIBLE, GAVE_UP = 0, 1, 2
# Places in `Forest.tally`.
STAMP, STEPS, SIZE = 0, 1, 2


class Forest(NamedTuple):
    """A matching (`mate`, -1 for none) and the alternating tree of the latest search.

    A vertex is in the tree if `reached` holds the search's stamp. The even ones are
    `even[:tally[SIZE]]`, and the way from an even v to the root is v, mate[v], link[mate[v]], ...
    `base` is a union-find forest of the blossoms.
    """

    mate: np.ndarray
    link: np.ndarray
    base: np.ndarray
    reached: np.ndarray
    is_even: np.ndarray
    climbed: np.ndarray
    even: np.ndarray
    tally: np.ndarray


def new_forest(vertex_count: int) -> Forest:
    """Return an empty matching."""
    return Forest._make([*np.full((7, vertex_count), -1), np.zeros(3, dtype=np.int64)])


@inlined
def unmatch(forest: Forest, vertex: int) -> None:
    """Take the edge at a vertex, if there is one, out of the matching."""
    if forest.mate[vertex] >= 0:
        forest.mate[forest.mate[vertex]] = -1
        forest.mate[vertex] = -1


@inlined
def unmatch_gone(role: np.ndarray, forest: Forest) -> None:
    """Take the edges at vertices that are gone out of the matching, as `match` requires."""
    for vertex in range(len(role)):
        if role[vertex] == GONE:
            unmatch(forest, vertex)


@lean
def match(graph: Adjacency, role: np.ndarray, forest: Forest, root: int, budget: int) -> int:
    """Try to match the unmatched, forced `root` so that no forced vertex loses its partner.

    Return MATCHED, IMPOSSIBLE, or GAVE_UP after about `budget` steps. After IMPOSSIBLE, the even
    vertices of the tree are all forced. They form odd *pieces* that are factor-critical: without
    any one vertex, a piece has a perfect matching. The other neighbours of the pieces are the odd
    vertices. Those form a *barrier*, which has one vertex fewer than there are pieces.
    """
    tally, mate = forest.tally, forest.mate
    tally[STAMP] += 1
    stamp, limit, done = tally[STAMP], tally[STEPS] + budget, 0
    tally[SIZE], forest.reached[root], forest.base[root] = 0, stamp, root
    _make_even(forest, root)
    while done < tally[SIZE]:
        if tally[STEPS] > limit:
            return GAVE_UP
        u, end = forest.even[done], -1
        done += 1
        if role[u] == FREE:
            end, mate[u] = mate[u], -1
        place = graph.first[u]
        while end < 0 and place < graph.first[u + 1]:
            v = widen(graph.neighbour[place])
            place += 1
            if role[v] == GONE:
                continue
            if forest.reached[v] != stamp:
                forest.reached[v], forest.base[v], forest.is_even[v], forest.link[v] = (
                    stamp,
                    v,
                    0,
                    u,
                )
                if mate[v] >= 0:
                    forest.reached[mate[v]], forest.base[mate[v]] = stamp, mate[v]
                    _make_even(forest, mate[v])
                if mate[v] < 0 or role[mate[v]] == FREE:
                    unmatch(forest, v)
                    end = v
            elif forest.is_even[v] and _find(forest, u) != _find(forest, v):
                _contract(forest, u, v)
        tally[STEPS] += place - graph.first[u] + 1
        if end >= 0:
            while end >= 0:
                u = forest.link[end]
                mate[end], mate[u], end = u, end, mate[u]
            return MATCHED
    return IMPOSSIBLE


@inlined
def _make_even(forest: Forest, vertex: int) -> None:
    forest.is_even[vertex], forest.even[forest.tally[SIZE]] = 1, vertex
    forest.tally[SIZE] += 1


@inlined
def _find(forest: Forest, vertex: int) -> int:
    while forest.base[vertex] != vertex:
        forest.base[vertex] = forest.base[forest.base[vertex]]
        vertex = forest.base[vertex]
    return vertex


@lean
def _contract(forest: Forest, u: int, v: int) -> None:
    """Merge the odd cycle that edge uv closes into the blossom at its top."""
    forest.tally[STAMP] += 1
    top, other = _find(forest, u), _find(forest, v)
    while top < 0 or forest.climbed[top] != forest.tally[STAMP]:
        if top >= 0:
            forest.climbed[top] = forest.tally[STAMP]
            top = -1 if forest.mate[top] < 0 else _find(forest, forest.link[forest.mate[top]])
        top, other = other, top
    for side in range(2):
        here, across = (v, u) if side else (u, v)
        while _find(forest, here) != top:
            forest.link[here], across = across, forest.mate[here]
            if not forest.is_even[across]:
                _make_even(forest, across)
            if forest.base[here] == here:
                forest.base[here] = top
            if forest.base[across] == across:
                forest.base[across] = top
            here = forest.link[across]
            forest.tally[STEPS] += 1
