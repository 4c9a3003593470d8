"""Sorting millions of whole numbers, for which numpy's `argsort` takes several times too long."""

import numpy as np

# Up to this many keys the plain way is as quick.
_FEW = 5000


def stable_order(keys: np.ndarray) -> np.ndarray:
    """Return `np.argsort(keys, kind="stable")` for keys of up to 64 bits that are not negative.

    numpy sorts values far faster than it sorts their indices. So each index is packed into one word
    with as many bits of its key as fit. Longer keys take further passes, the lowest bits first.
    """
    if len(keys) <= _FEW:
        return np.argsort(keys, kind="stable")
    index_bits = len(keys).bit_length()
    places, order = np.arange(len(keys), dtype=np.uint64), None
    for shift in range(0, max(int(keys.max()).bit_length(), 1), 64 - index_bits):
        words = (keys if order is None else keys[order]).astype(np.uint64)
        words >>= shift
        words <<= index_bits
        words |= places
        words.sort()
        words &= (1 << index_bits) - 1
        order = words.view(np.int64) if order is None else order[words.view(np.int64)]
    assert order is not None
    return order
