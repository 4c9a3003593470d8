"""A dynamic program along a path, for unweighted graphs whose LP bound is nearly tight.

Prices (`model/prices.py`) give a lower bound, and what a solution costs beyond that bound is its
*waste*. A target cost thus allows only so much waste, which is the *quota* of those prices. A
lattice has many optimal sets of prices, and each of them detects other kinds of waste. So a state
carries what is left of eight quotas, and is dropped when one of them is overdrawn.

- `pricing.py` finds sets of prices that differ.
- `route.py` lays out one order, and `moves.py` says what each step does to a state.
- `tables.py` takes the states through some steps, and `passes.py` through all of them.
- `engine.py` runs it all.
"""
