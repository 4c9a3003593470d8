"""These orders go through a lattice row by row, for the quota engine.

The greedy order of `sweep.py` runs along diagonals. Its front is as short as a row, but touches
twice as many squares, in which waste can go undetected. The same happens along the lattice's own
border. So the first few rows are taken together, column by column.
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
    """Return two orders by rows, one for each direction of the lattice.

    They come from the distances to three corners. The vertices of a row have about the same
    difference between their distances to two neighbouring corners.
    """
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
