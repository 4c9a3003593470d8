"""Minimum matrix domination: every non-zero entry shares a row or a column with a chosen one.

The instance is a two-sided `Graph` of rows and columns, with an edge for each entry. A solution
is a list of (row, column) pairs.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from reductions.aliases import GraphLike, Solution
from reductions.errors import InputError, InvalidSolutionError
from reductions.problems import matching
from reductions.problems.adapters import as_graph
from reductions.problems.edge_domination import first_repeat, first_undominated
from reductions.problems.graph import Graph
from reductions.problems.verdict import Verdict, misfit, rejection


def adapt(source: GraphLike) -> Graph:
    """Take a two-sided graph, a dense or sparse matrix, or an iterable of (row, column) pairs."""
    if isinstance(source, Graph) and source.left is not None:
        return source
    if isinstance(source, np.ndarray) and source.ndim == 2:
        return _from_entries(source.shape, np.argwhere(source))
    if hasattr(source, "tocoo"):
        return _from_entries(source.shape, np.column_stack(source.nonzero()))
    if isinstance(source, Graph) or hasattr(source, "is_multigraph"):
        raise InputError("matrix domination needs a matrix or a two-sided graph")
    entries = as_graph((("row", row), ("column", column)) for row, column in _pairs(source))
    tagged: list[Any] = list(entries.labels)
    is_row = np.array([tag == "row" for tag, _ in tagged], dtype=bool)
    return Graph([label for _, label in tagged], entries.edges, left=is_row)


def check(matrix: Graph, chosen: np.ndarray) -> Verdict:
    """Decide in linear time whether these entries dominate all."""
    if (entry := first_repeat(chosen, matrix.edge_count)) is not None:
        ((row, column),) = matrix.pairs([entry])
        reason = f"the entry in row {row}, column {column} is listed twice"
        return rejection(reason, "repeated_edge", edge=(row, column))
    if (entry := first_undominated(matrix, chosen)) is not None:
        ((row, column),) = matrix.pairs([entry])
        reason = f"the entry in row {row}, column {column} shares neither with a chosen entry"
        return rejection(reason, "undominated_entry", edge=(row, column))
    return matching.accepted("a dominating set of entries", matrix, chosen)


def encode(matrix: Graph, solution: Solution) -> np.ndarray:
    """Return the indices of the entries."""
    try:
        return matching.encode(matrix, solution)
    except InvalidSolutionError as error:
        if "edge" not in error.witness:
            raise
        row, column = error.witness["edge"]
        reason = f"the matrix has no entry in row {row}, column {column}"
        raise misfit(reason, "not_an_edge", edge=(row, column)) from None


def _pairs(source: GraphLike) -> list[tuple[Hashable, Hashable]]:
    try:
        return [(row, column) for row, column in source]
    except (TypeError, ValueError):
        raise InputError("expected a numpy or scipy matrix, or (row, column) pairs") from None


def _from_entries(shape: tuple[int, ...], entries: np.ndarray) -> Graph:
    rows, columns = shape
    left = np.arange(rows + columns) < rows
    return Graph.simple([*range(rows), *range(columns)], entries + np.array([0, rows]), left=left)
