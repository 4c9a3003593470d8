"""Many growing lists of integers in one array."""

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import inlined


class Lists(NamedTuple):
    """List i is `items[start[i]:start[i] + size[i]]`, with room for `limit[i]` items."""

    items: np.ndarray
    start: np.ndarray
    size: np.ndarray
    limit: np.ndarray
    used: np.ndarray


def new_lists(count: int, entries: int) -> Lists:
    """Return empty lists whose greatest sizes may add up to `entries`.

    A full list moves to a place twice as large, so it never uses more than four times its size.
    """
    start, size, limit = np.zeros((3, count), dtype=np.int64)
    return Lists(np.empty(4 * entries, np.int64), start, size, limit, np.zeros(1, np.int64))


def clear(lists: Lists) -> None:
    """Empty every list."""
    lists.size[:] = lists.limit[:] = lists.used[:] = 0


@inlined
def append(lists: Lists, index: int, item: int) -> None:
    """Add an item to the end of one list."""
    size = lists.size[index]
    if size == lists.limit[index]:
        for place in range(size):
            lists.items[lists.used[0] + place] = lists.items[lists.start[index] + place]
        lists.start[index], lists.limit[index] = lists.used[0], max(4, 2 * size)
        lists.used[0] += lists.limit[index]
    lists.items[lists.start[index] + size] = item
    lists.size[index] = size + 1
