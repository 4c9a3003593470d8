"""Finding cuts. `finder.py` runs the separators; all cuts but cliques come from `rounding.py`."""
