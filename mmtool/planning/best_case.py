"""The best case: the greatest value that a planner could reach.

Each search yields pairs (reached value, proven upper bound) that come ever closer, in the units of
the instance. The value is None until one is reached. The last pair is the answer.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.blossom import FORCED, GONE, MATCHED, SIZE, Forest, match, new_forest
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, as_lists, is_loaded, lean, sized
from reductions.errors import NotApplicableError
from reductions.problems.capacities import capacities_of
from reductions.problems.graph import Graph
from reductions.problems.network import Network
from reductions.problems.walks import without_idle_nodes
from reductions.rules.b_matching.flows import b_matching_to_flow
from reductions.rules.common import degrees

Range = tuple[int | None, int]
# The clock is checked after searching from this many roots.
_ROOTS_AT_ONCE = 64
# A b-matching is split into at most this many edges, because splitting cannot be interrupted.
_MOST_SPLIT_EDGES = 2 * 10**6


def quick_upper_bound(instance: Graph | Network) -> int:
    """Return a bound that takes no search."""
    if isinstance(instance, Network):
        units, (tails, heads) = instance.capacities.units, instance.arcs.T
        return int(min(units[tails == instance.source].sum(), units[heads == instance.sink].sum()))
    if instance.weights is not None:
        return int(np.maximum(instance.weights.units, 0).sum())
    return int(_usable_capacities(instance).sum()) // 2


def maximum_flow(network: Network, halt: np.ndarray) -> Iterator[Range]:
    """Yield the value of a maximum flow, unless `halt` comes first. A u-flow can reach it too."""
    nodes, arcs = without_idle_nodes(network.arcs, network.source, network.sink)
    terminals = np.searchsorted(nodes, [network.source, network.sink]).tolist()
    compact = Network(range(len(nodes)), arcs, network.capacities, *terminals)
    with contextlib.suppress(Stopped):
        value = Flows(compact, halt).maximum()
        yield value, value


def maximum_b_matching(graph: Graph, halt: np.ndarray) -> Iterator[Range] | None:
    """Count the edges of a largest b-matching. Return None if the graph is too large for that."""
    capacities = _usable_capacities(graph)
    with contextlib.suppress(NotApplicableError):
        return maximum_flow(b_matching_to_flow(replace(graph, capacities=capacities)).target, halt)
    fits = capacities[graph.edges].sum() <= _MOST_SPLIT_EDGES
    return _by_splitting(graph, capacities) if fits else None


def _by_splitting(graph: Graph, capacities: np.ndarray) -> Iterator[Range]:
    """Turn a b-matching into a plain one (Tutte 1954).

    Each vertex gets as many copies as its capacity, and each edge becomes two joined nodes, one
    beside the copies of each end. A largest matching of that graph has one edge for each edge that
    is left out, and two for each that is chosen.
    """
    ends, edge_count = graph.edges.ravel(), graph.edge_count
    halves = np.repeat(np.arange(len(ends)), capacities[ends])
    rank = np.arange(len(halves)) - np.searchsorted(halves, halves)
    copies = len(ends) + (capacities.cumsum() - capacities)[ends[halves]] + rank
    edges = np.vstack([np.arange(len(ends)).reshape(-1, 2), np.column_stack([halves, copies])])
    for size, bound in maximum_matching(edges, edge_count):
        yield size - edge_count, bound - edge_count


def maximum_matching(edges: np.ndarray, matched: int = 0) -> Iterator[tuple[int, int]]:
    """Search for the size of a largest matching, starting from the first `matched` edges."""
    nodes, edges = without_idle_nodes(edges)
    graph, forest = adjacency(len(nodes), edges), new_forest(len(nodes))
    forest.mate[edges[:matched]] = edges[:matched, ::-1]
    roots = np.argsort(np.diff(graph.first), kind="stable")  # Few neighbours leave little choice.
    roots, role = roots[forest.mate[roots] < 0], np.full(len(nodes), FORCED)
    large = len(edges) > INTERPRETED_EDGES or is_loaded(augment_from)
    if not large:
        graph, forest, role = as_lists(graph), as_lists(forest), as_lists(role)
    size, augment = matched, sized(augment_from, large)
    for start in range(0, len(roots), _ROOTS_AT_ONCE):
        # Each further edge needs two of the roots that have not had their turn.
        yield size, size + (len(roots) - start) // 2
        size += augment(graph, role, forest, roots[start : start + _ROOTS_AT_ONCE])
    yield size, size


@lean
def augment_from(graph: Adjacency, role: np.ndarray, forest: Forest, roots: np.ndarray) -> int:
    """Search for an augmenting path from each exposed root, and return how many were found.

    Each path adds one edge to the matching. If a search fails, no later augmenting path can pass
    through its tree, so the vertices of that tree are marked as `GONE`.
    """
    gained = 0
    for root in roots:
        if forest.mate[root] >= 0:
            continue
        if match(graph, role, forest, root, 2**61) == MATCHED:
            gained += 1
            continue
        for place in range(forest.tally[SIZE]):
            vertex = forest.even[place]
            role[vertex] = GONE
            if vertex != root:
                role[forest.mate[vertex]] = GONE
    return gained


def _usable_capacities(graph: Graph) -> np.ndarray:
    return np.minimum(capacities_of(graph), degrees(graph))
