"""The 0-1 program of a component, with its cuts and the derivation of each.

The columns are x, which marks the matching, then y, which marks the covered vertices. Every row has
whole coefficients and reads `row @ z >= demand`. They come in this order:

- Each vertex v: y_v - x(edges at v) >= 0. Without weights a vertex may be covered without being
  matched, at a cost of 1. With them these rows are equations.
- Each required edge uv: y_u + y_v - x_uv >= 1.
- The cuts.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.mip.sparse import Sparse, no_rows, sparse

# The divisor of a row of the model itself, and that of a clique, which its edges' rows imply.
GIVEN, CLIQUE = -1, 0
# A column's state in a subproblem, unless it is fixed at 0 or 1.
OPEN = -1


class Rows(NamedTuple):
    """Inequalities, and why they hold.

    With a `divisor` above 1, a row is the sum of its `premises` (serial numbers of earlier rows,
    and multipliers), divided and rounded up, after bounds have made the coefficients divisible.
    """

    matrix: Sparse
    demand: np.ndarray
    premises: Sparse
    divisor: np.ndarray

    def take(self, rows: np.ndarray) -> Rows:
        """Return the rows with these numbers."""
        matrix, premises = self.matrix.take(rows), self.premises.take(rows)
        return Rows(matrix, self.demand[rows], premises, self.divisor[rows])

    def above(self, other: Rows) -> Rows:
        """Return these rows, followed by the others."""
        return Rows(
            self.matrix.above(other.matrix),
            np.append(self.demand, other.demand),
            self.premises.above(other.premises),
            np.append(self.divisor, other.divisor),
        )


class Point(NamedTuple):
    """Values of the columns, and multipliers of the rows with the numbers `serial`."""

    primal: np.ndarray
    dual: np.ndarray
    serial: np.ndarray


def plain_rows(matrix: Sparse, demand: np.ndarray, kind: int) -> Rows:
    """Return rows without premises."""
    height = matrix.height
    return Rows(matrix, demand.astype(np.int64), no_rows(height), np.full(height, kind))


@dataclass(frozen=True)
class Program:
    """Each row has a `serial` number that outlives the dropping of others. They ascend."""

    component: Component
    rows: Rows
    serial: np.ndarray
    next_serial: int

    @property
    def given(self) -> int:
        """The number of rows before the cuts."""
        return self.component.vertex_count + len(self.component.required)

    @property
    def equations(self) -> int:
        """The number of rows, at the top, that are equations."""
        return 0 if self.component.weights is None else self.component.vertex_count

    @cached_property
    def cost(self) -> np.ndarray:
        """The objective."""
        component = self.component
        if component.weights is None:
            return np.repeat([-1, 1], [component.edge_count, component.vertex_count])
        return np.append(component.weights, np.zeros(component.vertex_count, dtype=np.int64))

    @cached_property
    def unit(self) -> float:
        """The cost that counts as 1 in floating point."""
        return max(1.0, float(np.abs(self.component.costs).mean()))

    @cached_property
    def columns(self) -> Sparse:
        """The matrix by columns."""
        return self.rows.matrix.transposed(len(self.cost))

    def revised(self, keep: np.ndarray, cuts: Rows) -> Program:
        """Keep the model and the cuts in the mask `keep`, and add others. All cuts enter here."""
        kept = np.flatnonzero(keep | (self.rows.divisor == GIVEN))
        end = self.next_serial + len(cuts.demand)
        serial = np.append(self.serial[kept], np.arange(self.next_serial, end))
        return replace(self, rows=self.rows.take(kept).above(cuts), serial=serial, next_serial=end)

    def carried(self, multipliers: np.ndarray, serial: np.ndarray) -> np.ndarray:
        """Carry multipliers over from the rows of another revision. New rows get 0."""
        if serial is self.serial:
            return multipliers
        places = np.minimum(np.searchsorted(serial, self.serial), len(serial) - 1)
        return np.where(serial[places] == self.serial, multipliers[places], 0)


def new_program(component: Component) -> Program:
    """Return the program without cuts."""
    graph, required = component.adjacency, component.required
    n, m = component.vertex_count, component.edge_count
    starts = graph.first[:-1]
    vertices = sparse(
        component.degree + 1,
        np.insert(graph.edge, starts, m + np.arange(n)),
        np.insert(np.full(2 * m, -1), starts, 1),
    )
    edges = sparse(
        np.full(len(required), 3),
        np.column_stack([required, m + component.edges[required]]).ravel(),
        np.tile([-1, 1, 1], len(required)),
    )
    demand = np.repeat([0, 1], [n, len(required)])
    rows = plain_rows(vertices.above(edges), demand, GIVEN)
    return Program(component, rows, np.arange(len(demand)), len(demand))


def first_state(component: Component) -> np.ndarray:
    """Return the state of each column in the whole problem."""
    state = np.full(component.edge_count + component.vertex_count, OPEN, dtype=np.int8)
    state[component.edge_count :][component.forced] = 1
    return state


def first_point(program: Program) -> Point:
    """Return a start: every vertex half covered and, without weights, priced at half an edge."""
    component = program.component
    primal, dual = (
        np.zeros(len(program.cost), np.float32),
        np.zeros(len(program.serial), np.float32),
    )
    primal[component.edge_count :] = 0.5
    dual[: component.vertex_count] = 0.5 * (component.weights is None)
    return Point(primal, dual, program.serial)
