"""This module makes a better solution out of the parts of two.

Call the matching edges and the exposed vertices of a solution its *items*. Two items *clash* if
they share a vertex, or are adjacent exposed vertices. No two items of one solution clash, so the
clashes between two solutions form a bipartite graph. Each component of that graph can follow either
solution, so each region of a large graph gets the better of two tries.

Without weights the cost is the number of vertices less the number of items. The best mix is then a
largest independent set of the bipartite graph, which a maximum matching gives (Koenig 1931).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency, components
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.runtime.work import CALL, LOOKUP

# In place of the number of a search: the item belongs to one that has failed.
STUCK = -2


class Clashes(NamedTuple):
    """The search for a maximum matching between the clashing items of two solutions.

    `old` and `new` are the solutions, in the form of `Component.mates`. An item is named after its
    lowest vertex. `partner` has the new item that is paired with each old one, and `owner` the
    reverse, or -1. For each new item, `seen` has the root of the latest search that reached it, and
    `before` the old item from which it was reached.
    """

    graph: Adjacency
    old: np.ndarray
    new: np.ndarray
    partner: np.ndarray
    owner: np.ndarray
    before: np.ndarray
    seen: np.ndarray
    queue: np.ndarray


def fusion_work(component: Component) -> float:
    """Return the work of `fused`."""
    return 5 * CALL + LOOKUP * (3 * component.vertex_count + component.edge_count / 2)


def fused(component: Component, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Return a mix of two solutions that is as cheap as either. In a tie it follows `new`."""
    return (_best_mix if component.weights is None else _mix_by_regions)(component, old, new)


def _mix_by_regions(component: Component, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Take the lighter solution in each connected region of clashes. This is for weights.

    Both solutions have an item at every vertex, so either fills a whole region by itself.
    """
    (u, v), n = component.edges.T, len(old)
    in_old, in_new = old[u] == v, new[u] == v
    joins = in_old | in_new | (old[u] < 0) & (new[v] < 0) | (new[u] < 0) & (old[v] < 0)
    clashes = adjacency(n, component.edges[joins])
    region = components(clashes, np.ones(n, dtype=np.bool_), large=True)[0]
    saving = np.zeros(n, dtype=np.int64)
    np.add.at(saving, region[u[joins]], (component.costs * (1 * in_old - in_new))[joins])
    return np.where(saving[region] < 0, old, new)


def _best_mix(component: Component, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    vertices = np.arange(len(old))
    clashes = Clashes(component.adjacency, old, new, *np.full((5, len(old)), -1))
    compiled(_pair_all)(clashes)
    # The failed searches have reached more old items than new ones, so there the old ones win.
    is_lost, mate = clashes.seen == STUCK, vertices.copy()
    stays = (clashes.partner < 0) | is_lost[clashes.partner]
    for solution, wins in (old, stays), (new, ~is_lost):
        name = np.where(solution < 0, vertices, np.minimum(solution, vertices))
        is_taken = wins[name] & (solution != vertices)
        mate[is_taken] = solution[is_taken]
    return mate


@lean
def _pair_all(clashes: Clashes) -> None:
    """Look for an augmenting path from each old item.

    The new items that a failed search has reached are marked STUCK, and later searches skip them.
    """
    for root in range(len(clashes.old)):
        if 0 <= clashes.old[root] <= root:
            continue
        clashes.queue[0], done, size = root, 0, 1
        while done < size:
            size = _reach_from(clashes, root, clashes.queue[done], size)
            done += 1
        for place in range(1, size):
            clashes.seen[clashes.partner[clashes.queue[place]]] = STUCK


@inlined
def _reach_from(clashes: Clashes, root: int, item: int, size: int) -> int:
    """Visit the new items that clash with an old one. Return the queue's size, or 0 on success."""
    graph, other_end = clashes.graph, clashes.old[item]
    size = _visit(clashes, root, item, item, size)
    if other_end >= 0:
        return _visit(clashes, root, item, other_end, size)
    for place in range(graph.first[item], graph.first[item + 1]):
        if size and clashes.new[graph.neighbour[place]] < 0:
            size = _visit(clashes, root, item, widen(graph.neighbour[place]), size)
    return size


@lean
def _visit(clashes: Clashes, root: int, source: int, vertex: int, size: int) -> int:
    """Queue the owner of the new item at a vertex. If it has none, pair along the path there."""
    mate = clashes.new[vertex]
    item = vertex if mate < 0 else min(mate, vertex)
    if not size or mate == vertex or clashes.seen[item] == root or clashes.seen[item] == STUCK:
        return size
    clashes.seen[item], clashes.before[item] = root, source
    if clashes.owner[item] >= 0:
        clashes.queue[size] = clashes.owner[item]
        return size + 1
    while item >= 0:
        source = clashes.before[item]
        clashes.owner[item] = source
        item, clashes.partner[source] = clashes.partner[source], item
    return 0
