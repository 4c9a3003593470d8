"""Merging arcs in series and in parallel, one step at a time, to any depth of nesting."""

from __future__ import annotations

import numpy as np

from reductions.problems.network import Network


class SeriesParallel:
    """Each merge adds an arc in place of two. The network must have no parallel arcs or loops.

    Invariant: `_between` holds the arcs that are left, under the key n * tail + head. `_ways[d][v]`
    counts the arcs that leave (d = 0) or enter (d = 1) node v. `_others[d][v]` is the sum of their
    other ends. So if there is only one such arc, the sum is its other end.
    """

    def __init__(self, network: Network) -> None:
        self._dtype = network.capacities.units.dtype
        self._terminals = network.source, network.sink
        self._capacity: list[int] = network.capacities.units.tolist()
        ends, n = network.arcs.T, network.node_count
        self._n, keys = n, (n * ends[0] + ends[1]).tolist()
        self._between = dict(zip(keys, range(len(keys)), strict=True))
        self._ways = [np.bincount(own, minlength=n).tolist() for own in ends]
        self._others = [np.bincount(ends[d], ends[1 - d], n).astype(int).tolist() for d in (0, 1)]
        self._merges: list[tuple[int, int, bool]] = []

    def bypass(self, nodes: list[int]) -> None:
        """Merge the two arcs at each of these nodes that has one arc in and one out.

        The neighbours of a bypassed node are examined again.
        """
        while nodes:
            node = nodes.pop()
            if node in self._terminals or (self._ways[0][node], self._ways[1][node]) != (1, 1):
                continue
            head, tail = self._others[0][node], self._others[1][node]
            arc = self._merge(self._remove(tail, node), self._remove(node, head), in_series=True)
            if self._n * tail + head in self._between:
                arc = self._merge(arc, self._remove(tail, head), in_series=False)
            if tail != head:
                self._between[self._n * tail + head] = arc
                self._count(tail, head, 1)
            nodes += [tail, head]

    def remaining(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the arcs that are left, and their capacities."""
        capacity = np.array(self._capacity, dtype=self._dtype)[list(self._between.values())]
        keys = np.array(list(self._between), dtype=np.int64)
        return np.column_stack(np.divmod(keys, self._n)), capacity

    def lift(self, flow: np.ndarray) -> np.ndarray:
        """Undo the merges, from the last to the first, on a flow of the arcs that are left."""
        amounts = [0] * len(self._capacity)
        for arc, amount in zip(self._between.values(), flow.tolist(), strict=True):
            amounts[arc] = amount
        for one, other, in_series in reversed(self._merges):
            amount = amounts.pop()
            amounts[one] = min(amount, self._capacity[one])
            amounts[other] = amount if in_series else amount - amounts[one]
        return np.array(amounts, dtype=self._dtype)

    def _merge(self, one: int, other: int, in_series: bool) -> int:
        both = self._capacity[one], self._capacity[other]
        self._capacity.append(min(both) if in_series else sum(both))
        self._merges.append((one, other, in_series))
        return len(self._capacity) - 1

    def _remove(self, tail: int, head: int) -> int:
        self._count(tail, head, -1)
        return self._between.pop(self._n * tail + head)

    def _count(self, tail: int, head: int, change: int) -> None:
        self._ways[0][tail] += change
        self._ways[1][head] += change
        self._others[0][tail] += change * head
        self._others[1][head] += change * tail
