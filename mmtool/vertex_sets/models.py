"""The integer models, with a variable for each vertex."""

from __future__ import annotations

import numpy as np

from mmtool.mip.model import Model
from reductions.problems.graph import Graph, looped

# Beyond this many edges, finding cliques would delay the first bound too long.
_MOST_EDGES_FOR_CLIQUES = 300_000


def model_of(graph: Graph, problem: str) -> Model:
    """Return the model of a problem that is minimised. For a cover, there must be no loops."""
    model = Model()
    is_barred = looped(graph) & (problem == "independent-dominating-set")
    chosen = model.add_columns(graph.node_count, cost=1, upper=~is_barred)
    if problem != "dominating-set":
        owner, members = _cliques(graph)
        sizes = np.bincount(owner)
        limits = (sizes - 1, np.inf) if problem == "vertex-cover" else (-np.inf, 1)
        model.add_entries(model.add_rows(len(sizes), *limits)[owner], members)
    if problem != "vertex-cover":
        dominated = model.add_rows(len(chosen), lower=1)
        model.add_entries(dominated, chosen)
        model.add_entries(dominated[graph.edges], graph.edges[:, ::-1])
    return model


def _cliques(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    """Cover the edges by cliques. Return the clique and the vertex of each membership."""
    if not 0 < graph.edge_count <= _MOST_EDGES_FOR_CLIQUES:
        return np.repeat(np.arange(graph.edge_count), 2), graph.edges.ravel()
    near, edges = [set[int]() for _ in range(graph.node_count)], graph.edges.tolist()
    for u, v in edges:
        near[u].add(v)
        near[v].add(u)
    uncovered, cliques = [set(around) for around in near], []
    for u, v in edges:
        if v in uncovered[u]:
            clique, common = [u, v], near[u] & near[v]
            while common:
                clique.append(min(common & uncovered[u] or common))
                common &= near[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            cliques.append(clique)
    return np.repeat(np.arange(len(cliques)), list(map(len, cliques))), np.concatenate(cliques)
