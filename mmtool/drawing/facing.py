"""The layout of two columns of nodes that face each other, with labels on their outer sides.

In the network of a market, the arcs of the terminals also reach the columns from the outer sides.
Each such arc then ends in a level stretch, the *shelf*, on which the node's label stands.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mmtool.drawing.captions import FONTS
from mmtool.drawing.lettering import GAP, half_box
from reductions import Graph, Network

# These are the widths, in points, for the edges between the columns, for a node with the gap to its
# label, and for the arcs from a terminal to the shelves.
_MIDDLE, _NODE, _FAN = 230.0, 16.0 + GAP, 85.0
# A shelf is this much longer than its label, to hold the number of its arc too.
_NUMBER = 20.0
# If no column has this many nodes, the labels find room without shelves.
_LEAST_SHELVES = 5
# The height of a row, as a multiple of the font's size, without shelves and with them.
_ROW, _SHELVED_ROW = 1.7, 2.2


@dataclass(frozen=True, eq=False)
class Facing:
    """The measures of a layout with two facing columns.

    `sides` is -1 or 1 for a node in the left or right column, and -2 or 2 for a terminal. `widths`
    are those of the longest label on the left and on the right, in the largest font.
    """

    sides: np.ndarray
    widths: np.ndarray
    has_shelves: bool

    @classmethod
    def of(
        cls, instance: Graph | Network, columns: np.ndarray, texts: dict[int, str]
    ) -> Facing | None:
        """Return the layout if the nodes have texts and form two columns, or else None.

        `columns` has the x of each node. In a network the two columns must lie between the
        terminals.
        """
        _, column, counts = np.unique(columns, return_inverse=True, return_counts=True)
        is_network = isinstance(instance, Network)
        if len(counts) != (4 if is_network else 2) or not texts:
            return None
        if is_network and (counts[0] + counts[3] > 2 or counts.max() < _LEAST_SHELVES):
            return None
        sides, widths = np.array([-2, -1, 1, 2])[column + (not is_network)], np.zeros(2)
        for node, text in texts.items():
            if abs(sides[node]) == 1:
                side = int(sides[node] > 0)
                widths[side] = max(widths[side], 2 * half_box(text, FONTS[0]).real)
        return cls(sides, widths + _NUMBER * is_network, is_network)

    @property
    def size(self) -> complex:
        """The size of a page with room for the largest font."""
        rows = max((self.sides == -1).sum(), (self.sides == 1).sum())
        width = _MIDDLE + self.widths.sum() + 2 * (_NODE + _FAN * self.has_shelves)
        return complex(width, FONTS[0] * (_SHELVED_ROW if self.has_shelves else _ROW) * (rows + 2))

    @property
    def wishes(self) -> np.ndarray:
        """The direction from each node to its label, or 0 where any will do."""
        return np.where(abs(self.sides) == 1, self.sides + 0.5j * self.has_shelves, 0)

    def font(self, size: complex) -> float:
        """Return the size of the labels on a page of this size."""
        room = 1.25 * min(size.real / self.size.real, size.imag / self.size.imag)
        return float(np.clip(FONTS[0] * room, FONTS[-1], FONTS[0]))

    def arranged(self, heights: np.ndarray, size: complex) -> np.ndarray:
        """Return the nodes' points, with the columns as far apart as their labels allow."""
        fan = min(_FAN, 0.12 * size.real) * self.has_shelves
        left, right = np.maximum(size.real / 2 - fan - self._shelves(size), 0.05 * size.real)
        terminal = size.real / 2 - 1.3 * _NODE
        across = np.array([-terminal, -left, 0, right, terminal])
        span = size.imag - 2 * _NODE
        levels = (heights - (heights.min() + heights.max()) / 2) / (np.ptp(heights) or 1)
        return across[self.sides + 2] + 1j * span * levels

    def shelved(self, paths: list[np.ndarray], ends: np.ndarray, size: complex) -> list[np.ndarray]:
        """Lead each arc between a terminal and its column over a shelf.

        Of several arcs between the same two nodes, only the first is changed.
        """
        shelves, paths = self._shelves(size), list(paths)
        for arc in np.unique(np.sort(ends), axis=0, return_index=True)[1].tolist():
            tail, head = self.sides[ends[arc]].tolist()
            if tail * head == 2:
                start, end = paths[arc][[0, -1]]
                knee = (start if abs(tail) == 1 else end) + np.sign(tail) * shelves[int(tail > 0)]
                paths[arc] = np.array([start, knee, end])
        return paths

    def _shelves(self, size: complex) -> np.ndarray:
        return self.widths * self.font(size) / FONTS[0] + _NODE
