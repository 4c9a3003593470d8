"""Branch and cut on the cover variables, over a first-order LP.

- `program.py` has the rows, and `cuts/` finds more.
- `batch.py` solves the relaxations of many nodes at once, in floating point and after
  `thinning.py`. `checking.py` decides in integers what follows from their multipliers.
- `tree.py` has the root and `frontier.py` the open nodes, which `search.py` expands with the help
  of `branching.py` and `symmetry.py`. `engine.py` runs it all.
- `record.py` keeps what a proof needs, in the words of `spelling.py`.

`relaxation.py` and `prices.py` are a lighter LP, whose rows the dynamic program can charge for.
"""
