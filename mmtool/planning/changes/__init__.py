"""Find the optimum of an instance after each of many single changes.

The *base* is the instance without any change.

- `survey.py` keeps a verified value and a lower bound for every change.
- `graphs.py` and `networks.py` define the changes, and say what one solution or bound implies for
  the other changes. `quotas.py` treats a bipartite graph as its network.
- `together.py` bounds many changes in one branch and cut. `arc_selectors.py` and
  `edge_selectors.py` build the columns that it needs.
- `solve.py` applies these means, from the cheapest one up to solving a change afresh.
"""
