"""This module splits a kernel into parts that share no row and no conflict."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmtool.cutting.sparse import sparse
from mmtool.matching.core.adjacency import Adjacency, components
from mmtool.runtime.incumbent import Incumbent
from mmtool.vertex_sets.kernel import Kernel
from mmtool.vertex_sets.many import MAX_COLUMNS, solve_blocks
from mmtool.vertex_sets.prices import bound_of, cautious_prices, relaxed_prices
from mmtool.vertex_sets.system import System, block, restricted

if TYPE_CHECKING:
    from mmtool.vertex_sets.proof import PartLog


class Part:
    """A system that is solved by itself. `columns` and `rows` are their numbers in the whole.

    A solution in `best` is a mask of the part's columns. Until one is known, the value is one more
    than the number of columns. The `prices` give the first bound. `is_cover` says that the problem
    is vertex cover, whose rows have two columns, or one for a loop. `sharers` counts the parts that
    divide the memory. There is a `log` if there is a proof.
    """

    def __init__(
        self, system: System, columns: np.ndarray, rows: np.ndarray, is_cover: bool
    ) -> None:
        self.system, self.columns, self.rows, self.is_cover = system, columns, rows, is_cover
        self.prices = cautious_prices(system)
        self.best = Incumbent(None, len(columns) + 1, bound_of(system, self.prices), "greedy")
        self.sharers = 1
        self.log: PartLog | None = None

    def raise_prices(self) -> None:
        """Take the prices of the linear relaxation, if they give a better bound."""
        prices = relaxed_prices(self.system)
        if (bound := bound_of(self.system, prices)) > self.best.counted:
            self.prices = prices
            self.best.raise_bound(bound, "lp", is_logged=True)

    def offer(self, chosen: np.ndarray | None, method: str) -> None:
        """Offer a solution, if there is one. The mask is copied."""
        if chosen is not None and (size := int(np.count_nonzero(chosen))) < self.best.value:
            self.best.offer(chosen.copy(), size, method)


class Pieces(NamedTuple):
    """A solution has the columns that are `taken`, and a solution of each of the `parts`.

    `journal` has the rules of the kernel that led to them.
    """

    taken: np.ndarray
    parts: list[Part]
    journal: np.ndarray

    def value(self) -> int | None:
        """Return the size of the best solution, if every part has one."""
        if any(part.best.solution is None for part in self.parts):
            return None
        return len(self.taken) + sum(part.best.value for part in self.parts)

    def bound(self) -> int:
        """Return the best lower bound. With a proof, only logged bounds count."""
        return len(self.taken) + sum(part.best.counted for part in self.parts)


def whole_part(system: System, is_cover: bool) -> Part:
    """Return a system as one part."""
    return Part(system, np.arange(system.columns.height), np.arange(system.rows.height), is_cover)


def lumped(whole: Part, kernel: Kernel) -> list[Part]:
    """Return what a kernel leaves as one part, if it leaves anything."""
    columns, rows = np.flatnonzero(kernel.open_columns), np.flatnonzero(kernel.open_rows)
    if not len(rows):
        return []
    return [Part(restricted(whole.system, columns, rows), columns, rows, whole.is_cover)]


def split(rest: Part, large: bool, solves_small: bool) -> list[Part]:
    """Return the connected parts of a part, the smallest first.

    With `solves_small`, those of up to `MAX_COLUMNS` columns are solved at once, and are returned
    together as the first part.
    """
    system, width = rest.system, len(rest.columns)
    leader = system.rows.column[system.rows.first[:-1]]
    label = _labels(system, large)
    sizes = np.bincount(label, minlength=width)
    if sizes.max() == width and not (solves_small and width <= MAX_COLUMNS):
        return [rest]
    # Sorting the columns and the rows by their part turns each part into a block of the system.
    key = sizes[label] * width + label
    columns, rows = np.argsort(key, kind="stable"), np.argsort(key[leader], kind="stable")
    starts = np.unique(key[columns], return_index=True)[1]
    corners = np.column_stack([starts, key[leader][rows].searchsorted(key[columns][starts])])
    # A span has the first column and row of a block, and then those of the next block.
    spans = np.hstack([corners, np.vstack([corners[1:], [width, len(rows)]])])
    system, columns, rows = (
        restricted(system, columns, rows),
        rest.columns[columns],
        rest.rows[rows],
    )

    def part_at(left: int, top: int, right: int, bottom: int) -> Part:
        own = block(system, range(left, right), range(top, bottom))
        return Part(own, columns[left:right], rows[top:bottom], rest.is_cover)

    small = np.count_nonzero(spans[:, 2] - spans[:, 0] <= MAX_COLUMNS) if solves_small else 0
    parts = [part_at(*span) for span in spans[small:].tolist()]
    for part in parts:
        part.sharers = len(parts)
    if small:
        solved = part_at(0, 0, *spans[small - 1, 2:].tolist())
        solved.offer(solve_blocks(solved.system, spans[:small], rest.is_cover, large), "branch")
        solved.best.rule_out_better("branch")
        parts.insert(0, solved)
    return parts


def _labels(system: System, large: bool) -> np.ndarray:
    """Return for each column the first one of its connected part.

    The graph that is searched has a node for each column, for each row, and for each column's list
    of conflicts.
    """
    (rows, columns, conflicts), width = system, system.columns.height
    lists = width + rows.height + np.arange(width)
    own = np.insert(width + columns.column, columns.first[:-1], lists)
    links = sparse(columns.lengths + 1, own, own).above(rows).above(conflicts)
    return components(Adjacency(*links), np.ones(links.height, np.bool_), large)[0][:width]
