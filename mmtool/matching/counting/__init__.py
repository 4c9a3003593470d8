"""Counting the maximal matchings by size, and listing the smallest.

Vertices are decided one at a time, in an order from `ordering.py`. `frontier.py` has the states
between two decisions, `tables.py` counts the ways to each, and `listing.py` keeps the cheapest.
`search.py` takes over where the frontier is too wide. The kernel is of no use here: it keeps one
optimum, not all.
"""

from collections.abc import Callable

# Called often with the state of the work in words. It raises to stop the work.
Tick = Callable[[str], None]
