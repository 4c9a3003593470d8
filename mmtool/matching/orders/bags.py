"""This module works out the elimination tree of an order, and its bags."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import compiled, lean

# A bag, its own vertex included, must fit the bits of a non-negative int64.
MAX_WIDTH = 62


def bag_sizes(component: Component, order: np.ndarray) -> np.ndarray:
    """Return the size of each vertex's bag under this order."""
    parent, sizes = np.full(len(order), -1), np.ones(len(order), dtype=np.int64)
    trace(component.adjacency, order, parent, sizes, np.zeros(0, dtype=np.int64))
    return sizes


def trace(
    graph: Adjacency, order: np.ndarray, parent: np.ndarray, cursor: np.ndarray, bags: np.ndarray
) -> None:
    """Fill in each vertex's `parent` in the elimination tree, and count or list its bag.

    `cursor[v]` goes up by 1 for each later vertex in the bag of v. Unless `bags` is empty, that
    vertex is first stored at `bags[cursor[v]]`.
    """
    compiled(_climb)(graph, order, parent, cursor, bags, np.full(len(order), -1))


@lean
def _climb(
    graph: Adjacency,
    order: np.ndarray,
    parent: np.ndarray,
    cursor: np.ndarray,
    bags: np.ndarray,
    visitor: np.ndarray,
) -> None:
    """A vertex belongs to the bags on the way up from each of its earlier neighbours."""
    for vertex in order:
        visitor[vertex] = vertex
        for place in range(graph.first[vertex], graph.first[vertex + 1]):
            below = widen(graph.neighbour[place])
            while visitor[below] >= 0 and visitor[below] != vertex:
                visitor[below] = vertex
                if len(bags):
                    bags[cursor[below]] = vertex
                cursor[below] += 1
                if parent[below] < 0:
                    parent[below] = vertex
                below = parent[below]
