"""This module shows that a vertex cover needs more vertices on some side than are allowed.

It works on `LANES` subproblems at once, one in each lane of a vector. A vertex is *open* if the
search has not decided it. Give each open vertex a whole weight. An edge carries the product of its
ends' weights, and a vertex's *load* is what its edges carry. The loads of a cover add up to at
least what all edges carry. So there is no cover if even the greatest loads that each side is
allowed to cover add up to less.

The test is valid for any weights, and is done in integers. It is strongest when the loads of a side
are all near one value, its *level*. Scaling the weights of each side in turn brings that about.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.runtime.compiler import LANES
from mmtool.runtime.compiler.jit import lean
from mmtool.runtime.compiler.lanes import larger, load, new_lanes, smaller, spread, store
from mmtool.runtime.work import tuned

# The search for a level starts with this share of it as its stride, and halves that six times. More
# follows a level that moves far, and ends less close to it.
LEVEL_STRIDE = tuned(0.16)

# A float32 holds every whole number up to 2 * EXACT, and no fractions from EXACT on. No sum of
# weights exceeds EXACT, so all sums are exact. Loads and levels are at most EXACT ** 2, so the
# loads of MOST_VERTICES vertices add up within 64 bits.
EXACT, MOST_VERTICES = 2**23, 30_000


class Loads(NamedTuple):
    """The last index is the lane. Side s has the vertices from `start[s]` to `start[s + 1]`.

    A vertex is open if its `weight` is not 0. `around` sums the weights of its neighbours, and
    `degree` counts the open ones. Side s may cover `allowed[s]` of its open vertices.
    """

    graph: Adjacency
    start: np.ndarray
    heaviest: int
    weight: np.ndarray
    around: np.ndarray
    degree: np.ndarray
    allowed: np.ndarray
    level: np.ndarray


def new_loads(graph: Adjacency, first_side: int) -> Loads:
    """Return the arrays for a graph whose first side has the vertices below `first_side`."""
    n, most = len(graph.first) - 1, int(np.diff(graph.first).max(initial=1))
    assert n <= MOST_VERTICES, "the sums of the loads could overflow"
    arrays = (new_lanes(length, LANES) for length in (n, n, n, 2, 2))
    return Loads(graph, np.array([0, first_side, n]), EXACT // most, *arrays)


@lean
def even_out(loads: Loads, rounds: int) -> None:
    """Scale the sides in turn. In the end `around` is up to date on both."""
    for turn in range(2 * rounds):
        side = turn & 1
        add_up(loads, side, loads.heaviest, loads.around)
        if side:
            _find_level(loads)
        if turn + 1 < 2 * rounds:
            _scale(loads, side)


@lean
def add_up(loads: Loads, side: int, most: int, sums: np.ndarray) -> None:
    """Sum the weights around each vertex of a side, counting none as more than `most`."""
    graph, ceiling = loads.graph, spread(sums, most)
    for vertex in range(loads.start[side], loads.start[side + 1]):
        total = spread(sums, 0.0)
        for place in range(graph.first[vertex], graph.first[vertex + 1]):
            total += smaller(load(loads.weight, graph.neighbour[place]), ceiling)
        store(sums, vertex, total)


@lean
def _scale(loads: Loads, side: int) -> None:
    """Set the weights of a side so that each load is near the side's level.

    The weight of an open vertex stays whole and between 1 and `heaviest`. Any other stays 0.
    """
    level, heaviest = load(loads.level, side), spread(loads.weight, loads.heaviest)
    one = spread(loads.weight, 1.0)
    for vertex in range(loads.start[side], loads.start[side + 1]):
        wanted = smaller(larger(level / (load(loads.around, vertex) + 1), one), heaviest)
        whole = wanted + EXACT - EXACT
        store(loads.weight, vertex, smaller(whole, load(loads.weight, vertex) * heaviest))


@lean
def _find_level(loads: Loads) -> None:
    """Move the second side's level to where as many loads lie above it as may be covered."""
    level = load(loads.level, 1)
    stride = level * LEVEL_STRIDE
    zero, one = spread(loads.level, 0.0), spread(loads.level, 1.0)
    for _ in range(6):
        excess = zero - load(loads.allowed, 1)
        for vertex in range(loads.start[1], loads.start[2]):
            above = load(loads.weight, vertex) * load(loads.around, vertex) - level
            excess += smaller(larger(above, zero), one)
        level += stride * smaller(larger(excess, zero - one), one)
        stride *= 0.5
    store(loads.level, 1, smaller(level, spread(loads.level, EXACT * EXACT)))


@lean
def is_refuted(loads: Loads, lane: int) -> bool:
    """Say whether the loads that may be covered in a lane add up to less than all edges carry.

    Any k loads add up to at most k times a level, plus all by which loads exceed that level.
    """
    spare = 0
    for side in range(2):
        level, allowed = int(loads.level[side, lane]), int(loads.allowed[side, lane])
        if allowed < 0:
            return True
        spare += level * min(allowed, len(loads.weight))
        for vertex in range(loads.start[side], loads.start[side + 1]):
            carried = int(loads.weight[vertex, lane]) * int(loads.around[vertex, lane])
            spare += max(carried - level, 0) - side * carried
    return spare < 0
