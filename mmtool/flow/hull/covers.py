"""This separator finds cuts by rounding a *balance*: the row that conserves flow on a node's side.

Let L be 1 if the node is on that side. The row adds some amounts and subtracts others. Each amount
has a room r, the most that it can be, and a share s (see `terms.py`), which is 0 or 1 and at most
L. Each term is replaced in one of three *ways*, none of which makes it smaller:

| Way     | An amount y that is added | One that is subtracted                |
|---------|---------------------------|---------------------------------------|
| `LOOSE` | y                         | 0                                     |
| `SHARE` | r s                       | -r s + (r s - y)                      |
| `FULL`  | r L - r (L - s)           | -r L + r (L - s) + (r s - y)          |

That gives `sum of a b + T >= excess * L`, where each b is s or L - s, and T is not negative. With
any divisor d and the remainder `rest` of the excess, mixed-integer rounding (Nemhauser and Wolsey
1990) turns it into

    sum of (rest * (a // d) + min(rest, a % d)) b + T >= rest * ceil(excess / d) * L.

These cuts include the flow covers of Padberg, Van Roy and Wolsey (1985).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.cuts.finder import LEAST_VIOLATION, Request
from mmtool.cutting.program import STATED, Rows
from mmtool.cutting.sparse import Sparse, sparse
from mmtool.flow.hull.cover_search import FULL, LOOSE, Balances, choose_roundings
from mmtool.flow.hull.model import GETS, SENDS, Hull
from mmtool.flow.hull.states import CUT
from mmtool.flow.hull.terms import NO_COLUMN
from mmtool.runtime.compiler.jit import compiled


class Rounding(NamedTuple):
    """These are the numbers behind some cuts. Term i belongs to the cut `cut[i]`.

    A term has a `place`, a `room` that is negative if it is subtracted, and a `way`. A cut has its
    `balance` and its `divisor`.
    """

    cut: np.ndarray
    place: np.ndarray
    room: np.ndarray
    way: np.ndarray
    balance: np.ndarray
    divisor: np.ndarray

    @property
    def excess(self) -> np.ndarray:
        """This is the excess of each cut."""
        excess = np.zeros_like(self.divisor)
        np.subtract.at(excess, self.cut, self.room * (self.way == FULL))
        return excess

    @property
    def coefficient(self) -> np.ndarray:
        """This is the a of each term, which is 0 for a loose one."""
        return np.where(self.way == FULL, -self.room, self.room) * (self.way != LOOSE)


class Covers:
    """The separator keeps the balances that have at least two terms with a room above 1.

    Rounding such a balance gives a cut where its rooms do not fit together.

    Balance i is the row `rows[i]`, or the converse of that equation if it `is_converse`. The
    `premises` of a cut list its balance with the divisor, and then its terms with their ways.
    """

    def __init__(self, hull: Hull) -> None:
        self._columns = columns = hull.columns
        both = zip(hull.balance(GETS), hull.balance(SENDS), strict=True)
        rows, places, room = map(np.concatenate, both)
        twice = np.flatnonzero(rows < hull.program.equations)
        keys = np.append(2 * rows, 2 * rows[twice] + 1)
        places, room = np.append(places, places[twice]), np.append(room, -room[twice])
        terms = np.flatnonzero((np.bincount(keys, np.abs(room) > 1) > 1)[keys])
        terms = terms[np.argsort(keys[terms], kind="stable")]
        keys, self._lengths = np.unique(keys[terms], return_counts=True)
        self.rows, self.is_converse = np.divmod(keys, 2)
        self._first = np.append(0, self._lengths.cumsum())
        self._places, self._room, self.sides = places[terms], room[terms], hull.subject[self.rows]
        self._shares = columns.each(columns.shares, self._places)
        self._sides = columns.each(columns.sides, self.sides)

    def find(self, request: Request) -> tuple[Rows, int]:
        """Return the best cut of each balance that has a violated one, and the steps taken."""
        point, count = request.point, len(self.rows)
        share, side = (rows.times(point) - demand for rows, demand in (self._shares, self._sides))
        column = self._columns.amount[self._places]
        amount = np.where(column == NO_COLUMN, np.abs(self._room) * share, point[column])
        outcome = np.zeros_like(self._room), np.zeros(count, np.int64), np.zeros(count)
        balances = Balances(self._first, side, self._room, share, amount, *outcome)
        steps = compiled(choose_roundings)(balances)

        is_chosen = balances.violation > LEAST_VIOLATION / 2
        chosen, terms = np.flatnonzero(is_chosen), np.flatnonzero(is_chosen.repeat(self._lengths))
        lengths, way, divisor = self._lengths[chosen], balances.way[terms], balances.divisor[chosen]
        cut, starts = np.arange(len(chosen)).repeat(lengths), lengths.cumsum() - lengths
        rounding = Rounding(cut, self._places[terms], self._room[terms], way, chosen, divisor)
        listed = np.insert(terms, starts, chosen), np.insert(way, starts, divisor)
        premises, kinds = sparse(lengths + 1, *listed), np.full(len(chosen), STATED)
        return Rows(*self._cuts(rounding), premises, kinds), steps

    def rounding_of(self, cuts: Rows, cut: int) -> Rounding:
        """Read the numbers behind one cut from its premises."""
        span = slice(*cuts.premises.first[cut : cut + 2])
        keys, values = cuts.premises.column[span], cuts.premises.value[span].astype(np.int64)
        terms = keys[1:]
        numbers = self._places[terms], self._room[terms], values[1:]
        return Rounding(0 * terms, *numbers, keys[:1], values[:1])

    def _cuts(self, rounding: Rounding) -> tuple[Sparse, np.ndarray]:
        """Write the cuts in terms of amounts, shares and sides."""
        (cut, place, room, way, balance, divisor), columns = rounding, self._columns
        excess = rounding.excess
        quotient, remainder = np.divmod(rounding.coefficient, divisor[cut])
        rest = excess % divisor
        factor = rest[cut] * quotient + np.minimum(rest[cut], remainder)
        # T has y for a loose term that is added, and r s - y for another that is subtracted.
        has_amount, has_unused = (room > 0) & (way == LOOSE), (room < 0) & (way != LOOSE)
        on_amount = has_amount.astype(np.int64) - has_unused
        on_share = np.where(way == FULL, -factor, factor) - room * has_unused
        on_share += on_amount * np.abs(room) * (place % 4 == CUT)
        on_side = rest * (-excess // divisor)
        np.add.at(on_side, cut, factor * (way == FULL))
        terms = [
            columns.amounts(cut, place, on_amount),
            columns.shares(cut, place, on_share),
            columns.sides(np.arange(len(balance)), self.sides[balance], on_side),
        ]
        return columns.rows(terms, len(balance))
