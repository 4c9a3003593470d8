"""This module lists the paths of a network that has only a few short ones, and no cycle."""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.flows import Flows

# No path may have more arcs than this, which also ends the listing on a cycle.
LONGEST = 8


def short_paths(flows: Flows, most: int) -> np.ndarray | None:
    """Return a row of arcs for each path of a shrunk network, unless there are over `most`.

    Short rows are filled up with `arc_count`, which is no arc. The arcs between the terminals are
    left out. If any other arc leaves the sink or enters the source, the result is None too.
    """
    tails, heads = flows.tails, flows.heads
    if ((tails == flows.sink) != (heads == flows.source)).any():
        return None
    by_tail, degree = np.argsort(tails), np.bincount(tails, minlength=flows.node_count)
    walks = np.flatnonzero((tails == flows.source) & (heads != flows.sink))[:, None]
    paths = walks[:0]
    while len(walks):
        ends = heads[walks[:, -1]]
        if walks.shape[1] == LONGEST or len(paths) + degree[ends].sum() > most:
            return None
        walk, place = numbered_copies(degree[ends])
        onward = by_tail[(degree.cumsum() - degree)[ends[walk]] + place]
        walks, has_arrived = np.column_stack([walks[walk], onward]), heads[onward] == flows.sink
        paths = np.pad(paths, [(0, 0), (0, 1)], constant_values=flows.arc_count)
        paths, walks = np.vstack([paths, walks[has_arrived]]), walks[~has_arrived]
    return paths


def numbered_copies(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Repeat each index as often as its count says, and number its copies from 0."""
    index = np.arange(len(counts)).repeat(counts)
    return index, np.arange(len(index)) - (counts.cumsum() - counts)[index]
