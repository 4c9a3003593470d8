"""This module says how much an arc can carry if all flow runs on simple paths.

A simple path makes no U-turn. Nor does it come back to the node that it visited first, or go on
from the node that it will visit last. Networks here have no return arcs and no parallel ones.
"""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import LIMIT_ROUNDS


def opposites(flows: Flows) -> np.ndarray:
    """Return for each arc the one in the other direction, or -1."""
    keys = flows.tails * flows.node_count + flows.heads
    turned, order = flows.heads * flows.node_count + flows.tails, np.argsort(keys)
    nearest = order[np.searchsorted(keys[order], turned) % max(len(keys), 1)]
    return np.where(keys[nearest] == turned, nearest, -1)


def path_limits(flows: Flows, highest: int) -> np.ndarray:
    """Bound each arc's load in the u-flows whose value is at most `highest`."""
    opposite, tails, heads = opposites(flows), flows.tails, flows.heads
    is_first, is_last = tails == flows.source, heads == flows.sink
    limit = np.minimum(flows.capacity, min(highest, int(flows.capacity.max(initial=0))))
    for _ in range(LIMIT_ROUNDS):
        back, before = np.where(opposite >= 0, limit[opposite], 0), limit
        starting = flows.total_at(heads, limit * is_first)
        ending = flows.total_at(tails, limit * is_last)
        # What is on an arc has reached the tail without visiting the head, and goes on from the
        # head without visiting the tail.
        coming = np.minimum(
            flows.total_at(heads, limit)[tails] - back, starting.sum() - starting[heads]
        )
        going = np.minimum(flows.total_at(tails, limit)[heads] - back, ending.sum() - ending[tails])
        limit = np.where(is_first, limit, np.minimum(limit, coming))
        limit = np.where(is_last, limit, np.minimum(limit, going))
        if (limit == before).all():
            break
    return limit
