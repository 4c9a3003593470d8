"""Clause learning over cuts: is there a blocking flow whose value is at most a target?

A variable says of each node whether it is on the source's side, and of each arc whether it is cut.
A SAT solver searches these, and one circulation, kept feasible, checks that the cut arcs can all be
saturated. Where they cannot, Hoffman's condition gives a knapsack row, which explains the conflict
and propagates from then on. All of it is in integers.

`search.py` is the compiled loop over the parts beside it, `solver.py` sets it up and tidies it, and
`ladder.py` chooses the targets.
"""
