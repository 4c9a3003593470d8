"""These compiled loops choose the ways and the divisor for each cut of `covers.py`.

The terms used here are defined in that module. The excess depends only on which terms are `FULL`.
The search first makes each term `FULL` whose share is over half of L. It then tries to toggle each
term with a fractional share. The divisors that it tries are the rooms of those terms.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.branching import WHOLE
from mmtool.runtime.compiler.jit import inlined, lean

LOOSE, SHARE, FULL = range(3)
# Only so many terms of a balance are tried, which keeps the time for a long one linear.
MOST_TRIED = 8


class Balances(NamedTuple):
    """Balance i has the terms from `first[i]` to `first[i + 1]`, and the value `side[i]` for L.

    A term has a `room`, which is negative if it is subtracted, and at the point a `share` and an
    `amount`. The search leaves the `way` of each term, and the `divisor` and the `violation` of
    each balance.
    """

    first: np.ndarray
    side: np.ndarray
    room: np.ndarray
    share: np.ndarray
    amount: np.ndarray
    way: np.ndarray
    divisor: np.ndarray
    violation: np.ndarray


@lean
def choose_roundings(balances: Balances) -> int:
    """Search each balance, and return the steps taken."""
    steps = 0
    for balance in range(len(balances.side)):
        start, end, tried = balances.first[balance], balances.first[balance + 1], 0
        for term in range(start, end):
            balances.way[term] = (
                FULL if 2 * balances.share[term] > balances.side[balance] else LOOSE
            )
        _try_divisors(balances, balance)
        for term in range(start, end):
            if tried < MOST_TRIED and _is_fractional(balances, balance, term):
                tried += 1
                _toggle(balances, term)
                if not _try_divisors(balances, balance):
                    _toggle(balances, term)
        if balances.divisor[balance]:
            _violation(balances, balance, balances.divisor[balance])
        steps += 4 * (end - start) * (1 + tried) ** 2
    return steps


@inlined
def _toggle(balances: Balances, term: int) -> None:
    balances.way[term] = LOOSE if balances.way[term] == FULL else FULL


@inlined
def _is_fractional(balances: Balances, balance: int, term: int) -> bool:
    return WHOLE < balances.share[term] < balances.side[balance] - WHOLE


@lean
def _try_divisors(balances: Balances, balance: int) -> bool:
    """Keep a divisor whose cut is more violated than any so far, and say whether there was one."""
    tried, has_gained = 0, False
    for term in range(balances.first[balance], balances.first[balance + 1]):
        room = abs(balances.room[term])
        if tried < MOST_TRIED and room > 1 and _is_fractional(balances, balance, term):
            tried += 1
            violation = _violation(balances, balance, room)
            if violation > balances.violation[balance]:
                balances.violation[balance], balances.divisor[balance] = violation, room
                has_gained = True
    return has_gained


@inlined
def _rounded(coefficient: int, divisor: int, rest: int) -> int:
    return rest * (coefficient // divisor) + min(rest, coefficient % divisor)


@lean
def _violation(balances: Balances, balance: int, divisor: int) -> float:
    """Give each term that is not `FULL` its better way. Return the violation over the divisor."""
    start, end, side = balances.first[balance], balances.first[balance + 1], balances.side[balance]
    excess = 0
    for term in range(start, end):
        excess -= balances.room[term] * (balances.way[term] == FULL)
    rest = excess % divisor
    if not rest:
        return 0.0
    missing = -rest * (-excess // divisor) * side
    for term in range(start, end):
        room, share, amount = balances.room[term], balances.share[term], balances.amount[term]
        unused = 0.0 if room > 0 else -room * share - amount
        if balances.way[term] == FULL:
            missing -= _rounded(-room, divisor, rest) * (side - share) + unused
        else:
            as_loose = amount if room > 0 else 0.0
            as_share = _rounded(room, divisor, rest) * share + unused
            balances.way[term] = SHARE if as_share < as_loose else LOOSE
            missing -= min(as_share, as_loose)
    return missing / divisor
