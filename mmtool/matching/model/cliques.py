"""These separators find cliques and squares whose rows a fractional solution violates.

- A clique K of free vertices: at most one is exposed, so y(K) >= |K| - 1.
- A square (4-cycle) Q of free vertices: no one edge dominates it, so y(Q) - x(Q) >= 2.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mmtool.cutting.cuts.finder import LEAST_VIOLATION, Request, Separator
from mmtool.cutting.cuts.rounding import rounded_sums
from mmtool.cutting.program import STATED, Rows, plain_rows
from mmtool.cutting.sparse import sparse
from mmtool.matching.core.adjacency import Adjacency
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.jit import compiled, lean
from mmtool.runtime.work import tuned

# Cliques of at least this size are halved directly. Less repeats what the parity cuts find, and
# more leaves them cliques that they miss.
LARGE_CLIQUE = tuned(8)


def cliques_and_squares(
    component: Component, graph: Adjacency, admits: Callable[[np.ndarray], np.ndarray] | None = None
) -> Separator:
    """Return the separator, which searches the `graph` of the required edges.

    `admits` gets a row of four vertices for each square, and returns the mask of those to keep. The
    cut of a clique is `STATED`. That of a square is a third of the sum of eight rows, rounded:
    those of its vertices, in their order round it, and then those of its edges.
    """
    m, ends = component.edge_count, component.edges[component.required]

    def find(request: Request) -> tuple[Rows, int]:
        x, y = request.point[component.required], request.point[m:]
        sizes, members, steps = violated_cliques(graph, 1 - y, request.random, request.steps)
        squares, more_steps = _squares(graph, ends, x, y, request)
        squares = squares if admits is None else squares[admits(squares[:, :4])]
        squares[:, 4:] += len(y)
        sums = sparse(np.full(len(squares), 8), squares.ravel(), np.ones(squares.size))
        # At the origin every coefficient is rounded up, which leaves just the square's own columns.
        thirds = rounded_sums(request.program, sums, np.full(len(squares), 3), 0 * request.point)
        return clique_rows(sizes, m + members).above(thirds), steps + more_steps

    return Separator(find, is_cheap=True)


def halved_cliques(component: Component) -> Separator:
    """Return the separator for the cuts that an even clique K needs |K| / 2 edges.

    Such a cut is half the sum of the clique's row and those of its vertices. The parity cuts miss
    the large cliques, because each of their vertices is close to its bound.
    """

    def find(request: Request) -> tuple[Rows, int]:
        rows, m = request.program.rows, component.edge_count
        is_even = (rows.divisor == STATED) & (rows.premises.lengths == 0) & (rows.demand % 2 == 1)
        cliques = np.flatnonzero(is_even & (rows.demand >= LARGE_CLIQUE - 1))
        if not len(cliques):
            return rows.take(cliques), 0
        members = rows.matrix.take(cliques)
        terms = np.insert(members.column - m, members.first[:-1], cliques)
        sums = sparse(members.lengths + 1, terms, np.ones_like(terms))
        cuts = rounded_sums(request.program, sums, np.full(len(cliques), 2), request.point)
        return cuts, len(cuts.matrix.value)

    return Separator(find, is_cheap=True, is_long=True)


def clique_rows(sizes: np.ndarray, columns: np.ndarray) -> Rows:
    """Return the rows of cliques, given the columns of their members in turn."""
    return plain_rows(sparse(sizes, columns, np.ones_like(columns)), sizes - 1, STATED)


def appeal_of(exposure: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Add noise to the exposure, so that each round of a greedy growth takes other vertices."""
    n = len(exposure)
    return exposure * random.uniform(0.7, 1, n) + random.uniform(0, 1e-3, n)


def violated_cliques(
    graph: Adjacency, exposure: np.ndarray, random: np.random.Generator, budget: int
) -> tuple[np.ndarray, np.ndarray, int]:
    """Return the sizes of some violated cliques, their members in turn, and the steps taken."""
    n, appeal = len(exposure), appeal_of(exposure, random)
    seeds = random.permutation(np.flatnonzero(exposure > LEAST_VIOLATION / 4))
    sizes, members = np.zeros(n, np.int64), np.empty(len(graph.edge) + n, np.int64)
    steps = compiled(_grow_cliques)(
        graph, exposure, appeal, seeds, sizes, members, np.full((2, n), -1), budget
    )
    return sizes[sizes > 0], members[: sizes.sum()], steps


def _squares(
    graph: Adjacency, ends: np.ndarray, x: np.ndarray, y: np.ndarray, request: Request
) -> tuple[np.ndarray, int]:
    """Return a row of four vertices and four edges for each square found, and the steps taken."""
    # The slack of a square's row is half the sum of these lengths over its edges.
    length = y[ends[:, 0]] + y[ends[:, 1]] - 1 - 2 * x
    seeds = request.random.permutation(np.flatnonzero(length < -LEAST_VIOLATION / 4))
    found = np.full((len(seeds), 2, 8), -1)
    steps = compiled(_close_squares)(
        graph, ends, length, seeds, found, np.full(len(y), -1), request.steps
    )
    found = found[found[:, :, 0] >= 0]
    # A square may be found from each of its edges. Two that share this hash only cost a cut.
    keys = np.sort(found[:, :4], axis=1) @ np.array([1, 1 << 16, 1 << 32, 1 << 47])
    return found[np.unique(keys, return_index=True)[1]], steps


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
        if size > 2 and total > 1 + LEAST_VIOLATION / 2:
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
        worst = other = -LEAST_VIOLATION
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
