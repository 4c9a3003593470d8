"""This module covers a graph with patches, each as large as a budget of arcs allows.

Each edge has a *link*, which says how much it matters to have its ends in one patch. A patch grows
from its centre by the vertex that is linked best to it, and above all to its first vertices. That
gives balls in a lattice, and the dense spots of other graphs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.engines.patches.diagram import MAX_BORDER, Builder, Bundle, Diagram, bundled
from mmtool.matching.orders.heap import Heap, new_heap, pop_least, set_key
from mmtool.matching.orders.sweep import sweep_order
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import compiled, lean
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, STEP, Slices, tuned

# Each vertex lies inside about COVER patches. A patch of the first set has up to FIRST_BUDGET arcs,
# and each later set allows BUDGET_GROWTH times as many. More of any gives better bounds, later.
COVER, FIRST_BUDGET, BUDGET_GROWTH = tuned((1.5, 3000, 5))
# A patch is built for the best of so many orders.
ORDERS = 4
# The vertices of a patch are numbered in arrays of this length.
MOST_VERTICES = 256
# A set of patches has at most about this many arcs, of two bytes each.
MOST_ARCS = 200 * 10**6


class Ground(NamedTuple):
    """The graph on which patches grow. `total` is the sum of the links at each vertex."""

    graph: Adjacency
    link: np.ndarray
    total: np.ndarray


class Growth(NamedTuple):
    """Working space for growing one patch. Between uses `pull` is 0, and `place` is -1.

    `ranked` lists the vertices in the order in which they join. A vertex's `pull` is a weighted sum
    of its links to those.
    """

    ranked: np.ndarray
    pull: np.ndarray
    heap: Heap
    place: np.ndarray


def cover_with_patches(
    component: Component,
    link: np.ndarray,
    budget: int,
    random: np.random.Generator,
    room: int = MOST_ARCS,
) -> Slices[list[Bundle]]:
    """Return patches of at most `budget` arcs, in bundles that each take a part of a slice.

    Once they have `room` arcs in all, the rest of the graph stays uncovered.
    """
    grower, bundles, waiting, arcs = _Grower(component, link, budget, random), [], [], 0
    for centre in grower.centres():
        if (diagram := grower.patch_at(centre)) is not None:
            waiting.append(diagram)
            arcs, room = arcs + len(diagram.child), room - len(diagram.child)
        if STEP * arcs > LONGEST_SLICE / 8:
            bundles.append(bundled(waiting))
            waiting, arcs = [], 0
        yield grower.work
        grower.work = 0.0
        if room <= 0:
            break
    return bundles + ([bundled(waiting)] if waiting else [])


class _Attempt(NamedTuple):
    """A patch that fits the budget. A tree has no `diagram`. `is_all` says that it cannot grow."""

    vertices: np.ndarray
    diagram: Diagram | None
    arcs: int
    is_all: bool


class _Grower:
    """A grower makes patches. It counts its `work`, and how well each vertex is `_covered`.

    `_size` is the number of vertices that is expected to fit the budget.
    """

    def __init__(
        self, component: Component, link: np.ndarray, budget: int, random: np.random.Generator
    ) -> None:
        n, m = component.vertex_count, component.edge_count
        total = np.bincount(component.edges.ravel(), np.repeat(link, 2), n)
        self._ground = Ground(component.adjacency, link, total)
        self._growth = Growth(
            np.empty(MOST_VERTICES, np.int64), np.zeros(n), new_heap(n), np.full(n, -1)
        )
        self._exposure = np.where(component.forced, -1, m + np.arange(n))
        room = min(2 * m, MOST_VERTICES**2)
        self._patch = Adjacency(*np.empty((3, max(room, MOST_VERTICES + 1)), dtype=np.int32))
        self._builder, self._budget, self._random = Builder(budget), budget, random
        self._covered, self._size = np.where(total > 0, 0.0, np.inf), 16
        self._seen: set[bytes] = set()
        self.work = 0.0

    def centres(self) -> Iterator[int]:
        """Yield vertices that are covered too little, and first those hardly covered at all."""
        for wanted in COVER * np.array([0.1, 0.5, 1]):
            for vertex in self._random.permutation(np.flatnonzero(self._covered < wanted)).tolist():
                if self._covered[vertex] < wanted:
                    self._covered[vertex] = np.inf
                    yield vertex

    def patch_at(self, centre: int) -> Diagram | None:
        """Return a new patch around a vertex, if there is one.

        The size starts from that of the last patch. It falls until a diagram fits the budget, or
        else rises until one takes half of it.
        """
        size, may_grow = self._size, True
        while (found := self._attempt(centre, size)) is None:
            size, may_grow = size - 1 - size // 8, False
        while may_grow and not found.is_all and 2 * found.arcs <= self._budget:
            step = 1 + size // (8 if 8 * found.arcs > self._budget else 2)
            if (larger := self._attempt(centre, min(size + step, MOST_VERTICES))) is None:
                break
            found, size = larger, min(size + step, MOST_VERTICES)
        self._size, key = size, np.sort(found.vertices).tobytes()
        if found.diagram is None or key in self._seen:
            return None
        self._seen.add(key)
        compiled(_count_cover)(self._ground, found.vertices, self._growth.place, self._covered)
        return found.diagram

    def _attempt(self, centre: int, size: int) -> _Attempt | None:
        """Grow a patch to this size, unless that exceeds the budget.

        The trees that hang from it are dropped, because they add nothing to the LP's bound.
        """
        ground, growth = self._ground, self._growth
        count, steps = compiled(_rank)(ground, centre, size, growth)
        is_all = count < size or size == MOST_VERTICES
        count = compiled(_induce)(ground, growth.ranked[:count], growth.place, self._patch)
        vertices = growth.ranked[:count].copy()
        diagram = self._diagram(vertices) if count else None
        arcs = len(diagram.child) if diagram else self._budget if count else 0
        self.work += (3 + ORDERS) * CALL + (STEP * steps + LOOKUP * arcs) / 2
        self.work += 8 * ORDERS * LOOKUP * self._patch.first[count]
        return None if count and diagram is None else _Attempt(vertices, diagram, arcs, is_all)

    def _diagram(self, vertices: np.ndarray) -> Diagram | None:
        """Build the diagram for the narrowest of a few orders, which start far from the centre."""
        size, best, least = len(vertices), None, np.inf
        patch = self._patch._replace(first=self._patch.first[: size + 1])
        for start in self._random.integers(size // 2, size, ORDERS).tolist():
            noise = self._random.integers(3, size=size)
            order, cost = sweep_order(patch, start, MAX_BORDER - 1, noise)
            if cost < least:
                best, least = order, cost
        if best is None or least > self._budget:
            return None
        return self._builder.diagram(patch, self._exposure[vertices], best)


@lean
def _rank(ground: Ground, centre: int, size: int, growth: Growth) -> tuple[int, int]:
    """Rank up to `size` vertices. Return their number, and the steps taken.

    Invariant: the heap has the linked neighbours of the ranked vertices, by their `pull`.
    """
    graph, pull, heap, count, steps = ground.graph, growth.pull, growth.heap, 0, 0
    set_key(heap, centre, 0)
    while count < size and heap.size[0]:
        growth.ranked[count] = vertex = pop_least(heap)
        pull[vertex], count = -1, count + 1
        for place in range(graph.first[vertex], graph.first[vertex + 1]):
            other, link = widen(graph.neighbour[place]), ground.link[graph.edge[place]]
            if link > 0 and pull[other] >= 0:
                pull[other] += link / (count + 3)
                set_key(heap, other, -int(2**40 * pull[other] / np.sqrt(ground.total[other])))
                steps += 20
        steps += 4 * (graph.first[vertex + 1] - graph.first[vertex])
    for place in range(heap.size[0]):
        pull[heap.items[place]], heap.place[heap.items[place]] = 0, -1
    for place in range(count):
        pull[growth.ranked[place]] = 0
    heap.size[0] = 0
    return count, steps


@lean
def _induce(ground: Ground, vertices: np.ndarray, place: np.ndarray, patch: Adjacency) -> int:
    """Strip the vertices with fewer than two links inside the patch, until none is left to strip.

    Move the other vertices to the front, and return their number. `patch` gets all the edges
    between them, whether those have a link or not.
    """
    graph, count, before = ground.graph, len(vertices), -1
    for index in range(count):
        place[vertices[index]] = index
    while count != before:
        for index in range(count - 1, -1, -1):
            vertex, linked = vertices[index], 0
            for at in range(graph.first[vertex], graph.first[vertex + 1]):
                linked += place[graph.neighbour[at]] >= 0 and ground.link[graph.edge[at]] > 0
            if linked < 2:
                place[vertex] = -1
        before, count = count, 0
        for vertex in vertices[:before]:
            if place[vertex] >= 0:
                vertices[count], place[vertex] = vertex, count
                count += 1
    patch.first[0] = end = 0
    for index in range(count):
        for at in range(graph.first[vertices[index]], graph.first[vertices[index] + 1]):
            if place[graph.neighbour[at]] >= 0:
                patch.neighbour[end], patch.edge[end] = place[graph.neighbour[at]], graph.edge[at]
                end += 1
        patch.first[index + 1] = end
    for vertex in vertices[:count]:
        place[vertex] = -1
    return count


@lean
def _count_cover(
    ground: Ground, vertices: np.ndarray, place: np.ndarray, covered: np.ndarray
) -> None:
    """Add to `covered`, for each vertex of a patch, the square of the share of its links inside."""
    graph = ground.graph
    for vertex in vertices:
        place[vertex] = 0
    for vertex in vertices:
        inside = 0.0
        for at in range(graph.first[vertex], graph.first[vertex + 1]):
            inside += ground.link[graph.edge[at]] * (place[graph.neighbour[at]] >= 0)
        covered[vertex] += (inside / ground.total[vertex]) ** 2
    for vertex in vertices:
        place[vertex] = -1
