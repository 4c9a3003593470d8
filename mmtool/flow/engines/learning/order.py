"""Which node to decide next: the most active in recent conflicts, on the side that it last had."""

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import inlined, lean
from mmtool.runtime.work import tuned

# A node's activity fades by this factor with each conflict. Less follows the latest conflicts more
# closely, and forgets what mattered before.
ACTIVITY_DECAY = tuned(0.93)


class Order(NamedTuple):
    """The order of the decisions, and in `was_inside` the side to try first for each node.

    `heap[:size[0]]` is a max-heap by activity, and holds at least the undecided nodes. `place` has
    each node's place in the heap, or -1. A *bump* adds `increment[0]` to an activity. The increment
    grows with each conflict, which makes older bumps count less.
    """

    heap: np.ndarray
    place: np.ndarray
    size: np.ndarray
    activity: np.ndarray
    increment: np.ndarray
    was_inside: np.ndarray


def new_order(activity: np.ndarray, inside: np.ndarray) -> Order:
    """Start from these activities, which are scaled to at most one bump, and these sides."""
    heap = np.argsort(-activity, kind="stable")
    activity = activity / (activity.max() or 1)
    return Order(heap, np.argsort(heap), np.array([len(heap)]), activity, np.ones(1), inside.copy())


@inlined
def reinsert(order: Order, node: int) -> None:
    """Note that a node is open again."""
    if order.place[node] < 0:
        order.size[0] += 1
        _sift_up(order, node, order.size[0] - 1)


@inlined
def bump(order: Order, node: int, share: float) -> None:
    """Credit a node with a part in a conflict."""
    order.activity[node] += share * order.increment[0]
    if order.place[node] >= 0:
        _sift_up(order, node, order.place[node])


@lean
def decay(order: Order) -> None:
    """Let later conflicts count for more."""
    order.increment[0] /= ACTIVITY_DECAY
    if order.increment[0] > 1e100:
        for node in range(len(order.activity)):
            order.activity[node] *= 1e-100
        order.increment[0] *= 1e-100


@inlined
def pop_most_active(order: Order) -> int:
    """Remove and return the top of the heap."""
    heap, activity = order.heap, order.activity
    top, size = heap[0], order.size[0] - 1
    last, place, child = heap[size], 0, 1
    while child < size:
        if child + 1 < size and activity[heap[child + 1]] > activity[heap[child]]:
            child += 1
        if activity[heap[child]] <= activity[last]:
            break
        heap[place], order.place[heap[child]] = heap[child], place
        place, child = child, 2 * child + 1
    heap[place], order.place[last] = last, place
    order.place[top], order.size[0] = -1, size
    return top


@inlined
def _sift_up(order: Order, node: int, place: int) -> None:
    while place and order.activity[order.heap[(place - 1) >> 1]] < order.activity[node]:
        parent = order.heap[(place - 1) >> 1]
        order.heap[place], order.place[parent] = parent, place
        place = (place - 1) >> 1
    order.heap[place], order.place[node] = node, place
