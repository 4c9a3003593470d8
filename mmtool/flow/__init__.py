"""Minimum maximal flow. `solve.py` shrinks a network, and `schedule.py` lists the engines."""
