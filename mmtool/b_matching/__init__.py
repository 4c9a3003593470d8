"""This package solves minimum maximal b-matching, where a vertex may meet several chosen edges.

- `solve.py` is one whole solve. It hands a graph to the matching or the flow solver where one of
  those applies, and otherwise runs the engines of `schedule.py` on each `part.py`.
- `model.py` states a part for the branch and cut, and `proof.py` derives that from a proof's model.
- `annealing.py` is the local search.
"""
