"""The rows of an answer, stored by columns until they are written.

Making a list for each row takes seconds for a million arcs, and that counts against the time limit.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reductions.aliases import JsonObject
from reductions.exact import Exact, Number
from reductions.problems.graph import labels_at
from reductions.problems.walks import without_idle_nodes

Quoting = Callable[[list[str]], list[str]]
Spelling = Callable[[Number], str]
_ROWS_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False)
class Table:
    """Row i has the labels of the two nodes `ends[i]`, and then its amount if there are amounts.

    The function `text` spells a label.
    """

    labels: Sequence[Hashable]
    text: Callable[[Hashable], str]
    ends: np.ndarray
    amounts: Exact | None = None

    def __len__(self) -> int:
        return len(self.ends)

    def __iter__(self) -> Iterator[list[Any]]:
        columns = labels_at(self.labels, self.ends.T, self.text)
        if self.amounts is not None:
            columns.append(self.amounts.numbers())
        return map(list, zip(*columns, strict=True))

    def __getitem__(self, which: slice | np.ndarray) -> Table:
        amounts = self.amounts
        if amounts is not None:
            amounts = replace(amounts, units=amounts.units[which])
        return replace(self, ends=self.ends[which], amounts=amounts)

    def carrying(self) -> Table:
        """Return the rows whose amount is not 0."""
        return self if self.amounts is None else self[np.flatnonzero(self.amounts.units)]

    def lines(self, quoted: Quoting, spelled: Spelling, delimiter: str) -> Iterator[str]:
        """Yield each row as text, with its labels `quoted` and its amount `spelled`."""
        columns = self._columns(quoted, spelled)
        for start in range(0, len(self), _ROWS_AT_ONCE):
            cells = [texts[at[start : start + _ROWS_AT_ONCE]].tolist() for texts, at in columns]
            yield from map(delimiter.join, zip(*cells, strict=True))

    def joined(self, quoted: Quoting, spelled: Spelling, marks: Sequence[str]) -> str:
        """Return all the rows as one text, in which each cell is followed by its column's mark."""
        columns, blocks = self._columns(quoted, spelled), []
        cells = np.empty((min(len(self), _ROWS_AT_ONCE), len(columns), 2), dtype=object)
        cells[:, :, 1] = np.array(marks, dtype=object)
        for start in range(0, len(self), _ROWS_AT_ONCE):
            block = cells[: len(self) - start]
            for column, (texts, at) in enumerate(columns):
                block[:, column, 0] = texts[at[start : start + _ROWS_AT_ONCE]]
            blocks.append("".join(block.ravel().tolist()))
        return "".join(blocks)

    def _columns(self, quoted: Quoting, spelled: Spelling) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return each column's distinct texts, and the index of each row's text among them."""
        nodes, ends = without_idle_nodes(self.ends)
        own = quoted(list(map(self.text, map(self.labels.__getitem__, nodes.tolist()))))
        names = np.fromiter(own, dtype=object, count=len(own))
        columns = [(names, ends[:, 0]), (names, ends[:, 1])]
        if self.amounts is not None:
            units = self.amounts.units
            if units.dtype == object:
                distinct, places = np.unique(units, return_inverse=True)
            else:  # Amounts are not negative, so they are renumbered as quickly as nodes.
                distinct, places = without_idle_nodes(units)
            numbers = replace(self.amounts, units=distinct).numbers()
            columns.append((np.array(list(map(spelled, numbers)), dtype=object), places))
        return columns


def as_lists(content: JsonObject) -> JsonObject:
    """Return a result object with each of its tables as a list of rows."""
    return {key: list(part) if isinstance(part, Table) else part for key, part in content.items()}
