"""This module turns a network of two layers into a graph, if most of its capacities are 1.

The matching engines are far quicker on lattices and on dense or symmetric graphs than any flow
engine, and one place with a second seat should not lose that.

A node that can pass b units becomes b vertices. An arc that can take all that one of its ends
passes joins each vertex of its tail to each of its head. Any other arc could then be chosen too
often, so each of its units becomes a *detour*: a path of three new vertices between the two groups.
A detour holds one edge of a maximal matching if the unit is idle and two if it is used, so it adds
1 to the optimum.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.runtime.work import tuned
from reductions.problems.graph import Graph

# The graph may have about so many edges for each path of the network. More gives the matching
# engines further networks, with ever more vertices that they cannot tell apart.
MOST_GROWTH = tuned(1.2)
# With fewer arcs, the flow engines have finished before the matching solver has been imported.
FEWEST_ARCS = 50


@dataclass(frozen=True)
class NearMatching:
    """The least flow is the least maximal matching of the `graph`, plus `offset`.

    Edge e, if it is matched, sends `halves[e]` halves of a unit along the arcs `paths[path[e]]`.
    Each detour has a path of its own. A path of only two arcs has `arc_count`, which is no arc, as
    its middle entry.
    """

    flows: Flows
    graph: Graph
    offset: int
    path: np.ndarray
    halves: np.ndarray
    paths: np.ndarray

    def lift(self, matching: np.ndarray) -> np.ndarray:
        """Return a maximal flow of at most the value that a maximal matching stands for.

        A detour with just one of its ends matched is left idle. It has two edges all the same,
        which pays for the one unit that completing the flow may add in its place.
        """
        used = np.bincount(self.path[matching], self.halves[matching], len(self.paths)) // 2
        flow = np.zeros(self.flows.arc_count + 1, dtype=np.int64)
        np.add.at(flow, self.paths, used.astype(np.int64)[:, None])
        return self.flows.complete(flow[:-1].astype(self.flows.capacity.dtype))


def near_matching(flows: Flows) -> NearMatching | None:
    """Return the graph of a shrunk network, unless it has another shape or would grow too much."""
    paths = _paths(flows) if flows.arc_count >= FEWEST_ARCS else None
    is_direct = (flows.is_source | flows.is_sink)[flows.network.arcs].all(axis=1)
    if paths is None or not len(paths) or flows.capacity[~is_direct].max() > flows.arc_count:
        return None
    # Each arc at a terminal stands for a group of vertices, and has the number of its first one.
    capacity = np.append(flows.capacity * ~is_direct, flows.arc_count).astype(np.int64)
    left, right, through = capacity[paths[:, 0]], capacity[paths[:, 2]], capacity[paths[:, 1]]
    is_narrow = through < np.minimum(left, right)
    growth = np.where(is_narrow, through * (left + right + 2), left * right)
    # Shrinking leaves 2 for several pendant vertices, and the matching kernel soon drops one.
    growth[(paths[:, 1] == flows.arc_count) & (growth == 2)] = 1
    if growth.sum(dtype=np.float64) > MOST_GROWTH * len(paths):
        return None
    sizes = np.zeros_like(capacity)
    sizes[paths[:, ::2]] = capacity[paths[:, ::2]]
    first, detours = sizes.cumsum() - sizes, paths[is_narrow].repeat(through[is_narrow], axis=0)
    paths, wide = np.vstack([detours, paths[~is_narrow]]), paths[~is_narrow]
    middle = sizes.sum() + 1 + 3 * np.arange(len(detours))
    ones = np.ones_like(middle)
    joins = [
        _joined(first[detours[:, 0]], sizes[detours[:, 0]], middle - 1, ones),
        _joined(first[detours[:, 2]], sizes[detours[:, 2]], middle + 1, ones),
        _joined(middle - 1, ones, middle, ones),
        _joined(middle + 1, ones, middle, ones),
        _joined(first[wide[:, 0]], sizes[wide[:, 0]], first[wide[:, 2]], sizes[wide[:, 2]]),
    ]
    joins[-1][:, 2] += len(detours)
    halves, edges = np.repeat([1, 1, 0, 0, 2], list(map(len, joins))), np.vstack(joins)
    graph = Graph.simple(range(sizes.sum() + 3 * len(detours)), edges[:, :2])
    order = np.argsort(graph.find_edges(edges[:, :2]))
    offset = flows.value(flows.capacity * is_direct) - len(detours)
    return NearMatching(flows, graph, offset, edges[order, 2], halves[order], paths)


def in_small_parts(part: np.ndarray) -> np.ndarray:
    """Mark the arcs of the parts that are too small to need the matching solver."""
    return np.bincount(part)[part] < FEWEST_ARCS


def _paths(flows: Flows) -> np.ndarray | None:
    """List the paths of three arcs, and then those of two, with `arc_count` in their middle.

    Return None unless each inner node has the source as its only way in, or the sink as its only
    way out, and every other arc leads from the one kind to the other or joins the terminals.
    """
    tails, heads, none = flows.tails, flows.heads, flows.arc_count
    starts, ends = tails == flows.source, heads == flows.sink
    supply, demand = np.full((2, flows.node_count), none)
    supply[heads[starts & ~ends]] = np.flatnonzero(starts & ~ends)
    demand[tails[ends & ~starts]] = np.flatnonzero(ends & ~starts)
    from_sink, to_source = tails == flows.sink, heads == flows.source
    inner = np.flatnonzero(~starts & ~ends & ~from_sink)
    if (from_sink != to_source).any() or np.isin(tails[inner], heads[inner]).any():
        return None
    both = np.flatnonzero((supply != none) & (demand != none))
    long = np.column_stack([supply[tails[inner]], inner, demand[heads[inner]]])
    return np.vstack(
        [long, np.column_stack([supply[both], np.full_like(both, none), demand[both]])]
    )


def _joined(
    first: np.ndarray, size: np.ndarray, other_first: np.ndarray, other_size: np.ndarray
) -> np.ndarray:
    """List all edges between each pair of groups of vertices, and after each the pair's number."""
    counts = size * other_size
    pair = np.arange(len(counts)).repeat(counts)
    one, other = np.divmod(
        np.arange(len(pair)) - (counts.cumsum() - counts)[pair], other_size[pair]
    )
    return np.column_stack([first[pair] + one, other_first[pair] + other, pair])
