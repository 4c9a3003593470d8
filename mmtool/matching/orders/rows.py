"""These orders go through a lattice row by row.

The greedy order of `sweep.py` runs along diagonals. Its border is as short, but has twice as
many squares next to it, where waste can hide. So it can along the lattice's own border, which is
why the first few rows are taken together, column by column.
"""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.jit import compiled, lean
from mmtool.runtime.work import tuned

# So many rows are taken together at first. More hides less waste along the border, and makes the
# front longer.
FIRST_ROWS = tuned(3)


def orders_by_rows(component: Component) -> list[np.ndarray]:
    """Find three corners. A row is as much nearer to one of them than to the next."""
    sharpness = -component.degree

    def farthest(*keys: np.ndarray) -> np.ndarray:
        distance = np.full(component.vertex_count, -1)
        corner = int(np.lexsort(keys)[-1])
        compiled(_measure)(component.adjacency, corner, distance, np.empty_like(distance))
        return distance

    first = farthest(sharpness, farthest(sharpness))
    opposite = farthest(sharpness, first)
    between = farthest(np.minimum(first, opposite), sharpness, first + opposite)
    return [_by_rows((end - between) // 2, end + between) for end in (first, opposite)]


def _by_rows(row: np.ndarray, column: np.ndarray) -> np.ndarray:
    return np.lexsort((row, column, np.maximum(row, row.min() + FIRST_ROWS - 1)))


@lean
def _measure(graph: Adjacency, source: int, distance: np.ndarray, queue: np.ndarray) -> None:
    """Search breadth first. `distance` starts as -1."""
    distance[source], queue[0], done, size = 0, source, 0, 1
    while done < size:
        vertex = queue[done]
        done += 1
        for place in range(graph.first[vertex], graph.first[vertex + 1]):
            other = graph.neighbour[place]
            if distance[other] < 0:
                distance[other], queue[size] = distance[vertex] + 1, other
                size += 1
