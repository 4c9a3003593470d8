"""This module sizes the regions in which a heuristic solves part of an instance again."""

from mmtool.runtime.work import tuned

# The first region has this many vertices. A larger number skips regions that are too easy, but can
# start with hopeless ones.
FIRST_REGION = tuned(64.0)
# Regions grow by this factor. A larger one finds the right size sooner, but strays further from it.
GROWTH = tuned(1.05)


def next_region(size: float, was_solved: bool) -> float:
    """Return the size of the next region, given whether the last was solved within its budget.

    The size settles where two regions in three are solved.
    """
    return size * GROWTH if was_solved else size / GROWTH**2
