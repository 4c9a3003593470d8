"""Small systems that no shortcut has touched, and their solutions by exhaustive search."""

import itertools
import random

import networkx as nx
import numpy as np

from mmtool.vertex_sets.parts import whole_part
from mmtool.vertex_sets.system import system_of
from reductions import as_graph

MINIMISED = ["vertex-cover", "dominating-set", "independent-dominating-set"]


def solutions(problem, G):
    """Return the masks of all solutions, from the definition. The vertices must be 0, 1, ..."""
    masks = np.array(list(itertools.product([False, True], repeat=len(G))), dtype=bool)
    if problem == "vertex-cover":
        rules = [masks[:, u] | masks[:, v] for u, v in G.edges]
    else:
        rules = [masks[:, [v, *G[v]]].any(axis=1) for v in G]
    if problem == "independent-dominating-set":
        rules += [~(masks[:, u] & masks[:, v]) for u, v in G.edges]
    return masks[np.all(rules, axis=0)]


def is_among(mask, masks):
    return bool((masks == mask).all(axis=1).any())


def graphs(every, randoms):
    """Yield some of the graphs of up to 7 vertices that have an edge, and then larger ones."""
    yield from filter(nx.Graph.number_of_edges, nx.graph_atlas_g()[::every])
    rng = random.Random(every)
    for seed in range(randoms):
        n = rng.randint(9, 13)
        yield nx.gnm_random_graph(n, rng.randint(n, 3 * n), seed)


def parts(problem, every, randoms):
    """Yield parts without an incumbent or a bound, each with all its solutions."""
    for G in graphs(every, randoms):
        part = whole_part(system_of(as_graph(G), problem), problem == "vertex-cover")
        part.best.bound = 0
        yield part, solutions(problem, G)
