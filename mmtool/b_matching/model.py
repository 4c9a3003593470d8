"""This module states a part as a problem for the branch and cut.

The column y_v says that v is full, and x_e that e is chosen. The plain rows x_uv + y_u + y_v >= 1
are weak, because an edge can be half chosen and still count its ends as full without it. So each
end of an edge gets the product w = x y, and the rows describe the convex hull of a vertex's two
cases (Balas 1979). With the capacity b:

- `FULL`: the sum of w is b y.
- `ROOM`: the sum of x - w is at most (b - 1)(1 - y).
- `CHOSEN`, `FILLED` and `SPARE`: w <= x, w <= y and x - w <= 1 - y.
- `EDGE`: x + (y_u - w_u) + (y_v - w_v) >= 1.

Where b is 1, w is x itself, and only `FULL` remains. A vertex that cannot block has no y and no
rows. Without capacities all this is the program of the matching solver.
"""

from __future__ import annotations

import numpy as np

from mmtool.b_matching.annealing import Annealer
from mmtool.b_matching.part import Part
from mmtool.cutting.cuts.parity import PARITY
from mmtool.cutting.problem import METHOD, Problem
from mmtool.cutting.program import LOWER, UPPER, Point, Program, new_program
from mmtool.cutting.sparse import sparse
from mmtool.flow.hull.problem import HULL_STEPS, LEAST_DOUBT
from mmtool.runtime.work import Slices

FULL, ROOM, CHOSEN, FILLED, SPARE, EDGE = range(6)
NO_COLUMN = -1
# The costs are rounded down until they add up to at most this.
MOST_COST = 2**58


class Hull:
    """The program of one part, with the meaning of each column and row.

    The columns are `y` for each vertex, `x` for each edge and `w` for each end, in this order. End
    2e + j is end j of edge e, and lies at the vertex `owner[2e + j]`. Row r is of the kind
    `kind[r]`, and its `subject[r]` is a vertex, an end or an edge. A cost of 1 stands for `grain`
    units of weight. Each vertex gets the columns and rows that it would need if its capacity were
    larger by `extra`.
    """

    def __init__(self, part: Part, extra: int = 0) -> None:
        self.part, self.owner = part, part.graph.edges.ravel()
        count, m = int(part.can_block.sum()), part.graph.edge_count
        self.y = np.where(part.can_block, np.cumsum(part.can_block) - 1, NO_COLUMN)
        self.x = count + np.arange(m)
        has_product = part.can_block & (part.capacity + extra > 1)
        self.is_product = has_product[self.owner]
        self.w = np.where(part.can_block[self.owner], self.x.repeat(2), NO_COLUMN)
        self.w[self.is_product] = count + m + np.arange(self.is_product.sum())
        self.width = count + m + int(self.is_product.sum())
        self.grain = int(np.abs(part.costs).sum()) // MOST_COST + 1

        # Up to the capacity 2, `ROOM` implies `SPARE`.
        is_wide = self.is_product & (part.capacity + extra > 2)[self.owner]
        masks = part.can_block, has_product, self.is_product, self.is_product, is_wide, self.x >= 0
        subjects = [np.flatnonzero(mask) for mask in masks]
        self.kind = np.repeat(np.arange(len(masks)), list(map(len, subjects)))
        self.subject = np.concatenate(subjects)
        self.program = self._program()

    def _terms(self, kind: int, subject: np.ndarray) -> tuple[list[tuple], np.ndarray | int]:
        """Return the terms of the rows of one kind, and the demands of those rows.

        Each group of terms is a triple of rows, columns and coefficients.
        """
        own, x, y, w = np.arange(len(subject)), self.x.repeat(2), self.y[self.owner], self.w
        if kind == EDGE:
            rows = own.repeat(2)
            return [(own, self.x, 1), (rows, y, 1), (rows, w, -1)], 1
        if kind in (FULL, ROOM):
            ends, b = np.flatnonzero(np.isin(self.owner, subject)), self.part.capacity[subject]
            rows, full = np.searchsorted(subject, self.owner[ends]), self.y[subject]
            if kind == FULL:
                return [(rows, w[ends], 1), (own, full, -b)], 0
            return [(rows, w[ends], 1), (rows, x[ends], -1), (own, full, 1 - b)], 1 - b
        x, y, w = x[subject], y[subject], w[subject]
        if kind == SPARE:
            return [(own, w, 1), (own, x, -1), (own, y, -1)], -1
        return [(own, x if kind == CHOSEN else y, 1), (own, w, -1)], 0

    def _program(self) -> Program:
        keys, values, demand = [], [], np.zeros(len(self.kind), dtype=np.int64)
        for kind in range(EDGE + 1):
            rows = np.flatnonzero(self.kind == kind)
            terms, demand[rows] = self._terms(kind, self.subject[rows])
            for row, column, value in terms:
                is_real = column != NO_COLUMN
                keys.append((rows[row] * self.width + column)[is_real])
                values.append(np.broadcast_to(value, len(row))[is_real])
        entries, place = np.unique(np.concatenate(keys), return_inverse=True)
        sums = np.bincount(place, np.concatenate(values)).astype(np.int64)
        rows, columns = np.divmod(entries[sums != 0], self.width)
        matrix = sparse(np.bincount(rows, minlength=len(demand)), columns, sums[sums != 0])
        cost, bounds = np.zeros(self.width, dtype=np.int64), np.zeros((2, self.width), dtype=int)
        cost[self.x], bounds[UPPER] = self.part.costs // self.grain, 1
        return new_program(cost, bounds, matrix, demand, int((self.kind == FULL).sum()))


class HullProblem(Problem):
    """The problem branches on y, largest capacities first, and on x only once y is whole."""

    def __init__(self, hull: Hull, seed: int) -> None:
        part = hull.part
        self._vertices = np.flatnonzero(part.can_block)
        # The search needs a branching column, even if no vertex can block.
        super().__init__(hull.program, part.best, slice(max(len(self._vertices), 1)))
        self.hull, self.grain, self.splittable = hull, hull.grain, int(hull.x[-1]) + 1
        self.weights[: len(self._vertices)] = part.capacity[self._vertices]
        self._seed, self._idle, self.steps = seed, list[Annealer](), HULL_STEPS
        # A search with a proof is never studied, so it has the parity cuts from the start.
        self._separators = self.separators = [PARITY] if part.derivation else []

    def study(self, work: float) -> Slices[None]:
        """Switch on parity cuts, which help in a large tree and would slow a small one."""
        self._separators.append(PARITY)
        yield from ()

    def start(self) -> Point:
        """Every vertex starts half full, and no edge is chosen."""
        point = super().start()
        point.primal[len(self._vertices) :] = 0
        return point

    def settle(self, bounds: np.ndarray) -> str:
        """Offer the chosen edges of a leaf, if they meet the rows.

        Once y and x are fixed, propagation has fixed w too or has found a conflict.
        """
        if self.program.admits(bounds[LOWER].astype(np.int64)):
            self.hull.part.offer(np.flatnonzero(bounds[LOWER, self.hull.x]), METHOD)
        return ""

    def round(self, primal: np.ndarray) -> Slices[None]:
        """Choose edges greedily by falling x, and improve the result by a few moves.

        An annealer leaves `_idle` while it is in use, so no two threads share one.
        """
        try:
            annealer = self._idle.pop()
        except IndexError:
            annealer = Annealer(self.hull.part, self._seed)
        yield annealer.descend(np.argsort(-primal[self.hull.x], kind="stable"), METHOD)
        self._idle.append(annealer)

    def confine(
        self, bounds: np.ndarray, primal: np.ndarray, size: int, random: np.random.Generator
    ) -> None:
        """Fix most y in `bounds` to their values in the incumbent, to prepare a dive.

        `size` random vertices stay free. The draw favours those of large capacity on which the LP
        point `primal` disagrees with the incumbent. Their neighbours of smaller capacity stay free
        too, because a vertex can seldom change unless those follow.
        """
        part, vertices, count = self.hull.part, self._vertices, len(self._vertices)
        is_full = part.is_full(self.best.solution)[vertices]
        doubt = (np.abs(primal[:count] - is_full) + LEAST_DOUBT) * self.weights[:count]
        is_free = np.zeros(part.graph.node_count, dtype=np.bool_)
        is_free[vertices[np.argsort(-doubt * random.random(count))[:size]]] = True
        pairs = np.vstack([part.graph.edges, part.graph.edges[:, ::-1]])
        near, far = pairs[is_free[pairs[:, 0]]].T
        is_free[far[part.capacity[far] < part.capacity[near]]] = True
        fixed = np.flatnonzero(~is_free[vertices] & (bounds[LOWER] < bounds[UPPER])[:count])
        bounds[:, fixed] = is_full[fixed]
