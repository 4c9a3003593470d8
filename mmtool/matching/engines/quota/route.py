"""An order of the vertices and some prices, in the form that the compiled loops use."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse, sparse
from mmtool.matching.core.adjacency import Adjacency, adjacency
from mmtool.matching.core.component import Component
from mmtool.matching.model.prices import Prices
from mmtool.matching.orders.bags import MAX_WIDTH

# The quotas of a state share a word, a byte each. A byte's top bit shows that it is overdrawn.
QUOTAS, FULL = 8, 127
# A state has 23 bits for its cost.
MAX_STEPS = 2**23 - 1


class Route(NamedTuple):
    """A graph and its prices, renumbered by `position` so that step v decides vertex v.

    `met[v]` is the step of v's first neighbour, or v if that is earlier. From that step until its
    own, v is represented in a state by `bit[v]`.

    The `rows` are those of the model, after a row for each single vertex. Each row has a `price`
    for each quota. Step v can change the demands of the rows `affected[v]`, which depend only on
    the bits `read[v]`. It can change the bits `written[v]`. A quota is counted in multiples of its
    `quantum`.
    """

    position: np.ndarray
    graph: Adjacency
    forced: np.ndarray
    met: np.ndarray
    bit: np.ndarray
    rows: Sparse
    is_clique: np.ndarray
    price: np.ndarray
    affected: Sparse
    read: np.ndarray
    written: np.ndarray
    edge_cost: int
    quantum: np.ndarray


def make_route(component: Component, order: np.ndarray, prices: list[Prices]) -> Route | None:
    """Return the route for an order, or None if the order is too wide or too long.

    `prices` has one set for each quota, and all must have the same cuts.
    """
    n, cuts, position = len(order), prices[0].cuts, np.argsort(order)
    edges = position[component.edges]
    met = np.arange(n)
    np.minimum.at(met, edges.max(axis=1), edges.min(axis=1))
    if n > MAX_STEPS or (np.bincount(met, minlength=n) - 1).cumsum().max() > MAX_WIDTH:
        return None
    bit = _bits(met)
    counts = n, len(component.required), len(cuts.clique_sizes), len(cuts.squares)
    sizes = np.repeat([1, 2, 0, 4], counts)
    is_clique = sizes == 0
    sizes[is_clique] = cuts.clique_sizes
    parts = order, component.edges[component.required], cuts.clique_members, cuts.squares
    members = position[np.concatenate([part.ravel() for part in parts])]
    rows = sparse(sizes, members, np.ones_like(members))
    price = np.zeros((len(sizes), QUOTAS), dtype=np.int64)
    for quota, own in zip(range(QUOTAS), prices, strict=True):
        price[:, quota] = np.concatenate(
            [(own.vertex - own.load)[order], own.edge, own.clique, own.square]
        )

    step, vertex = np.hstack([np.sort(edges).T, np.tile(np.arange(n), (2, 1))])
    written = _union(n, step, bit[vertex])
    holders = rows.transposed(n).take(vertex)
    pairs = np.unique(np.repeat(step, holders.lengths) * len(sizes) + holders.column)
    step, row = np.divmod(pairs, len(sizes))
    affected = sparse(np.bincount(step, minlength=n), row, np.ones_like(row))
    step, vertex = np.repeat(step, sizes[row]), rows.take(row).column
    read = _union(n, step, bit[vertex] * ((met[vertex] < step) & (step <= vertex)))
    graph, forced = adjacency(n, edges), component.forced[order]
    costs = 1 << prices[0].up, np.ones(QUOTAS, dtype=np.int64)
    return Route(
        position, graph, forced, met, bit, rows, is_clique, price, affected, read, written, *costs
    )


def with_quotas(route: Route, allowed: list[int]) -> tuple[Route, int]:
    """Return the route with quanta that suit the `allowed` wastes, and the word of the full quotas.

    No allowed waste may be negative. Wastes are rounded down to whole quanta, which can only let a
    state live longer.
    """
    quantum = np.array([most // (FULL + 1) + 1 for most in allowed], dtype=np.int64)
    word = sum(most // int(quantum[quota]) << 8 * quota for quota, most in enumerate(allowed))
    return route._replace(quantum=quantum), word


def _bits(met: np.ndarray) -> np.ndarray:
    """Give each vertex a bit that no other vertex holds between `met[v]` and its own step.

    The bit of a step's vertex may pass to a vertex that this step meets. A vertex without an
    earlier neighbour needs no bit.
    """
    bit, vacant = [0] * len(met), [1 << slot for slot in range(MAX_WIDTH)]
    held: list[int] = []
    meetings = met.tolist()
    for vertex in np.argsort(met, kind="stable").tolist():
        if meetings[vertex] < vertex:
            while held and held[0] <= meetings[vertex]:
                heapq.heappush(vacant, bit[heapq.heappop(held)])
            bit[vertex] = heapq.heappop(vacant)
            heapq.heappush(held, vertex)
    return np.array(bit, dtype=np.int64)


def _union(count: int, owners: np.ndarray, bits: np.ndarray) -> np.ndarray:
    words = np.zeros(count, dtype=np.int64)
    np.bitwise_or.at(words, owners, bits)
    return words
