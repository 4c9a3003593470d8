"""This module turns approximate multipliers into a proof of a lower bound, in integers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmtool.cutting.program import STATED, Program
from mmtool.matching.core.component import Component
from mmtool.runtime.compiler.jit import compiled, lean

# A typical cost is scaled to about 2 ** PRECISION.
PRECISION = 30


class Cuts(NamedTuple):
    """The cliques and the squares (4-cycles) whose rows have prices.

    `clique_members` has the vertices of one clique after another. `squares` and `square_edges` have
    a row of four for each square.
    """

    clique_sizes: np.ndarray
    clique_members: np.ndarray
    squares: np.ndarray
    square_edges: np.ndarray


@dataclass(frozen=True)
class Prices:
    """A feasible solution of the dual LP: a price for each vertex, and one >= 0 for each row.

    All are integers, for costs that are scaled to `cost << up >> down`. Let `load[v]` be the sum
    of the prices of the rows that hold v. Then
    - `vertex[u] + vertex[v]`, less the prices of the rows with x_uv, is at most the cost of uv;
    - `vertex[v] <= load[v]`, unless v is forced;
    - without weights, `vertex[v]` is between 0 and the cost of an edge.

    So every solution costs at least `total`: the prices times the right-hand sides, plus the sum of
    `vertex - load`. What it costs beyond that is its *waste*.
    """

    cuts: Cuts
    edge: np.ndarray
    clique: np.ndarray
    square: np.ndarray
    vertex: np.ndarray
    load: np.ndarray
    total: int
    up: int
    down: int

    @property
    def value(self) -> float:
        """This is the total, in the units of the costs."""
        return self.total * 2.0 ** (self.down - self.up)

    def bound(self, waste: int = 0) -> int:
        """Return the least cost of a solution that wastes this much."""
        return -(-(self.total + waste) << self.down >> self.up)

    def waste_within(self, cost: int) -> int:
        """Return the most that a solution of this cost can waste."""
        return (cost << self.up >> self.down) - self.total


def feasible_prices(component: Component, program: Program, multipliers: np.ndarray) -> Prices:
    """Round any multipliers to prices, and lower those of the vertices until they are feasible.

    The program's cuts must all come from `cliques_and_squares`.
    """
    n, required = component.vertex_count, component.required
    cliques, squares = (np.flatnonzero(program.rows.divisor == kind) for kind in (STATED, 3))
    members = program.rows.matrix.take(cliques)
    premises = program.rows.premises.take(squares).column.astype(np.int64).reshape(-1, 8)
    cuts = Cuts(
        members.lengths.astype(np.int64),
        members.column.astype(np.int64) - component.edge_count,
        premises[:, :4],
        required[premises[:, 4:] - n],
    )
    scaled = multipliers.astype(np.float64) * program.unit
    rows = np.concatenate([scaled[n : program.given], scaled[cliques], scaled[squares]])
    vertex = (component.weights is None) - scaled[:n]
    shift = PRECISION - int(np.abs(component.costs).mean()).bit_length()
    up, down = max(shift, 0), max(-shift, 0)
    # No sum over the entries of the model can leave 64 bits.
    largest = 2**58 // (n + 3 * len(required) + len(cuts.clique_members) + 8 * len(cuts.squares))
    rows = _whole(rows, shift).clip(0, largest)
    vertex = _whole(vertex, shift).clip(-largest, largest)
    edge, clique, square = np.split(rows, np.cumsum([len(required), len(cuts.clique_sizes)]))
    load = np.zeros(n, dtype=np.int64)
    np.add.at(load, component.edges[required].ravel(), np.repeat(edge, 2))
    np.add.at(load, cuts.clique_members, np.repeat(clique, cuts.clique_sizes))
    np.add.at(load, cuts.squares.ravel(), np.repeat(square, 4))
    allowance = component.costs << up >> down
    np.add.at(allowance, cuts.square_edges.ravel(), np.repeat(square, 4))
    allowance[required] += edge

    if component.weights is None:
        vertex = vertex.clip(0, 1 << up)
    vertex = np.where(component.forced, vertex, np.minimum(vertex, load))
    compiled(_fit_under)(component.edges, allowance, vertex)
    demand = edge.sum() + (clique * (cuts.clique_sizes - 1)).sum() + 2 * square.sum()
    total = int(demand + (vertex - load).sum())
    return Prices(cuts, edge, clique, square, vertex, load, total, up, down)


def _whole(prices: np.ndarray, shift: int) -> np.ndarray:
    scaled = np.nan_to_num(prices.astype(np.float64) * 2.0**shift)
    return scaled.clip(-(2.0**62), 2.0**62).astype(np.int64)


@lean
def _fit_under(edges: np.ndarray, allowance: np.ndarray, vertex: np.ndarray) -> None:
    """Lower the dearer end of each edge whose two prices exceed its allowance."""
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        excess = vertex[u] + vertex[v] - allowance[edge]
        if excess > 0:
            vertex[u if vertex[u] > vertex[v] else v] -= excess
