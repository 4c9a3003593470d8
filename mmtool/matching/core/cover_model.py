"""The model: x marks the matching, y the covered vertices, and rows say what to cover.

- Each required edge uv: y_u + y_v - x_uv >= 1. These rows alone make the baseline model.
- A clique K of free vertices: at most one is exposed, so y(K) >= |K| - 1.
- A square (4-cycle) Q of free vertices: no one edge dominates it, so y(Q) - x(Q) >= 2.

In the cover model a vertex may be covered without being matched, at a cost of 1, which is valid
only without weights.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.mip.model import Model


def _no_indices(*shape: int) -> np.ndarray:
    return np.zeros(shape, dtype=np.int64)


@dataclass(frozen=True)
class Cuts:
    """Cliques, as sizes and concatenated members, and squares, as vertices and edges in order."""

    clique_sizes: np.ndarray = field(default_factory=lambda: _no_indices(0))
    clique_members: np.ndarray = field(default_factory=lambda: _no_indices(0))
    squares: np.ndarray = field(default_factory=lambda: _no_indices(0, 4))
    square_edges: np.ndarray = field(default_factory=lambda: _no_indices(0, 4))

    def __len__(self) -> int:
        return len(self.clique_sizes) + len(self.squares)

    def __add__(self, other: Cuts) -> Cuts:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Cuts(*(np.concatenate(pair) for pair in pairs))

    def select(self, cliques: np.ndarray, squares: np.ndarray) -> Cuts:
        """Keep the cliques and the squares in these masks."""
        members = self.clique_members[np.repeat(cliques, self.clique_sizes)]
        sizes = self.clique_sizes[cliques]
        return Cuts(sizes, members, self.squares[squares], self.square_edges[squares])


def build_model(component: Component, cuts: Cuts, costs: np.ndarray | None = None) -> Model:
    """Build the cover model, or with edge `costs` the model of true matchings.

    The columns are x, then y. The rows are the vertices, the required edges, the cliques and the
    squares, in that order.
    """
    edges, required, n = component.edges, component.required, component.vertex_count
    model = Model()
    x = model.add_columns(len(edges), -1 if costs is None else costs)
    y = model.add_columns(n, costs is None, lower=component.forced)

    rows = model.add_rows(n, lower=0, upper=np.inf if costs is None else 0)
    model.add_entries(rows, y)
    model.add_entries(rows[edges], x[:, None], -1)

    rows = model.add_rows(len(required), lower=1)
    model.add_entries(rows[:, None], y[edges[required]])
    model.add_entries(rows, x[required], -1)

    rows = model.add_rows(len(cuts.clique_sizes), lower=cuts.clique_sizes - 1)
    model.add_entries(np.repeat(rows, cuts.clique_sizes), y[cuts.clique_members])

    rows = model.add_rows(len(cuts.squares), lower=2)[:, None]
    model.add_entries(rows, y[cuts.squares])
    model.add_entries(rows, x[cuts.square_edges], -1)
    return model
