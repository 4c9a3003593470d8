"""Turning approximate multipliers into a proof of a lower bound."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.core.cover_model import Cuts
from mmtool.runtime.jit import compiled, lean


@dataclass(frozen=True)
class Prices:
    """A feasible solution of the dual: a price of at least 0 on each row, and one on each vertex.

    Let `load[v]` be the sum of the prices of the rows that hold v. Then
    - `vertex[u] + vertex[v]`, less the prices of the rows with x_uv, is at most the cost of uv;
    - `vertex[v] <= load[v]`, unless v is forced;
    - without weights, `0 <= vertex[v] <= 1`.

    So every solution costs at least `total`: the prices times the right-hand sides, plus the sum of
    `vertex - load`. `rounding` exceeds the floating-point error of that and of similar sums.
    """

    cuts: Cuts
    edge: np.ndarray
    clique: np.ndarray
    square: np.ndarray
    vertex: np.ndarray
    load: np.ndarray
    total: float
    rounding: float

    @property
    def bound(self) -> int:
        """The proven lower bound."""
        return math.ceil(self.total - self.rounding)


def feasible_prices(
    component: Component, cuts: Cuts, rows: np.ndarray, vertex: np.ndarray
) -> Prices:
    """Lower the `vertex` prices until they are feasible with the prices of these `rows`.

    `rows` holds the required edges, the cliques and the squares, in that order.
    """
    n, required = component.vertex_count, component.required
    sections = np.cumsum([len(required), len(cuts.clique_sizes)])
    edge, clique, square = np.split(np.maximum(rows, 0), sections)
    load = np.zeros(n)
    load += np.bincount(component.edges[required].ravel(), np.repeat(edge, 2), n)
    load += np.bincount(cuts.clique_members, np.repeat(clique, cuts.clique_sizes), n)
    load += np.bincount(cuts.squares.ravel(), np.repeat(square, 4), n)
    allowance = component.costs.astype(np.float64)
    allowance += np.bincount(cuts.square_edges.ravel(), np.repeat(square, 4), len(allowance))
    allowance[required] += edge

    if component.weights is None:
        vertex = np.clip(vertex, 0, 1)
    vertex = np.where(component.forced, vertex, np.minimum(vertex, load))
    compiled(_fit_under)(component.edges, allowance, vertex)
    demand = edge.sum() + (clique * (cuts.clique_sizes - 1)).sum() + 2 * square.sum()
    magnitude = load.sum() + np.abs(vertex).sum() + np.abs(allowance).max() * n
    total = float(demand + (vertex - load).sum())
    return Prices(cuts, edge, clique, square, vertex, load, total, 1e-9 * float(magnitude))


@lean
def _fit_under(edges: np.ndarray, allowance: np.ndarray, vertex: np.ndarray) -> None:
    """Lower the dearer end of each edge whose two prices exceed its allowance."""
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        excess = vertex[u] + vertex[v] - allowance[edge]
        if excess > 0:
            vertex[u if vertex[u] > vertex[v] else v] -= excess
