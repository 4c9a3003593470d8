"""This package finds cuts. `finder.py` runs the separators, and `rounding.py` rounds their sums."""
