"""Running workers without the scheduler, and changing the constants that steer them."""

import itertools


def finish(slices):
    """Run some slices to their end, and return their value."""
    try:
        while True:
            next(slices)
    except StopIteration as end:
        return end.value


def run_for(worker, work):
    """Run a worker until it ends, or has done about this much work."""
    for done in worker:
        work -= done or 0
        if work <= 0:
            return


def in_turns(workers):
    """Yield after each round of one slice for each worker, until all have ended or all wait."""
    for works in itertools.zip_longest(*workers):
        if all(work is None for work in works):
            return
        yield


def tune(monkeypatch, settings):
    """Set constants, each named by its module within mmtool."""
    for name, value in settings.items():
        monkeypatch.setattr(f"mmtool.{name}", value)


# The root stalls at once and each LP is poor, so that the work lies in the tree.
POOR_LP = {
    "cutting.tree.STALL_ROUNDS": 0,
    "cutting.problem.STEPS": 6,
    "flow.hull.problem.HULL_STEPS": 6,
}
