"""Compiled code keeps vertices whose keys can change in this binary heap."""

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.jit import lean


class Heap(NamedTuple):
    """A heap has `items[place[v]] == v` for its first `size[0]` items. Others have the place -1."""

    items: np.ndarray
    place: np.ndarray
    key: np.ndarray
    size: np.ndarray


def new_heap(n: int) -> Heap:
    """Return an empty heap for the vertices in range(n)."""
    items, place, key = np.full((3, n), -1, dtype=np.int64)
    return Heap(items, place, key, np.zeros(1, dtype=np.int64))


@lean
def set_key(heap: Heap, vertex: int, key: int) -> None:
    """Insert a vertex, or change its key."""
    place = heap.place[vertex]
    if place < 0:
        place = heap.size[0]
        heap.size[0] += 1
    while True:
        other = (place - 1) >> 1
        if place == 0 or heap.key[heap.items[other]] <= key:
            other = 2 * place + 1
            if other + 1 < heap.size[0]:
                other += heap.key[heap.items[other + 1]] < heap.key[heap.items[other]]
            if other >= heap.size[0] or heap.key[heap.items[other]] >= key:
                break
        heap.items[place] = heap.items[other]
        heap.place[heap.items[place]] = place
        place = other
    heap.items[place], heap.place[vertex], heap.key[vertex] = vertex, place, key


@lean
def pop_least(heap: Heap) -> int:
    """Remove and return a vertex of least key."""
    least = heap.items[0]
    heap.size[0] -= 1
    last = heap.items[heap.size[0]]
    if heap.size[0]:
        heap.place[last] = 0
        set_key(heap, last, heap.key[last])
    heap.place[least] = -1
    return least
