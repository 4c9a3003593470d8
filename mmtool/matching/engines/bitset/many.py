"""This module runs the bitset search on many small graphs in one call.

The general solver takes a millisecond to set up, and the search itself takes microseconds on nine
vertices. Isolated vertices pad all the graphs to one size, so that they can share its arrays.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.blossom import STEPS, Forest, new_forest
from mmtool.matching.engines.bitset.colouring import search_colouring
from mmtool.matching.engines.bitset.state import DEPTH, ENTERING, IMPROVED, WORK, Stack, new_stack
from mmtool.runtime.compiler.jit import (
    INTERPRETED_EDGES,
    as_lists,
    inlined,
    is_loaded,
    lean,
    sized,
)

# A graph of this size has at most 120,000 maximal independent sets, so its search soon ends.
MAX_VERTICES = 32


def solve_all(count: int, owner: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Mark the edges of an optimum of each of `count` simple graphs.

    The edge `ends[i]` belongs to the graph `owner[i]`.
    """
    n = int(ends.max(initial=0)) + 1
    union = adjacency(count * n, ends + n * owner[:, None])
    arrays = (
        union._replace(neighbour=union.neighbour % np.int32(n)),
        new_stack(n, np.arange(n), np.zeros((n, n), dtype=bool), n),
        new_forest(n),
        np.zeros(n + 1, dtype=np.int64),
    )
    large = 10 * len(ends) > INTERPRETED_EDGES or is_loaded(_solve_each)
    mates = np.full((count, n), -1)
    union, stack, forest, credit = arrays if large else map(as_lists, arrays)
    sized(_solve_each, large)(union, stack, forest, credit, mates)
    return mates[owner, ends[:, 0]] == ends[:, 1]


@lean
def _solve_each(
    union: Adjacency, stack: Stack, forest: Forest, credit: np.ndarray, mates: np.ndarray
) -> None:
    n = len(stack.role)
    for number in range(len(mates)):
        graph = Adjacency(union.first[number * n : number * n + n + 1], union.neighbour, union.edge)
        for vertex in range(n):
            forest.mate[vertex], stack.conflicts[vertex][0], credit[vertex] = -1, 0, 0
            for place in range(graph.first[vertex], graph.first[vertex + 1]):
                stack.conflicts[vertex][0] |= 1 << int(graph.neighbour[place])
        stack.open_set[0][0], stack.passed[0][0] = (1 << n) - 1, 0
        stack.tally[DEPTH], stack.tally[ENTERING], stack.tally[WORK] = 0, 1, 0
        forest.tally[STEPS], size = 0, _complete(graph, forest, mates[number])
        while search_colouring(graph, stack, forest, credit, size - 1, 1 << 60) == IMPROVED:
            size = _complete(graph, forest, mates[number])


@inlined
def _complete(graph: Adjacency, forest: Forest, mate: np.ndarray) -> int:
    """Extend a copy of the forest's matching greedily, and return its size."""
    size = 0
    for vertex in range(len(mate)):
        mate[vertex] = forest.mate[vertex]
    for vertex in range(len(mate)):
        for place in range(graph.first[vertex], graph.first[vertex + 1]):
            other = graph.neighbour[place]
            if mate[vertex] < 0 and mate[other] < 0:
                mate[vertex], mate[other] = other, vertex
        size += int(mate[vertex] > vertex)
    return size
