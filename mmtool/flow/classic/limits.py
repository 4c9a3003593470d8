"""The limits of the published algorithms, and refusing what they could not finish."""

from reductions.errors import InputError

# Beyond these sizes an exponential method refuses a network, sooner than run out of time on it.
CUTTING_PLANE_ARCS, OUTER_APPROXIMATION_ARCS, SIMPLICIAL_ARCS, SIMPLICIAL_CYCLES = 48, 36, 100, 10
# At either of these limits on its memory, a method stops with its best answer.
MAX_VERTICES, MAX_OPEN_SIMPLICES = 1_000_000, 200_000
# No price on a simplex's constraints is higher than this, which bounds the rounding error.
MAX_PRICE = 10**6
# A step of the descent is one unit, as in the paper, unless that would make more levels than this.
MAX_LEVELS = 1000


def require_at_most(method: str, count: int, limit: int, what: str) -> None:
    """Raise an error that names the limit, if the network is over it."""
    if count > limit:
        raise InputError(
            f"{method} takes exponential time, and its limit is {limit:,} {what}, but the flow "
            f"network has {count:,}; the default method has no such limit"
        )
