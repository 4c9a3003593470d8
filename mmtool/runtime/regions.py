"""This module sizes the regions in which a heuristic solves part of an instance again."""

from mmtool.runtime.work import tuned

# The first region has so many vertices. More skips regions that are too easy, and can start with
# hopeless ones.
FIRST_REGION = tuned(64.0)
# A region grows by this factor. More finds the right size sooner, and strays further from it.
GROWTH = tuned(1.05)


def next_region(size: float, was_solved: bool) -> float:
    """Return the next size. It settles where two regions in three are solved within their work."""
    return size * GROWTH if was_solved else size / GROWTH**2
