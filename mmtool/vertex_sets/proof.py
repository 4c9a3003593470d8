"""This module writes the proof of a solve: the kernel, a bound for each part, and their sum.

The model is that of `proofs/vertex_model.py`. The checker finds by propagation what the kernel has
taken for a row of one column, and what that bars. So the rows of a part follow by propagation too.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from mmtool.cutting.program import Rows
from mmtool.cutting.record import Record
from mmtool.cutting.sparse import Sparse
from mmtool.proofs.log import Proof
from mmtool.proofs.steps import Steps, by_contradiction, by_refutation, clause, clique, summed
from mmtool.proofs.vertex_model import edge_label
from mmtool.vertex_sets.kernel import BLOCKED, NOBODY, PARTNERED
from mmtool.vertex_sets.prices import WHOLE, bound_of

if TYPE_CHECKING:
    from mmtool.vertex_sets.parts import Part, Pieces
    from mmtool.vertex_sets.program import Matrix


class PartLog:
    """A log derives the bound of one part, as the row `@bound{number}`."""

    def __init__(self, proof: Proof, part: Part, number: int) -> None:
        self._proof, self._part, self._number = proof, part, number
        self._vertices: list[int] = part.columns.tolist()
        self._search: tuple[Matrix, Record] | None = None

    def record_of(self, matrix: Matrix) -> Record:
        """Return a record for the branch and cut on this matrix."""
        names = [f"x{vertex}" for vertex in self._vertices]
        self._search = matrix, Record(self._proof, names, self._stated)
        return self._search[1]

    def steps(self, bound: int) -> Steps:
        """Return the steps to a bound that has been logged."""
        label, flag, system = f"@bound{self._number}", f"b{self._number}", self._part.system
        row = _at_least(self._vertices, bound)
        if bound <= bound_of(system, self._part.prices):
            numbered = enumerate(self._part.prices.tolist())
            prices = (f"@{place} {price} *" for place, price in numbered if price)
            total = [f"pol {summed([f'@better {WHOLE} *', *prices])};", "rup >= 1;"]
            return itertools.chain(self._rows(system.rows), by_contradiction(label, row, total))
        tree = self._search and self._search[1].refutation(bound, flag)
        if self._search is None or not tree:
            raise RuntimeError(f"internal error: the log does not show the lower bound {bound}")
        given = self._rows(self._search[0].rows)
        return by_refutation(label, row, flag, itertools.chain(given, tree))

    def _rows(self, rows: Sparse) -> Steps:
        return (self._derived(rows, row, f"@{row}") for row in range(rows.height))

    def _stated(self, cuts: Rows, cut: int, label: str) -> str:
        return self._derived(cuts.matrix, cut, label)

    def _derived(self, rows: Sparse, row: int, label: str) -> str:
        """Derive a row that is a clique of the graph, or else a clause."""
        span = slice(rows.first[row], rows.first[row + 1])
        vertices = [self._vertices[column] for column in rows.column[span].tolist()]
        signs = rows.value[span].tolist()
        if len(vertices) > 1 and (self._part.is_cover or max(signs) < 0):
            return f"{label} pol {clique(vertices, edge_label)};"
        literals = ("~" * (sign < 0) + f"x{v}" for v, sign in zip(vertices, signs, strict=True))
        return f"{label} rup {clause(literals)};"


def conclude(
    proof: Proof, width: int, pieces: Pieces, bounds: Sequence[int], chosen: np.ndarray
) -> None:
    """End the proof for a system of so many columns, with a bound for each part and a solution."""
    least, offset = len(pieces.taken) + sum(bounds), proof.model.objective(chosen) - len(chosen)
    proof.conclude(_steps(pieces, bounds, _at_least(range(width), least)), chosen, least + offset)


def _at_least(vertices: Iterable[int], bound: int) -> str:
    return "".join(f"1 x{vertex} " for vertex in vertices) + f">= {bound}"


def _steps(pieces: Pieces, bounds: Sequence[int], final_row: str) -> Steps:
    yield "% The kernel."
    yield from _kernel_steps(pieces.journal.tolist())
    for number, (part, own) in enumerate(zip(pieces.parts, bounds, strict=True)):
        assert part.log is not None
        yield f"% Part {number}."
        yield from part.log.steps(own)
    yield "% The parts, and what the kernel has taken, add up."
    total = summed(["@better", *(f"@bound{number}" for number in range(len(bounds)))])
    yield from by_contradiction("@bound", final_row, [f"pol {total};", "rup >= 1;"])


def _kernel_steps(journal: Iterable[list[int]]) -> Steps:
    """Each witness turns a solution that breaks the rule into one, no larger, that obeys it."""
    for rule, leaving, entering in journal:
        fixed = clause([f"x{entering}" if rule == PARTNERED else f"~x{leaving}"])
        swap = f"x{leaving} 0" + (f" x{entering} 1" if entering != NOBODY else "")
        yield f"rup {fixed};" if rule == BLOCKED else f"red {fixed} : {swap};"
