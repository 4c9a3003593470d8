"""Find the arcs that can be taken in advance, which are those that lie on just one path."""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import useful_arcs
from reductions.errors import InputError
from reductions.problems.walks import directed_cycle


class OnlyPaths:
    """The arcs that lie on just one path. `amounts[arc]` is what that path can carry."""

    def __init__(self, flows: Flows) -> None:
        arcs = np.flatnonzero(useful_arcs(flows))
        ends, self._ends = flows.network.arcs[arcs], flows.network.arcs
        is_returning = (ends[:, 1] == flows.source) | (ends[:, 0] == flows.sink)
        if is_returning.any() or directed_cycle(flows.node_count, ends) is not None:
            raise InputError("taking an arc needs a network without cycles, as --forward leaves")
        self._before = _Ways(flows, arcs, ends, flows.source)
        self._after = _Ways(flows, arcs, ends[:, ::-1], flows.sink)
        before, after = self._before.narrowest, self._after.narrowest
        self.amounts = {
            arc: min(before[tail], int(flows.capacity[arc]), after[head])
            for arc, (tail, head) in zip(arcs.tolist(), ends.tolist(), strict=True)
            if tail in before and head in after
        }
        if not self.amounts:
            raise InputError("an arc can be taken only if it lies on just one path, and none does")

    def through(self, arc: int) -> list[int]:
        """Return the arcs of the only path through this arc, in no particular order."""
        tail, head = self._ends[arc].tolist()
        return [*self._before.to(tail), arc, *self._after.to(head)]


class _Ways:
    """The tree of the nodes that `start` reaches by just one path.

    `narrowest[node]` is the least capacity on the path to such a node.
    """

    def __init__(self, flows: Flows, arcs: np.ndarray, ends: np.ndarray, start: int) -> None:
        is_only = np.bincount(ends[:, 1], minlength=flows.node_count)[ends[:, 1]] == 1
        onward: dict[int, list[tuple[int, int]]] = {}
        for arc, (tail, head) in zip(arcs[is_only].tolist(), ends[is_only].tolist(), strict=True):
            onward.setdefault(tail, []).append((arc, head))
        self.narrowest, reached = {start: int(flows.capacity.max(initial=0))}, [start]
        self._last: dict[int, tuple[int, int]] = {}
        for tail in reached:
            for arc, head in onward.get(tail, ()):
                self.narrowest[head] = min(self.narrowest[tail], int(flows.capacity[arc]))
                self._last[head] = arc, tail
                reached.append(head)

    def to(self, node: int) -> list[int]:
        """Return the arcs of the way to a node."""
        way = []
        while node in self._last:
            arc, node = self._last[node]
            way.append(arc)
        return way
