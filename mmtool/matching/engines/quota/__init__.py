"""A dynamic program along a path, for unweighted graphs whose LP bound is nearly tight.

Any prices (`model/prices.py`) allow a solution of a given cost only so much waste: its *quota*.
A lattice has many best prices, each of which is blind to other faults. So a state carries what is
left of eight quotas, and is dropped when one of them is spent.

- `pricing.py` finds prices that differ.
- `route.py` lays out one order, and `moves.py` says what each step does to a state.
- `tables.py` takes the states through some steps, and `passes.py` through all of them.
- `engine.py` runs it all.
"""
