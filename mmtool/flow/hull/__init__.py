"""This package states a network as a problem for the branch and cut.

A maximal flow saturates the arcs that leave some set of nodes, the source's side. Its value is the
capacity of those arcs, less what flows back into the side. The plain model of this is weak, because
a node that is half on the side may pass flow on as if it were on both sides. So here the amount on
each arc is split by the sides of its ends, and flow is conserved on each side of a node apart. That
is the convex hull of the node's two cases (Balas 1979).

- `states.py` finds what each arc can carry in each case, `terms.py` numbers the columns, and
  `model.py` writes the rows.
- `covers.py` finds cuts, and `problem.py` gives all that to the branch and cut.
- `lemmas.py` and `proof.py` derive the rows and the cuts from the model of a proof.
"""
