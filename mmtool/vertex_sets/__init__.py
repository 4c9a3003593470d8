"""Vertex covers, independent sets, dominating sets and independent dominating sets.

All four are solved as one problem, which `system.py` states. `solve.py` is one whole solve.
"""
