"""The typical matching: first come, first served, with the edges in a uniformly random order."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, as_lists, is_loaded, lean, sized
from reductions.problems.capacities import capacities_of
from reductions.problems.graph import Graph


def random_matchings(graph: Graph, samples: int, seed: int) -> Iterator[np.ndarray]:
    """Yield the edges of so many maximal matchings, or b-matchings if the graph has capacities.

    numpy draws the orders, so the compiled loop and the plain one give the same samples.
    """
    large = samples * graph.edge_count > 1000 * INTERPRETED_EDGES or is_loaded(take_in_order)
    form = (lambda array: array) if large else as_lists
    take, rng = sized(take_in_order, large), np.random.default_rng(seed)
    ends, capacities = form(graph.edges.ravel()), capacities_of(graph)
    for _ in range(samples):
        order = form(rng.permutation(graph.edge_count))
        count = take(ends, form(capacities.copy()), order)
        yield np.asarray(order[:count], dtype=np.int64)


@lean
def take_in_order(ends: np.ndarray, spare: np.ndarray, order: np.ndarray) -> int:
    """Take each edge whose ends both have `spare` capacity when its turn comes.

    The edges taken move to the front of `order`, and their number is returned.
    """
    count = 0
    for edge in order:
        u, v = ends[2 * edge], ends[2 * edge + 1]
        if spare[u] and spare[v]:
            spare[u] -= 1
            spare[v] -= 1
            order[count] = edge
            count += 1
    return count
