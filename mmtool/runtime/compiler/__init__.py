"""This package compiles loops with numba.

`jit.py` marks the loops. It imports the modules that need numba only when a loop is compiled.
"""

# The number of problems that `lanes.py` works on at once. Sixteen floats fill a cache line.
LANES = 16
