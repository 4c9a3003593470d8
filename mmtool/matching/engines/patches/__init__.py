"""These engines solve many small, overlapping *patches* of a graph exactly.

They see a solution as a set of *items*. An item is an edge of the matching, or an exposed vertex.
Two items *clash* if they are edges that meet, an edge and one of its ends, or adjacent vertices. A
solution is a set of items without a clash. Each item has the number of its column in the program of
`model/problem.py`, where an exposed vertex is one with y = 0.

- `growth.py` chooses the patches, and `diagram.py` stores all the solutions of each compactly.
- `passes.py` finds the heaviest of those solutions, for any weights on the items.
- `dual.py` shares the profit of each item between its patches. The heaviest solutions of all
  patches then add up to a bound (dual decomposition), and `bounding.py` looks for the best shares.
- `improving.py` solves one patch after another while the rest of a solution stays as it is.
"""
