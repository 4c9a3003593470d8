"""The vertices of a box as it is cut again and again (Horst, de Vries and Thoai 1988).

The new vertices of a cut are the points where it meets an edge. Two vertices span an edge exactly
when no third one is tight on every constraint that both are tight on. All arithmetic is in
integers.
"""

from __future__ import annotations

import numpy as np

from mmtool.flow.classic.limits import MAX_VERTICES
from mmtool.flow.core.flows import Stopped
from mmtool.runtime.compiler.bits import popcount
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, is_loaded, lean, sized

_WORD_BITS = 63


class TooManyVertices(Exception):
    """The polytope has outgrown `MAX_VERTICES`."""


class Polytope:
    """A part of the box from 0 to `upper`.

    It is kept as a product: the coordinates that no cut has involved stay whole intervals, and only
    the vertices over the `active` ones are listed. Row i of `points` holds a denominator and then
    the numerators of vertex i. Bit k of its row in `tight` says if it meets constraint k exactly.
    """

    def __init__(self, upper: np.ndarray, halt: np.ndarray) -> None:
        self.upper, self._halt = upper, halt
        self.active: list[int] = []
        self.points = np.ones((1, 1), dtype=upper.dtype)
        self.tight = np.zeros((1, 0), dtype=np.int64)
        self._constraints = 0
        self._ceilings: list[list[int]] = []  # for each active coordinate, what may hold it down

    def vertex(self, row: int) -> tuple[np.ndarray, int]:
        """Return the numerators and denominator of a vertex whose other coordinates are highest."""
        denominator = int(self.points[row, 0])
        numerators = self.upper.astype(object) * denominator
        numerators[self.active] = self.points[row, 1:].astype(object)
        return numerators, denominator

    def highest(self) -> np.ndarray:
        """Return the rows of the vertices at which no one coordinate can grow, fullest first."""
        held = np.ones(len(self.points), dtype=bool)
        for constraints in self._ceilings:
            mask = np.zeros(self.tight.shape[1], dtype=np.int64)
            for constraint in constraints:
                mask[constraint // _WORD_BITS] |= 1 << constraint % _WORD_BITS
            held &= (self.tight & mask).any(axis=1)
        rows = np.flatnonzero(held)
        fullness = self.points[rows, 1:].sum(axis=1) // self.points[rows, 0]
        return rows[np.argsort(-fullness, kind="stable")]

    def cut(self, normal: np.ndarray, limit: int, equation: bool = False) -> None:
        """Keep the part where `normal @ x` is at most `limit`, or equal. Entries are 0 or ±1."""
        for coordinate in sorted(set(np.flatnonzero(normal).tolist()) - set(self.active)):
            self._activate(coordinate)
        reach = (limit + len(self.active) * int(self.upper.max())) * int(self.points[:, 0].max())
        if 2 * reach * int(self.points.max()) >= 2**62:
            self.points = self.points.astype(object)
        excess = self.points @ np.array([-limit, *normal[self.active].tolist()], self.points.dtype)
        one, other = self._edges_across(excess).T
        made = self.points[one] * abs(excess[other, None]) + self.points[other] * abs(
            excess[one, None]
        )
        made //= np.gcd.reduce(made, axis=1)[:, None]
        kept = (excess == 0) if equation else (excess <= 0)
        self.points = np.concatenate([self.points[kept], made])
        self.tight = np.concatenate([self.tight[kept], self.tight[one] & self.tight[other]])
        constraint = self._record(np.append(excess[kept] == 0, np.ones(len(made), dtype=bool)))
        for ceilings, slope in zip(self._ceilings, normal[self.active], strict=True):
            if slope > 0 or (slope and equation):
                ceilings.append(constraint)

    def _activate(self, coordinate: int) -> None:
        count = len(self.points)
        if 2 * count > MAX_VERTICES:
            raise TooManyVertices
        is_high = np.arange(2 * count) >= count
        self.points, self.tight = np.tile(self.points, (2, 1)), np.tile(self.tight, (2, 1))
        if int(self.points[:, 0].max()) * int(self.upper[coordinate]) >= 2**55:
            self.points = self.points.astype(object)
        column = np.where(is_high, self.points[:, 0] * int(self.upper[coordinate]), 0)
        self.points = np.column_stack([self.points, column])
        self.active.append(coordinate)
        self._record(~is_high)
        self._ceilings.append([self._record(is_high)])

    def _record(self, is_tight: np.ndarray) -> int:
        """Add a constraint, and return its number."""
        word, bit = divmod(self._constraints, _WORD_BITS)
        if not bit:
            self.tight = np.column_stack([self.tight, np.zeros(len(is_tight), dtype=np.int64)])
        self.tight[:, word] |= is_tight.astype(np.int64) << bit
        self._constraints += 1
        return self._constraints - 1

    def _edges_across(self, excess: np.ndarray) -> np.ndarray:
        """Return the pairs of adjacent vertices on opposite sides of a plane."""
        few, many = sorted((excess > 0, excess < 0), key=np.count_nonzero)
        starts, count = np.flatnonzero(few), len(excess)
        large = len(starts) * count > 12 * INTERPRETED_EDGES or is_loaded(_neighbours)
        search, (near, found) = sized(_neighbours, large), np.empty((2, count), dtype=np.int64)
        tight, shared = np.ascontiguousarray(self.tight), len(self.active) - 1
        edges = [np.zeros((0, 2), dtype=np.int64)]
        for vertex in starts.tolist():
            size = search(tight, vertex, shared, many, near, found)
            edges.append(np.column_stack([np.full(size, vertex), found[:size]]))
            count += size
            if count > 2 * MAX_VERTICES:
                raise TooManyVertices
            if self._halt[0]:
                raise Stopped
        return np.concatenate(edges)


@lean
def _neighbours(
    tight: np.ndarray,
    vertex: int,
    shared: int,
    wanted: np.ndarray,
    near: np.ndarray,
    found: np.ndarray,
) -> int:
    """Put the `wanted` neighbours of a vertex into `found`, and return their number.

    The ends of an edge share at least `shared` tight constraints, and so does any third vertex
    that refutes one. Only those `near` vertices are compared.
    """
    near_count = found_count = 0
    for other in range(tight.shape[0]):
        common = 0
        for word in range(tight.shape[1]):
            common += popcount(int(tight[vertex, word] & tight[other, word]))
        if common >= shared and other != vertex:
            near[near_count] = other
            near_count += 1
    for place in range(near_count):
        if wanted[near[place]] and _spans_edge(tight, vertex, near[place], near, near_count):
            found[found_count] = near[place]
            found_count += 1
    return found_count


@lean
def _spans_edge(tight: np.ndarray, vertex: int, other: int, near: np.ndarray, count: int) -> bool:
    for place in range(count):
        missed = 0
        for word in range(tight.shape[1]):
            missed |= tight[vertex, word] & tight[other, word] & ~tight[near[place], word]
        if not missed and near[place] != other:
            return False
    return True
