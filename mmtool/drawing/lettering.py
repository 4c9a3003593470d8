"""Finding room for texts, so that none covers a node or another text.

Places are complex numbers, in printer's points. A box is given by its middle and by `half`, which
is half its width plus 1j times half its height.
"""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass

import numpy as np

from mmtool.formats.text.quoting import printable

# The space between a node's rim and its label.
GAP = 3.0
_LONGEST_LABEL = 44
# The widths of letters in matplotlib's font, as shares of its size, rounded up. TeX's are narrower.
_WIDTHS = (
    dict.fromkeys(" ijlIJ.,:;'|/", 0.34)
    | dict.fromkeys("frt()[]-!", 0.42)
    | dict.fromkeys("0123456789", 0.65)
    | dict.fromkeys("abcdeghknopqsuvxyz_", 0.64)
    | dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZ", 0.78)
)
_WIDEST = 1.1
_DIRECTIONS = np.array([1j, -1j, 1, -1, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j])
# How much further out a label may stand, with a line that leads to its node.
_LEADS = np.array([0, 9, 18, 30, 45])
# How far along its edge a text may stand, from the best place to the worst.
_SHARES = np.array(sorted(np.arange(0.12, 0.86, 0.03), key=lambda share: abs(share - 0.45)))
# The side of the squares in which the ink of the edges is counted.
_CELL = 2.0


@dataclass(frozen=True, eq=False)
class Label:
    """A text with its place on the page, and its font `size`.

    `side` is 1 if the text starts at `place`, -1 if it ends there, and 0 if it is centred. A label
    has a white ground unless it `is_inside` its node. `lead` is the line to a distant node.
    """

    text: str
    place: complex
    size: float
    side: int = 0
    is_inside: bool = False
    lead: np.ndarray | None = None


def shortened(label: object) -> str:
    """Return a label as printable text. A long one loses its middle, as ends often differ."""
    text = printable(str(label))
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 15]}...{text[-12:]}"


def half_box(text: str, size: float) -> complex:
    """Return half the width and half the height of a text."""
    letters = (unicodedata.normalize("NFD", letter)[0] for letter in text)
    return size * (sum(_WIDTHS.get(letter, _WIDEST) for letter in letters) / 2 + 0.62j) + 0.7


def point_at(path: np.ndarray, distance: float | np.ndarray) -> np.ndarray:
    """Return the points that lie at these distances along a polyline."""
    return np.interp(distance, np.append(0, abs(np.diff(path)).cumsum()), path)


class Ink:
    """A measure of how much of the edges lies in any box, so that texts can avoid them.

    It keeps running sums over a grid of cells, so each box takes four look-ups.
    """

    def __init__(self, size: complex, paths: list[np.ndarray], widths: list[float]) -> None:
        self._corner = -size / 2
        self._last = int(size.real / _CELL) + 1, int(size.imag / _CELL) + 1
        cells = np.zeros(np.add(self._last, 1))
        for path, width in zip(paths, widths, strict=False):
            dots = point_at(path, np.arange(0, abs(np.diff(path)).sum(), _CELL))
            np.add.at(cells, self._cell(dots), width)
        self._sums = cells.cumsum(axis=0).cumsum(axis=1)

    def under(self, middles: np.ndarray, half: complex) -> np.ndarray:
        """Return the ink in a box around each of the middles."""
        (left, low), (right, high) = self._cell(middles - half), self._cell(middles + half)
        sums = self._sums
        return sums[right, high] - sums[left, high] - sums[right, low] + sums[left, low]

    def _cell(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        steps = (places - self._corner) / _CELL
        columns, rows = steps.real.clip(0, self._last[0]), steps.imag.clip(0, self._last[1])
        return columns.astype(int), rows.astype(int)


class Sheet:
    """A page with its nodes, which records the box of each text that is placed on it."""

    def __init__(self, size: complex, points: np.ndarray, radius: float, ink: Ink) -> None:
        self._size, self._points, self._ink, self._rim = size, points, ink, 1.2 * radius
        self._middles, self._halves = points, np.full(len(points), self._rim * (1 + 1j))

    def beside(self, node: int, text: str, size: float, wish: complex = 0) -> Label | None:
        """Place a text near a node, or return None if there is no room.

        It goes in the direction `wish` if that is free, and else where it hides least. A wish such
        as 1 + 0.5j raises the text so that it stands on a level edge.
        """
        point, half = self._points[node], half_box(text, size)
        towards, leads = np.tile(_DIRECTIONS, len(_LEADS)), np.repeat(_LEADS, len(_DIRECTIONS))
        nearest = point + towards * (self._rim + (GAP / 2 + leads) / abs(towards))
        middles = nearest + towards.real * half.real + 1j * towards.imag * half.imag
        # A label close to another node could be taken for that node's.
        rivals = _overlaps(middles, np.delete(self._points, node), half + 2 * self._rim * (1 + 1j))
        cost = self._ink.under(middles, half) + 15 * rivals + 2.5 * leads + abs(towards)
        if wish:
            lift = 1j * (half.imag + 1.5) * bool(wish.imag)
            middles[0] = point + wish.real * (self._rim + GAP + half.real) + lift
            towards[0], cost[0] = wish, -1
        if (best := self._take(middles, half, cost)) is None:
            return None
        side = int(towards[best].real)
        lead = np.array([point, nearest[best]]) if leads[best] else None
        return Label(text, middles[best] - side * half.real, size, side, lead=lead)

    def along(self, path: np.ndarray, text: str, size: float) -> Label | None:
        """Write on an edge, where that hides least of the other edges."""
        half, middles = half_box(text, size), point_at(path, _SHARES * abs(np.diff(path)).sum())
        best = self._take(
            middles, half, self._ink.under(middles, half) + np.arange(len(middles)) / 2
        )
        return None if best is None else Label(text, middles[best], size)

    def alongside(self, path: np.ndarray, text: str, size: float) -> Label | None:
        """Write next to an edge that is too short for its text, on the outside of any bend."""
        half, middle = half_box(text, size), point_at(path, abs(np.diff(path)).sum() / 2)
        across = 1j * np.exp(1j * np.angle(path[-1] - path[0]))
        bend = ((middle - path[0]) / across).real
        reach = abs(across.real) * half.real + abs(across.imag) * half.imag
        steps = np.outer([2, self._rim / 2, self._rim + 1], [1, -1]).ravel()
        steps = steps[steps * bend > -1e-6]
        middles = middle + across * (steps + np.sign(steps) * reach)
        best = self._take(middles, half, abs(steps) + self._ink.under(middles, half))
        return None if best is None else Label(text, middles[best], size)

    def _take(self, middles: np.ndarray, half: complex, cost: np.ndarray) -> int | None:
        """Occupy the cheapest box that is free and on the page, and return its index, or None."""
        is_free = _overlaps(middles, self._middles, self._halves + half) == 0
        is_free &= _overlaps(middles, np.zeros(1), self._size / 2 - half) == 1
        if not is_free.any():
            return None
        best = int(np.where(is_free, cost, np.inf).argmin())
        self._middles = np.append(self._middles, middles[best])
        self._halves = np.append(self._halves, half)
        return best


def _overlaps(places: np.ndarray, others: np.ndarray, reach: np.ndarray | complex) -> np.ndarray:
    apart = places[:, None] - others
    return ((abs(apart.real) < reach.real) & (abs(apart.imag) < reach.imag)).sum(axis=1)
