"""How much memory is left under a limit such as `ulimit -v`."""

import math
import sys
from contextlib import suppress

MEGABYTE = 1 << 20


def spare_bytes() -> float:
    """Return how much more this process may map, or inf if no limit is known."""
    if sys.platform != "linux":
        return math.inf
    import resource

    spare = math.inf
    # The first number of statm counts all mapped pages, and the sixth those of data and stacks.
    for kind, place in ((resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5)):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            with suppress(OSError), open("/proc/self/statm", "rb") as file:
                spare = min(spare, limit - int(file.read().split()[place]) * resource.getpagesize())
    return spare
