"""Arithmetic on `LANES` numbers at once, so that one loop solves that many problems.

Each problem has one *lane*. An array of lanes has the shape (n, LANES) and the type float32. For a
single problem it is a plain vector of floats. An *item* is one row of such an array, and `load`
returns it. Items can be added, subtracted, multiplied and divided, with other items or with
scalars. In compiled code each operation is one vector instruction, or a few on a processor with
narrower vectors.
"""

from __future__ import annotations

import numpy as np

from mmtool.runtime.compiler.jit import instruction

_LINE_BYTES = 64

# An item of an array of lanes.
Lanes = np.ndarray


def new_lanes(length: int, lanes: int) -> np.ndarray:
    """Return zeros for 1 or `LANES` problems. No item straddles two cache lines."""
    if lanes == 1:
        return np.zeros(length)
    room = np.zeros((length + 1) * lanes, dtype=np.float32)
    start = -room.ctypes.data % _LINE_BYTES // room.itemsize
    return room[start : start + length * lanes].reshape(length, lanes)


@instruction("load")
def load(array: np.ndarray, index: int) -> Lanes:
    """Return an item."""
    return array[index].copy()


@instruction("store")
def store(array: np.ndarray, index: int, item: Lanes) -> None:
    """Replace an item."""
    array[index] = item


@instruction("spread")
def spread(array: np.ndarray, number: float) -> Lanes:
    """Return an item for this array, with the number in each lane."""
    return np.full(array.shape[1:], number, dtype=array.dtype)


@instruction("larger")
def larger(one: Lanes, other: Lanes) -> Lanes:
    """Return the maximum in each lane."""
    return np.maximum(one, other)


@instruction("smaller")
def smaller(one: Lanes, other: Lanes) -> Lanes:
    """Return the minimum in each lane."""
    return np.minimum(one, other)
