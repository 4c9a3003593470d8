"""Dynamic programming along a tree or path decomposition.

Vertices are eliminated one at a time. A *table* lists the ways to treat the vertices eliminated in
one subtree by their effect on the neighbours that remain: a remaining vertex is *covered* (matched
into the subtree), *needy* (next to an exposed vertex, so it must still be matched), or neither.
Tables stay sparse in three ways:

- a state that another can imitate at no more cost is dropped (`dominance.py`);
- so is one whose *waste*, its proven excess over the LP bound, rules out an improvement
  (`estimate.py`);
- beyond a set size only the states of least waste stay. The least waste dropped then caps the
  lower bound, and a pass with larger tables follows (`engine.py`).
"""
