"""This package is an exact branch and cut over any program of bounded integers.

It knows no graph and no network.

- `program.py` has the rows, and `problem.py` is what a user of this package supplies with them.
- `first_order.py` solves relaxations in floating point, and `batch.py` many of them at once.
  `simplex.py` is slower and more precise. `checking.py` decides in integers what follows from
  their multipliers.
- `relaxation.py` adds the cuts that `cuts/` finds.
- `tree.py` has the root and `frontier.py` the open nodes, which `search.py` expands with the help
  of `branching.py`. `workers.py` runs it all, and `diving.py` looks for solutions beside it.
- `record.py` keeps what a proof needs, in the words of `spelling.py`.
"""
