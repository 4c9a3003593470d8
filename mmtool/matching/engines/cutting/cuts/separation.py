"""Finding cliques and squares whose rows a fractional solution violates.

- A clique K of free vertices: at most one is exposed, so y(K) >= |K| - 1.
- A square (4-cycle) Q of free vertices: no one edge dominates it, so y(Q) - x(Q) >= 2.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.tuning import MIN_PLAIN_VIOLATION, PLAIN_STEPS_PER_EDGE
from mmtool.runtime.jit import compiled, lean


def _no_indices(*shape: int) -> np.ndarray:
    return np.zeros(shape, dtype=np.int64)


@dataclass(frozen=True)
class Cuts:
    """Cliques, as sizes and concatenated members, and squares, as vertices and edges in order."""

    clique_sizes: np.ndarray = field(default_factory=lambda: _no_indices(0))
    clique_members: np.ndarray = field(default_factory=lambda: _no_indices(0))
    squares: np.ndarray = field(default_factory=lambda: _no_indices(0, 4))
    square_edges: np.ndarray = field(default_factory=lambda: _no_indices(0, 4))

    def __len__(self) -> int:
        return len(self.clique_sizes) + len(self.squares)

    def __add__(self, other: Cuts) -> Cuts:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Cuts(*(np.concatenate(pair) for pair in pairs))

    def select(self, cliques: np.ndarray, squares: np.ndarray) -> Cuts:
        """Keep the cliques and the squares in these masks."""
        members = self.clique_members[np.repeat(cliques, self.clique_sizes)]
        sizes = self.clique_sizes[cliques]
        return Cuts(sizes, members, self.squares[squares], self.square_edges[squares])


class Separator:
    """Searches the graph of the required edges, in a random order and within linear time."""

    def __init__(self, component: Component, seed: int) -> None:
        self._required = component.required
        self._edges = component.edges[self._required]
        self._graph = adjacency(component.vertex_count, self._edges)
        self._random = np.random.default_rng(seed)
        self._budget = PLAIN_STEPS_PER_EDGE * len(self._edges) + 10**5
        self._keys = self._random.integers(2**62, size=component.vertex_count)
        self.steps = 0

    def violated(self, x: np.ndarray, y: np.ndarray, known: Cuts) -> Cuts:
        """Return violated cuts that are not among the `known` ones."""
        found = known + Cuts(*self._cliques(1 - y), *self._squares(x[self._required], y))
        ends = np.append(0, self._keys[found.clique_members].cumsum())
        clique_keys = np.diff(ends[np.append(0, found.clique_sizes.cumsum())])
        square_keys = self._keys[found.squares].sum(axis=1)
        return found.select(
            _new(clique_keys, len(known.clique_sizes)), _new(square_keys, len(known.squares))
        )

    def _cliques(self, exposure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        n = len(exposure)
        appeal = exposure * self._random.uniform(0.7, 1, n) + self._random.uniform(0, 1e-3, n)
        seeds = self._random.permutation(np.flatnonzero(exposure > MIN_PLAIN_VIOLATION))
        sizes, members = np.zeros(n, np.int64), np.empty(2 * len(self._edges) + n, np.int64)
        self.steps += compiled(_grow_cliques)(
            self._graph, exposure, appeal, seeds, sizes, members, np.full((2, n), -1), self._budget
        )
        return sizes[sizes > 0], members[: sizes.sum()]

    def _squares(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # The slack of a square's row is half the sum of these lengths over its edges.
        length = y[self._edges[:, 0]] + y[self._edges[:, 1]] - 1 - 2 * x
        seeds = self._random.permutation(np.flatnonzero(length < -MIN_PLAIN_VIOLATION))
        found = np.full((len(seeds), 2, 8), -1)
        self.steps += compiled(_close_squares)(
            self._graph, self._edges, length, seeds, found, np.full(len(y), -1), self._budget
        )
        found = found[found[:, :, 0] >= 0]
        return found[:, :4], self._required[found[:, 4:]]


def _new(keys: np.ndarray, known_count: int) -> np.ndarray:
    """Mark the first occurrence of each key, unless that is among the known ones."""
    mask = np.zeros(len(keys), dtype=bool)
    mask[np.unique(keys, return_index=True)[1]] = True
    mask[:known_count] = False
    return mask


@lean
def _grow_cliques(
    graph: Adjacency,
    exposure: np.ndarray,
    appeal: np.ndarray,
    seeds: np.ndarray,
    sizes: np.ndarray,
    members: np.ndarray,
    scratch: np.ndarray,
    budget: int,
) -> int:
    """From each seed add the most appealing common neighbour until there is none.

    Invariant: `scratch[0, :count]` are the vertices adjacent to all members so far.
    """
    steps = stored = 0
    for number in range(len(seeds)):
        if steps > budget:
            break
        newest = seeds[number]
        count = graph.first[newest + 1] - graph.first[newest]
        for place in range(count):
            scratch[0, place] = graph.neighbour[graph.first[newest] + place]
        members[stored], size, total = newest, 1, exposure[newest]
        while count:
            newest = scratch[0, 0]
            for place in range(1, count):
                if appeal[scratch[0, place]] > appeal[newest]:
                    newest = scratch[0, place]
            members[stored + size] = newest
            size, total = size + 1, total + exposure[newest]
            for place in range(graph.first[newest], graph.first[newest + 1]):
                scratch[1, graph.neighbour[place]] = newest
            steps += count + graph.first[newest + 1] - graph.first[newest]
            kept = 0
            for place in range(count):
                if scratch[1, scratch[0, place]] == newest:
                    scratch[0, kept] = scratch[0, place]
                    kept += 1
            count = kept
        if size > 2 and total > 1 + MIN_PLAIN_VIOLATION:
            sizes[number] = size
            stored += size
    return steps


@lean
def _close_squares(
    graph: Adjacency,
    edges: np.ndarray,
    length: np.ndarray,
    seeds: np.ndarray,
    found: np.ndarray,
    edge_to_v: np.ndarray,
    budget: int,
) -> int:
    """For each seed edge uv record up to two short squares v, u, a, b of negative length."""
    steps = 0
    for number in range(len(seeds)):
        if steps > budget:
            break
        uv = seeds[number]
        u, v = edges[uv, 0], edges[uv, 1]
        for place in range(graph.first[v], graph.first[v + 1]):
            edge_to_v[graph.neighbour[place]] = graph.edge[place]
        worst = other = -2 * MIN_PLAIN_VIOLATION
        turn = 0
        for place in range(graph.first[u], graph.first[u + 1]):
            a, ua = graph.neighbour[place], graph.edge[place]
            if a == v:
                continue
            steps += graph.first[a + 1] - graph.first[a]
            for onward in range(graph.first[a], graph.first[a + 1]):
                b, ab = graph.neighbour[onward], graph.edge[onward]
                if b == u or edge_to_v[b] < 0:
                    continue
                total = length[uv] + length[ua] + length[ab] + length[edge_to_v[b]]
                if total < worst:
                    square = (v, u, a, b, np.int32(uv), ua, ab, np.int32(edge_to_v[b]))
                    for column in range(8):
                        found[number, turn, column] = square[column]
                    worst = total
                    if other > worst:
                        worst, other, turn = other, worst, 1 - turn
        for place in range(graph.first[v], graph.first[v + 1]):
            edge_to_v[graph.neighbour[place]] = -1
        steps += graph.first[v + 1] - graph.first[v]
    return steps
