"""The numbers that steer the published algorithms. `benchmarks/classic` shows their effect."""

# The sizes beyond which an exponential method refuses a network, sooner than run out of time on it.
CUTTING_PLANE_ARCS = 48
OUTER_APPROXIMATION_ARCS = 36
SIMPLICIAL_ARCS = 100
SIMPLICIAL_CYCLES = 10

# These trade memory for reach: at either, the method stops with its best answer.
MAX_VERTICES = 1_000_000
MAX_OPEN_SIMPLICES = 200_000

# A higher price on a simplex's constraints gives a tighter bound, and a larger rounding error.
MAX_PRICE = 10**6
# A step of the descent is one unit, as in the paper, unless that would make more levels than this.
MAX_LEVELS = 1000
# Up to this many pairs of vertices, the interpreter is done before numba has loaded.
INTERPRETED_PAIRS = 50_000
# The steps of the network simplex between two looks at the stop signal.
SLICE_STEPS = 10**6
