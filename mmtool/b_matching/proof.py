"""This module derives the hull of `model.py` from the model of a proof, and ends the proof.

The model is that of `proofs/b_matching_model.py`, which knows nothing of the products w. An edge at
a vertex of capacity 0 is in no row here: the checker finds by propagation that it is not chosen.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from mmtool.b_matching.model import CHOSEN, EDGE, FILLED, FULL, NO_COLUMN, ROOM, Hull
from mmtool.cutting.record import Record
from mmtool.proofs.b_matching_model import BMatchingModel
from mmtool.proofs.log import Proof, Step
from mmtool.proofs.steps import by_sum
from reductions.problems.capacities import usable_edges

# The record wants a literal that holds throughout. This one is set by the first step.
_ALWAYS = "always"


class Derivation:
    """A derivation supplies the record of the branch and cut, and ends the proof from it.

    `least_conceivable` is the sum of the negative costs. It is a bound that needs no proof steps.
    """

    def __init__(self, proof: Proof) -> None:
        assert isinstance(proof.model, BMatchingModel)
        self._proof, self._model = proof, proof.model
        costs = self._model.numbers.units[usable_edges(self._model.graph)]
        self.least_conceivable = int(np.minimum(costs, 0).sum())
        self._search: tuple[_Rows, Record] | None = None

    def record_of(self, hull: Hull) -> Record:
        """Return a record for the search.

        Every cut is a rounded sum of rows, which the record can derive without help.
        """
        rows = _Rows(hull)
        self._search = rows, Record(self._proof, rows.names, lambda cuts, cut, label: "")
        return self._search[1]

    def conclude(self, chosen: np.ndarray, wanted: int) -> int:
        """End the proof with these edges, and return the bound that it shows.

        The bound is `wanted` if the recorded search reached it, and otherwise `least_conceivable`.
        """
        bound, steps = self.least_conceivable, None
        if self._search is not None and wanted > bound:
            steps = self._refutation(*self._search, wanted)
        bound = bound if steps is None else wanted
        opening = [f"red 1 {_ALWAYS} >= 1 : {_ALWAYS} -> 1;", f"@below obji {bound};"]
        self._proof.conclude(itertools.chain(opening, steps or (), ["rup >= 1;"]), chosen, bound)
        return bound

    def _refutation(self, rows: _Rows, record: Record, bound: int) -> Iterable[Step] | None:
        limit = -(-bound // rows.hull.grain)
        tree = record.refutation(limit, _ALWAYS)
        return tree and itertools.chain(rows.steps(), [rows.better(limit)], tree)


class _Rows:
    """Writes the steps that derive the rows of a hull. `names` has each column's variable."""

    def __init__(self, hull: Hull) -> None:
        self.hull, part = hull, hull.part
        self._vertex, self._edge = part.vertex_ids.tolist(), part.edge_ids.tolist()
        self.names = [f"y{vertex}" for vertex in part.vertex_ids[part.can_block].tolist()]
        self.names += [f"x{edge}" for edge in self._edge]
        self.names += [f"w{end}" for end in np.flatnonzero(hull.is_product).tolist()]
        self._ends_at: dict[int, list[int]] = {}
        for end, vertex in enumerate(hull.owner.tolist()):
            self._ends_at.setdefault(vertex, []).append(end)

    def _row(self, row: int, sign: int = 1) -> str:
        matrix, demand = self.hull.program.rows[:2]
        span = slice(*matrix.first[row : row + 2])
        terms = zip(matrix.value[span].tolist(), matrix.column[span].tolist(), strict=True)
        left = "".join(f"{sign * value} {self.names[column]} " for value, column in terms)
        return f"{left}>= {sign * demand[row]}"

    def steps(self) -> Iterator[str]:
        """Yield the steps to the given rows."""
        hull = self.hull
        for end in np.flatnonzero(hull.w != NO_COLUMN).tolist():
            yield from self._product(end)
        for row, (kind, subject) in enumerate(zip(hull.kind, hull.subject.tolist(), strict=True)):
            label, text = f"@{row}", self._row(row)
            if kind == FULL:
                yield from self._full(row, subject)
            elif kind == ROOM:
                full = int(hull.y[subject])  # The `FULL` rows are numbered as the y are.
                yield f"{label} pol @{full} @room{self._vertex[subject]} +;"
            elif kind == EDGE:
                ends = [end for end in (2 * subject, 2 * subject + 1) if hull.w[end] != NO_COLUMN]
                yield by_sum(label, text, [f"@filled{end}" for end in ends])
            else:
                name = "chosen" if kind == CHOSEN else "filled" if kind == FILLED else "spare"
                yield f"{label} pol @{name}{subject};"

    def _product(self, end: int) -> Iterator[str]:
        """Define w as x times y. At the capacity 1, w is x, and an edge fills the vertex."""
        x, y = f"x{self._edge[end // 2]}", f"y{self._vertex[self.hull.owner[end]]}"
        if not self.hull.is_product[end]:
            yield f"@filled{end} rup 1 ~{x} 1 {y} >= 1;"
            return
        yield f"@chosen{end} red 1 ~w{end} 1 {x} >= 1 : w{end} -> 0;"
        yield f"@filled{end} red 1 ~w{end} 1 {y} >= 1 : w{end} -> 0;"
        yield f"@spare{end} red 1 w{end} 1 ~{x} 1 ~{y} >= 1 : w{end} -> 1;"

    def _full(self, row: int, vertex: int) -> Iterator[str]:
        """Derive both halves of a vertex's `FULL` equation by contradiction.

        If a half failed, propagation would give y the value at which that half plainly holds.
        """
        ends = [end for end in self._ends_at[vertex] if self.hull.is_product[end]]
        number = self._vertex[vertex]
        yield by_sum(f"@{row}", self._row(row), [f"@full{number}", *(f"@spare{e}" for e in ends)])
        terms = [f"@room{number}", *(f"@chosen{end}" for end in ends)]
        yield by_sum(f"@-{row}", self._row(row, -1), terms)

    def better(self, limit: int) -> str:
        """Derive from `@below` that the rounded cost is below this limit."""
        hull = self.hull
        costs = zip(hull.program.cost[hull.x].tolist(), self._edge, strict=True)
        row = "".join(f"{-cost} x{edge} " for cost, edge in costs) + f">= {1 - limit}"
        return (
            f"@better pbc {row} : subproof\npol -1 {hull.grain} * @below +;\nrup >= 1;\nqed : -1;"
        )
