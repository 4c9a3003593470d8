"""This package finds the optimum of an instance after each of many single changes.

- `survey.py` keeps a verified value and a bound for every change, and `graphs.py` and `networks.py`
  say what the changes are and what one solution or bound shows about the others. `quotas.py`
  treats a bipartite graph as its network.
- `together.py` bounds many changes in one branch and cut, with the two modules of selectors.
- `solve.py` goes from the cheapest of these means to solving a change afresh.
"""
