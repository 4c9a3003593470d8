"""This package compiles loops. `jit.py` marks them, and only it imports the modules for numba."""

# The number of problems that `lanes.py` works on at once. Sixteen floats fill a cache line.
LANES = 16
