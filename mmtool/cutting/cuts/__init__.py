"""Finding cuts. `finder.py` runs the separators, and `rounding.py` makes cuts of their sums."""
