"""Matching to independent domination in the line graph, whose vertices are the edges.

A matching is an independent set there, and is maximal exactly when that set dominates.

The numbering is a stored format: edge i (from 0) becomes vertex i + 1, and the edges of the line
graph are sorted by their smaller and then their larger end.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from reductions.defining import Indexed, rule, same
from reductions.problems.graph import Graph
from reductions.rules.common import degrees, numbered, require_unweighted
from reductions.tracing import EDGE, links


@rule(
    "matching",
    "independent-dominating-set",
    size=lambda graph: (graph.edge_count, int(degrees(graph) @ (degrees(graph) - 1)) // 2),
    growth="m vertices, an edge for each two adjacent edges; same optimum",
    reference="a matching is independent in the line graph, and maximal when it dominates",
)
def line_graph(graph: Graph) -> Indexed:
    """Build the line graph."""
    require_unweighted(graph)
    ends = incidence(graph)
    target = Graph(numbered(graph.edge_count), above_diagonal(ends @ ends.T)[0])
    return Indexed(target, same, same, node_links=lambda: links(EDGE, graph.edge_count))


def incidence(graph: Graph) -> Any:
    """Return the sparse matrix with a row for each edge, and a 1 at each of its ends."""
    from scipy.sparse import csr_array

    m = graph.edge_count
    entries = np.ones(2 * m, dtype=np.int64), graph.edges.flatten(), np.arange(0, 2 * m + 1, 2)
    return csr_array(entries, shape=(m, graph.node_count))


def above_diagonal(matrix: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the places (i, j), i < j, of a sparse matrix in sorted order, and their entries."""
    matrix = matrix.tocsr()
    matrix.sort_indices()
    entries = matrix.tocoo()
    above = entries.row < entries.col
    return np.column_stack([entries.row, entries.col])[above].astype(np.int64), entries.data[above]
