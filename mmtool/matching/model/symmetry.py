"""This module uses automorphisms to prune the branch and cut (Gent and Smith 2000).

Of the solutions that automorphisms map to each other, one suffices. Call a solution earlier than
another if, where their ways down the tree part, it takes the branch that exposes. Suppose that a
node's decisions exposed the vertices S and later covered w. A solution below that node that exposes
an image of S and of w is the image of an earlier one. So where an image of S is exposed, that of w
may be covered, and the earliest optimal solution survives.

This holds for any set of automorphisms, so a quick, incomplete search for them will do.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.cutting.program import LOWER, UPPER, Decision
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.jit import compiled, lean
from mmtool.runtime.work import CALL, LOOKUP, Slices, tuned

# So many automorphisms are kept. More prune more nodes, and each costs a few steps at every node.
MOST_IMAGES = tuned(5000)
# Together they have at most this many entries, of 4 bytes each.
_MOST_ENTRIES = 4 * 10**6


def automorphisms(component: Component, work: float) -> Slices[np.ndarray]:
    """Return, as columns, the automorphisms that this much work finds, but not the identity.

    They keep the weights and the forced vertices.
    """
    colours, n = _Colours(component), component.vertex_count
    chain = [colours.refined(component.forced.astype(np.int64))]
    while len(cell := _first_cell(chain[-1])) and colours.work < work:
        chain.append(colours.refined(chain[-1], cell[0]))
    yield colours.work
    generators: list[np.ndarray] = []
    orbit = np.arange(n)
    for level in reversed(range(len(chain) - 1)):
        first, *others = _first_cell(chain[level])
        for vertex in others:
            before = colours.work
            if before > work:
                break
            if orbit[vertex] == orbit[first]:
                continue
            image = colours.match(chain[level + 1 :], colours.refined(chain[level], vertex))
            if image is not None:
                generators.append(image)
                for moved in np.flatnonzero(orbit != orbit[image]):
                    orbit[orbit == orbit[moved]] = orbit[image[moved]]
            colours.work += 10 * LOOKUP * component.edge_count
            yield colours.work - before
    group = _products(generators, n, min(MOST_IMAGES, _MOST_ENTRIES // n))
    return np.array(group[1:], dtype=np.int32).reshape(-1, n).T.copy()


class _Colours:
    """Colour refinement. A colour is a hash of its history, so separate runs can be compared."""

    def __init__(self, component: Component) -> None:
        self._component, self.work = component, 0.0
        self._edge_keys = _scrambled(component.costs) | 1

    def refined(self, colour: np.ndarray, vertex: int | None = None) -> np.ndarray:
        """Give the vertex a colour of its own, and split colours by their neighbours' colours."""
        graph, colour, count = self._component.adjacency, colour.copy(), 0
        if vertex is not None:
            colour[vertex] += 1
        while count < (count := 1 + int(np.count_nonzero(np.diff(np.sort(colour))))):
            colour = _scrambled(colour)
            seen = _scrambled(colour[graph.neighbour] * self._edge_keys[graph.edge])
            colour += np.add.reduceat(seen, graph.first[:-1])
            self.work += 2 * CALL + LOOKUP * len(seen)
        return colour

    def match(self, chain: list[np.ndarray], colour: np.ndarray) -> np.ndarray | None:
        """Follow a chain of refinements from another colouring; return the automorphism, if any."""
        for wanted in chain:
            if not np.array_equal(np.sort(wanted), np.sort(colour)):
                return None
            if wanted is not chain[-1]:
                colour = self.refined(colour, _first_cell(colour)[0])
        image = np.empty(len(colour), dtype=np.int64)
        image[np.argsort(chain[-1], kind="stable")] = np.argsort(colour, kind="stable")
        return image if _is_automorphism(self._component, image) else None


def _scrambled(words: np.ndarray) -> np.ndarray:
    words = (words + 1) * 0x2545F4914F6CDD1D
    return (words ^ (words >> 29)) * 0x5851F42D4C957F2D


def _first_cell(colour: np.ndarray) -> np.ndarray:
    """Return the vertices of the commonest colour, or none if all colours differ."""
    names, counts = np.unique(colour, return_counts=True)
    return np.flatnonzero((colour == names[counts.argmax()]) & (counts.max() > 1))


def _is_automorphism(component: Component, image: np.ndarray) -> bool:
    def listed(edges: np.ndarray) -> np.ndarray:
        table = np.column_stack([np.sort(edges, axis=1), component.costs])
        return table[np.lexsort(table.T)]

    keeps_forced = np.array_equal(component.forced, component.forced[image])
    return keeps_forced and np.array_equal(listed(component.edges), listed(image[component.edges]))


def _products(generators: list[np.ndarray], n: int, most: int) -> list[np.ndarray]:
    """Return the identity and up to `most` short products of the generators."""
    group = [np.arange(n, dtype=np.int32)]
    seen = {group[0].tobytes()}
    for element in group:
        for generator in generators:
            product = element[generator]
            if len(group) > most:
                return group
            if (key := product.tobytes()) not in seen:
                seen.add(key)
                group.append(product)
    return group


def needless_to_expose(
    images: np.ndarray, decisions: Sequence[Decision], bounds: np.ndarray
) -> list[int]:
    """Return the columns of vertices that a node may cover, and has not covered yet."""
    offset = bounds.shape[1] - len(images)
    needless, agreeing = np.zeros(len(images), dtype=np.bool_), np.arange(images.shape[1])
    steps = np.array(
        [2 * (column - offset) + (side == LOWER) for column, side, _ in decisions], int
    )
    compiled(_mark)(
        images, steps, bounds[LOWER, offset:], bounds[UPPER, offset:], agreeing, needless
    )
    return (offset + np.flatnonzero(needless)).tolist()


@lean
def _mark(
    images: np.ndarray,
    steps: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    agreeing: np.ndarray,
    needless: np.ndarray,
) -> None:
    """Go through the decisions of a node, and mark the vertices that are `needless` to expose.

    A step is twice a vertex, plus 1 if it is covered. `lower` and `upper` are the bounds of y.
    Invariant: the automorphisms `agreeing[:count]` map all that the steps so far have exposed to
    exposed vertices.
    """
    count = len(agreeing)
    for step in steps:
        if step < 0:  # A decision on an edge, whose image is not known.
            return
        kept = 0
        for place in range(count):
            image = images[step >> 1, agreeing[place]]
            if step & 1 and not lower[image]:
                needless[image] = True
            if step & 1 or not upper[image]:
                agreeing[kept] = agreeing[place]
                kept += 1
        count = kept
