"""What a reader finds in a file, before it becomes a graph or a network."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mmtool.formats.errors import FormatError, Note, counted
from mmtool.formats.options import Named, Options
from mmtool.formats.text.fields import Fields
from reductions.problems.models.cnf import Cnf


class Numbered(Sequence[str]):
    """The labels "1", "2", ..., made on demand: a header may declare millions."""

    finds_at_once = True  # for `reductions.problems.graph.places_of`

    def __init__(self, count: int, first: int = 1) -> None:
        self._numbers = range(first, first + count)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, which: Any) -> Any:
        picked = self._numbers[which]
        return list(map(str, picked)) if isinstance(picked, range) else str(picked)

    def __iter__(self) -> Iterator[str]:
        return map(str, self._numbers)

    def __contains__(self, label: object) -> bool:
        if not (isinstance(label, str) and len(label) < 20 and label.isdecimal()):
            return False
        return str(int(label)) == label and int(label) in self._numbers

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """Find a label without a search."""
        if value not in self or int(value) not in self._numbers[start:stop]:
            raise ValueError(f"{value!r} is not a label")
        return self._numbers.index(int(value))


@dataclass(eq=False)
class Records:
    """The vertices and edges of a file in its own order, with loops and repeats.

    A *record* is one edge as the file gives it, and `ends` has a row of two vertex indices for
    each. `values` holds the edges' other columns or attributes by name, unparsed. `directed` is one
    answer for all edges or one for each. None means that the file does not say, as in a plain list.
    `left` marks the left side of a two-sided graph.

    `weights_optional` is set if the format lets an edge omit a weight of 1. An empty field in the
    column `one_by_default` means 1 even if that column serves as the capacity. `objection` is the
    error to raise if the edges' numbers are used. `lengths` are the columns that the format defines
    as lengths, the usual one first. `in_matrix` says, for all edges or for each, that the edge is
    an entry of a square matrix. An entry on the diagonal is then not a loop.

    `zones` marks the nodes that flow may not pass through. `node_values` holds the nodes'
    attributes, and `node_numbers` names those that hold weights, capacities or demands.
    `coordinates` are the places of the nodes. If the file holds a `formula`, there are no vertices.
    """

    labels: Sequence[str]
    ends: np.ndarray
    values: dict[str, Fields] = field(default_factory=dict)
    directed: bool | np.ndarray | None = False
    left: np.ndarray | None = None
    source: Named = None
    sink: Named = None
    weights_optional: bool = False
    one_by_default: str | None = None
    zones: np.ndarray | None = None
    graphs_in_file: int = 1
    node_values: dict[str, Fields] = field(default_factory=dict)
    lengths: dict[str, Fields] = field(default_factory=dict)
    objection: FormatError | None = None
    node_numbers: list[str] = field(default_factory=list)
    in_matrix: bool | np.ndarray = False
    coordinates: np.ndarray | None = None
    formula: Cnf | None = None

    def arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the arcs, and the record behind each. An undirected edge gives two in a row."""
        ends, directed = self.ends, True if self.directed is None else self.directed
        copies = np.where(directed | (ends[:, 0] == ends[:, 1]), 1, 2)
        origins = np.repeat(np.arange(len(ends)), copies)
        is_reverse = np.diff(origins, prepend=-1) == 0
        return np.where(is_reverse[:, None], ends[origins, ::-1], ends[origins]), origins


def two_sides(lefts: Sequence[str], rights: Sequence[str], ends: np.ndarray) -> Records:
    """Return the records of a graph whose edges are (index in `lefts`, index in `rights`)."""
    left = np.arange(len(lefts) + len(rights)) < len(lefts)
    return Records([*lefts, *rights], ends + np.array([0, len(lefts)]), left=left, directed=None)


def distinct_labels(labels: Sequence[str], left: np.ndarray | None) -> bool:
    """Say whether the labels tell the vertices apart. The two sides may share labels."""
    keys = labels if left is None else zip(labels, left.tolist(), strict=True)
    return len(set(keys)) == len(labels)


def pick_graph(count: int, options: Options, note: Note) -> int:
    """Return the position of the graph to read from a file that holds `count`."""
    if not count:
        raise FormatError("the file holds no graph")
    if options.index is None:
        if count > 1:
            note(f"holds {count} graphs; took the first (--index N picks another)")
        return 0
    if not 1 <= options.index <= count:
        held = counted(count, "graph")
        raise FormatError(f"there is no graph {options.index}: the file holds {held}, from 1 on")
    return options.index - 1
