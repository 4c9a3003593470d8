"""Clause learning over cuts: is there a blocking flow whose value is below a target?

A variable says of each node whether it is on the source's side, and of each arc whether it is cut.
A SAT solver searches these variables. It keeps one feasible circulation, to check that the cut arcs
can all be saturated. If they cannot, some set of nodes must take in more than can leave it, which
violates Hoffman's condition. That condition becomes a *knapsack*: a limit on the total capacity of
the cut arcs into the set. The knapsack explains the conflict, and propagates from then on. All
arithmetic is in integers.

`search.py` is the compiled main loop, `solver.py` sets it up and tidies its stores, and `ladder.py`
chooses the targets.
"""
