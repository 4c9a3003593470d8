"""Minimum maximal matching. `solve.py` shrinks a graph, and `schedule.py` lists the engines."""
