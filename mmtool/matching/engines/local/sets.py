"""A set of small integers with constant-time insertion, removal and random choice."""

from typing import NamedTuple

import numpy as np

from mmtool.runtime.compiler.bits import random_below, widen
from mmtool.runtime.compiler.jit import inlined


class IndexSet(NamedTuple):
    """`items[place[i]] == i` for the members, which are the first `size[0]` items."""

    items: np.ndarray
    place: np.ndarray
    size: np.ndarray


def index_set(members: np.ndarray) -> IndexSet:
    """Return the set of the indices at which the mask `members` holds."""
    chosen = np.flatnonzero(members)
    items, place = np.zeros((2, len(members)), dtype=np.int32)
    items[: len(chosen)], place[chosen] = chosen, np.arange(len(chosen))
    return IndexSet(items, place, np.array([len(chosen)]))


@inlined
def insert(members: IndexSet, item: int) -> None:
    """Add an item that is not a member."""
    members.items[members.size[0]], members.place[item] = item, members.size[0]
    members.size[0] += 1


@inlined
def discard(members: IndexSet, item: int) -> None:
    """Remove a member."""
    members.size[0] -= 1
    last = members.items[members.size[0]]
    members.items[members.place[item]], members.place[last] = last, members.place[item]


@inlined
def pick(members: IndexSet, random: np.ndarray) -> int:
    """Return a random member."""
    return widen(members.items[random_below(random, members.size[0])])
