"""Measurements of speed and memory. `python -m benchmarks` makes them all, in one run."""
