"""The searches over independent sets number the free vertices in the order that is found here."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.component import Component

# Those searches take up to 8 bytes for each pair of free vertices, so they take at most this many.
MOST_VERTICES = 5000


def busiest_last(component: Component) -> tuple[np.ndarray, np.ndarray]:
    """Return the free vertices in order, and their adjacency matrix.

    Each vertex has the greatest degree in the graph of itself and the vertices before it. The
    searches branch on the last vertex first.
    """
    free = np.flatnonzero(~component.forced)
    ends = np.searchsorted(free, component.edges[component.required])
    adjacent = np.zeros((len(free), len(free)), dtype=bool)
    adjacent[ends[:, 0], ends[:, 1]] = adjacent[ends[:, 1], ends[:, 0]] = True
    degree, order = adjacent.sum(axis=1), np.empty(len(free), dtype=np.int64)
    for place in range(len(free) - 1, -1, -1):
        order[place] = vertex = degree.argmax()
        degree -= adjacent[vertex]
        degree[vertex] = -len(free)
    return free[order], adjacent[order][:, order]
