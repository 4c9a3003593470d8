"""Bipartite matching and matrix domination (Yannakakis and Gavril 1980).

The entries of a biadjacency matrix are the edges, and two share a row or a column exactly when they
share an end. So dominating the matrix is dominating the edges.

The numbering is a stored format. Rows count from 1 through the left vertices in their order, and
columns through the right ones. The other way, vertex i (from 0) of the two-sided graph of rows and
columns is called i + 1. Edges and entries keep their order.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from reductions.defining import Indexed, rule, same
from reductions.problems.graph import Graph
from reductions.problems.walks import left_side
from reductions.rules.common import UNCHANGED, graph_size, numbered, require_unweighted
from reductions.rules.covers import from_dominating_set
from reductions.tracing import NODE, links

_same_size = partial(
    rule, size=graph_size, growth=UNCHANGED, reference="Yannakakis and Gavril 1980"
)


@_same_size("bipartite-matching", "matrix-domination")
def bipartite_to_matrix(graph: Graph) -> Indexed:
    """Build the matrix, or raise with an odd cycle."""
    require_unweighted(graph)
    left = left_side(graph)
    rows = int(left.sum())
    place = np.where(left, left.cumsum(), rows + (~left).cumsum()) - 1
    labels = numbered(rows) + numbered(graph.node_count - rows)
    matrix = Graph(labels, np.sort(place[graph.edges]), left=np.arange(len(labels)) < rows)
    lift = partial(from_dominating_set, graph)
    return Indexed(matrix, lift, same, node_links=lambda: links(NODE, np.argsort(place)))


@_same_size("matrix-domination", "bipartite-matching")
def matrix_to_bipartite(matrix: Graph) -> Indexed:
    """Give the rows and the columns different names."""
    require_unweighted(matrix)
    graph = Graph(numbered(matrix.node_count), matrix.edges, left=matrix.left)
    return Indexed(graph, same, partial(from_dominating_set, graph))
