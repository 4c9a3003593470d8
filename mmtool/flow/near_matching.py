"""This module turns a network into a graph, if it is nearly the network of a bipartite one.

The matching engines are far quicker on lattices and on dense or symmetric graphs than any flow
engine. A network should not lose that speed over one capacity of 2 or one extra arc.

A *supply* is an arc from the source, and a *demand* is an arc to the sink. Each becomes a group of
as many vertices as its capacity. Any other arc is *wide* if it can take all the supplies that lead
to it, or all the demands that it leads to. It is then full only when those are, and blocks no path
by itself. So a path of wide arcs joins each vertex of its supply to each of its demand.

A path may also have one *narrow* arc. Each unit of that becomes a *detour*: a path of three new
vertices, with one end joined to the supplies before the arc and the other to the demands after it.
A detour holds one edge of a maximal matching if the unit is idle and two if it is used, so it adds
1 to the optimum.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.short_paths import numbered_copies, short_paths
from mmtool.runtime.work import tuned
from reductions.problems.graph import Graph

# The graph may have about so many edges for each inner arc of the network. More gives the matching
# engines further networks, with ever more vertices that they cannot tell apart.
MOST_GROWTH = tuned(1.2)
# With fewer arcs, the flow engines have finished before the matching solver has been imported.
FEWEST_ARCS = 50
# The two edges inside a detour have this in place of a route.
NO_ROUTE = -1


@dataclass(frozen=True)
class NearMatching:
    """The least flow is the least maximal matching of the `graph`, plus `offset`.

    If edge e is matched, it sends a unit along the arcs `routes[route[e]]`. If e joins a group to
    an end of a detour, those arcs are only part of a path, and `detour[e]` is the middle vertex of
    the detour. For any other edge, `detour[e]` is 0.
    """

    flows: Flows
    graph: Graph
    offset: int
    route: np.ndarray
    detour: np.ndarray
    routes: np.ndarray

    def lift(self, matching: np.ndarray) -> np.ndarray:
        """Return a maximal flow of at most the value that a maximal matching stands for.

        A detour with just one of its ends matched to a group has two edges all the same. Its other
        end is matched too, if a vertex is free for it. If not, all paths over the narrow arc are
        blocked on that side. The detour is then left idle, and its second edge pays for the one
        unit that completing the flow may add in its place.
        """
        flows, edges, detour = self.flows, self.graph.edges, self.detour
        is_chosen = (np.bincount(matching, minlength=len(edges)) > 0) & (self.route != NO_ROUTE)
        is_taken = np.bincount(edges[is_chosen].ravel(), minlength=self.graph.node_count) > 0

        def is_half_used() -> np.ndarray:
            return (detour > 0) & (np.bincount(detour, is_chosen)[detour] == 1)

        free, added = np.flatnonzero(is_half_used() & ~is_taken[edges].any(axis=1)), set[int]()
        for edge, ends in zip(free.tolist(), edges[free].tolist(), strict=True):
            if added.isdisjoint(ends):
                added.update(ends)
                is_chosen[edge] = True
        used = self.routes[self.route[is_chosen & ~is_half_used()]]
        flow = np.bincount(used.ravel(), minlength=flows.arc_count + 1)[:-1]
        return flows.complete(flow.astype(flows.capacity.dtype))


class _Links(NamedTuple):
    """Link i joins the groups of the arcs `one[i]` and `other[i]`, over the arcs `routes[i]`."""

    one: np.ndarray
    other: np.ndarray
    routes: np.ndarray


def near_matching(flows: Flows) -> NearMatching | None:
    """Return the graph of a shrunk network, unless it has another shape or would grow too much."""
    none = flows.arc_count
    paths = short_paths(flows, most=2 * none) if none >= FEWEST_ARCS else None
    terminals = flows.is_terminal[flows.network.arcs].sum(axis=1)
    if paths is None or not len(paths) or flows.capacity[terminals < 2].max() > none:
        return None
    capacity = np.append(flows.capacity * (terminals < 2), 0).astype(np.int64)
    lengths = (paths != none).sum(axis=1)
    ends = paths[:, 0], paths[np.arange(len(paths)), lengths - 1]
    carried = np.minimum(*(_total_through(paths, own, capacity) for own in ends))
    is_narrow = np.append(terminals == 0, False) & (capacity < carried)
    if (is_narrow[paths].sum(axis=1) > 1).any():
        return None
    links = _links(paths, *ends, is_narrow)
    edges = capacity[links.one] * capacity[links.other]
    # A place that is the only choice of several applicants has, after shrinking, a supply of 2. The
    # matching kernel soon drops one of those two vertices, so only one edge counts for the size.
    edges[((links.routes != none).sum(axis=1) == 2) & ~is_narrow[links.other] & (edges == 2)] = 1
    size = edges.sum(dtype=np.float64) + 2 * capacity[is_narrow].sum()
    if size > MOST_GROWTH * ((terminals == 0).sum() + (lengths == 2).sum()):
        return None
    groups = capacity * (np.append(terminals == 1, False) | is_narrow)
    return _built(flows, links, groups, is_narrow, flows.value(flows.capacity * (terminals == 2)))


def in_small_parts(part: np.ndarray) -> np.ndarray:
    """Mark the arcs of the parts that are too small to need the matching solver."""
    return np.bincount(part)[part] < FEWEST_ARCS


def _total_through(paths: np.ndarray, ends: np.ndarray, capacity: np.ndarray) -> np.ndarray:
    """Add up for each inner arc the capacities of the different `ends` of the paths through it."""
    keys = np.sort(paths[:, 1:-1] * len(capacity) + ends[:, None], axis=None)
    arc, end = np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(capacity))
    return np.bincount(arc, capacity[end], len(capacity))


def _links(
    paths: np.ndarray, supply: np.ndarray, demand: np.ndarray, is_narrow: np.ndarray
) -> _Links:
    """Return the links of the paths, without repeats.

    A path of wide arcs links its supply to its demand. Any other path links both to its narrow arc.
    """
    none, marks = len(is_narrow) - 1, is_narrow[paths]
    has_narrow, is_beyond = marks.any(axis=1), marks.cumsum(axis=1) > marks
    one = np.append(supply, demand[has_narrow])
    other = np.append(demand, paths[marks])
    other[np.flatnonzero(has_narrow)] = paths[marks]
    before, beyond = np.where(is_beyond, none, paths), np.where(is_beyond, paths, none)
    kept = np.unique(one * none + other, return_index=True)[1]
    return _Links(one[kept], other[kept], np.vstack([before, beyond[has_narrow]])[kept])


def _built(
    flows: Flows, links: _Links, groups: np.ndarray, is_narrow: np.ndarray, direct: int
) -> NearMatching:
    """Build the graph. Arc a gets `groups[a]` vertices or, if it is narrow, as many detours.

    The three vertices of a detour have consecutive numbers.
    """
    stride = np.where(is_narrow, 3, 1)
    first = (groups * stride).cumsum() - groups * stride
    link, pair = numbered_copies(groups[links.one] * groups[links.other])
    one, other = links.one[link], links.other[link]
    near, far = np.divmod(pair, groups[other])
    near, far = first[one] + near, first[other] + stride[other] * far
    detour = np.where(is_narrow[other], far + 1, 0)
    far += 2 * (is_narrow[other] & (flows.heads[one] == flows.sink))

    arc, unit = numbered_copies(groups * is_narrow)
    middle = first[arc] + 3 * unit + 1
    inner = np.column_stack([np.tile(middle, 2), np.append(middle - 1, middle + 1)])
    edges = np.vstack([np.column_stack([near, far]), inner])
    graph = Graph.simple(range((groups * stride).sum()), edges)
    order = np.argsort(graph.find_edges(edges))
    route = np.pad(link, (0, len(inner)), constant_values=NO_ROUTE)[order]
    detour = np.pad(detour, (0, len(inner)))[order]
    return NearMatching(flows, graph, direct - len(middle), route, detour, links.routes)
