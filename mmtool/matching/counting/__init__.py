"""Counting the maximal matchings by size, and listing the smallest.

Vertices are decided one at a time, in an order from `ordering.py`. The *frontier* is the set of
undecided vertices with a decided neighbour, and `frontier.py` defines its states. `tables.py`
counts the ways to reach each state, and `listing.py` keeps the cheapest ways. `search.py` takes
over where the frontier is too wide. The kernel is of no use here: it keeps one optimum, not all.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

# Called often with the state of the work in words. It raises to stop the work.
Tick = Callable[[str], None]
Item = TypeVar("Item")
_ITEMS_PER_TICK = 2048


class TooWideError(TimeoutError):
    """A component is beyond every method here, so that no time limit would be long enough."""


def ticking(items: Iterable[Item], tick: Tick, state: str) -> Iterator[Item]:
    """Yield the items of a loop whose steps are short, and tick now and then."""
    for number, item in enumerate(items, 1):
        if not number % _ITEMS_PER_TICK:
            tick(state)
        yield item
