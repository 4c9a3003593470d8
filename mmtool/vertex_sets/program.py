"""This module states a part as a program, for the branch and cut and for general solvers.

Each column is 0 or 1, and costs 1. The edges of a cover, and the conflicts of independent
domination, are covered by cliques. A cover leaves out at most one vertex of each, and independent
domination chooses at most one. The rows of the cliques come last.
"""

from __future__ import annotations

import numpy as np

from mmtool.cutting.cuts.finder import Request, Separator
from mmtool.cutting.cuts.parity import PARITY
from mmtool.cutting.problem import METHOD, Problem
from mmtool.cutting.program import STATED, Point, Rows, new_program, plain_rows
from mmtool.cutting.sparse import Sparse, no_rows, sparse
from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.model.cliques import violated_cliques
from mmtool.runtime.work import CALL, LOOKUP, Slices
from mmtool.vertex_sets.cliques import covering_cliques
from mmtool.vertex_sets.greedy import taken_in_order
from mmtool.vertex_sets.narrowing import narrowed_rows
from mmtool.vertex_sets.parts import Part
from mmtool.vertex_sets.prices import WHOLE
from mmtool.vertex_sets.system import conflict_pairs


class Matrix:
    """The constraints `rows @ x >= demand` of a part.

    The first `plain` rows are those of its system, and the others are cliques of the `graph`.
    """

    def __init__(self, part: Part, large: bool) -> None:
        self._is_cover, system = part.is_cover, part.system
        pairs = system.rows.column.reshape(-1, 2) if part.is_cover else conflict_pairs(system)
        self.graph = adjacency(len(part.columns), pairs)
        plain = no_rows() if part.is_cover else system.rows
        cliques, demand = self.clique_rows(covering_cliques(self.graph, large))
        self.plain, self.rows = plain.height, plain.above(cliques)
        self.demand = np.append(np.ones(self.plain, dtype=np.int64), demand)

    def clique_rows(self, cliques: Sparse) -> tuple[Sparse, np.ndarray]:
        """Return the rows and the demands of some cliques of the `graph`."""
        if self._is_cover:
            return cliques, cliques.lengths - 1
        return cliques._replace(value=-cliques.value), np.full(cliques.height, -1)


class SetProblem(Problem):
    """The problem cuts by parity and by cliques, and rounds a point greedily."""

    def __init__(self, part: Part) -> None:
        self.part, self.matrix, width = part, Matrix(part, large=True), len(part.columns)
        bounds = np.repeat([[0], [1]], width, axis=1)
        program = new_program(
            np.ones(width, np.int64), bounds, self.matrix.rows, self.matrix.demand
        )
        super().__init__(program, part.best)
        if (self.matrix.rows.lengths[self.matrix.plain :] > 2).any():
            self.separators = [Separator(self._violated_cliques, is_cheap=True), PARITY]
        if len(part.system.conflicts.column):
            self.separators = [narrowed_rows(part.system), *self.separators]

    def _violated_cliques(self, request: Request) -> tuple[Rows, int]:
        share = 1 - request.point if self.part.is_cover else request.point
        sizes, members, steps = violated_cliques(
            self.matrix.graph, share, request.random, request.steps
        )
        cliques = sparse(sizes, members, np.ones_like(members))
        return plain_rows(*self.matrix.clique_rows(cliques), STATED), steps

    def start(self) -> Point:
        """Return the LP's first point. For domination it has equal x, and the part's prices."""
        point, system = super().start(), self.part.system
        if not self.part.is_cover:
            point.primal[:] = system.rows.height / len(system.rows.column)
            point.dual[: system.rows.height] = self.part.prices / WHOLE
        return point

    def offer(self, point: np.ndarray) -> None:
        """Offer the columns that the point marks."""
        self.part.offer(point > 0, METHOD)

    def round(self, primal: np.ndarray) -> Slices[None]:
        """Take the columns in the order of their values."""
        order = np.argsort(-primal, kind="stable")
        self.part.offer(taken_in_order(self.part.system, order), METHOD)
        yield CALL + LOOKUP * self.part.system.size / 2
