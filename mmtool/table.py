"""The rows of an answer, kept by columns until they are written.

A list for each row takes seconds to make for a million arcs, which the time limit must cover.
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

_ROWS_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False)
class Table:
    """A row has the `text` of the labels at a pair of `ends`, and then any amount."""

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

    def lines(
        self,
        quoted: Callable[[list[str]], list[str]],
        spelled: Callable[[Number], str],
        delimiter: str,
    ) -> Iterator[str]:
        """Yield each row as text. A label is `quoted`, and an amount `spelled`, only once."""
        nodes, ends = without_idle_nodes(self.ends)
        names = np.array(quoted(labels_at(self.labels, nodes[None], self.text)[0]), dtype=object)
        columns = [(names, ends[:, 0]), (names, ends[:, 1])]
        if self.amounts is not None:
            distinct, places = np.unique(self.amounts.units, return_inverse=True)
            numbers = replace(self.amounts, units=distinct).numbers()
            columns.append((np.array(list(map(spelled, numbers)), dtype=object), places))
        for start in range(0, len(self), _ROWS_AT_ONCE):
            cells = [texts[at[start : start + _ROWS_AT_ONCE]].tolist() for texts, at in columns]
            yield from map(delimiter.join, zip(*cells, strict=True))


def as_lists(content: JsonObject) -> JsonObject:
    """Return a result object with each of its tables as a list of rows."""
    return {key: list(part) if isinstance(part, Table) else part for key, part in content.items()}
