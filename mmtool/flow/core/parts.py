"""This module splits a network into parts that meet only at the terminals.

No flow is conserved at a terminal, so each part is filled without regard to the others, and their
least values add up.
"""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.flow.core.residual import HalfArcs
from mmtool.flow.core.shrink import rebuilt
from mmtool.runtime.compiler.jit import lean

# Further components share a part, because each part costs a millisecond or two to begin with.
MOST_PARTS = 1000
# The label of a terminal, and of a node that has none yet.
TERMINAL, UNLABELLED = -2, -1


class Parts:
    """`flows` has the parts, the largest first. That one has the arcs between the terminals too."""

    def __init__(self, whole: Flows, may_split: bool) -> None:
        self._whole, self.flows = whole, [whole]
        self._arcs = [np.arange(whole.arc_count)]
        label = np.where(whole.is_source | whole.is_sink, TERMINAL, UNLABELLED)
        count = may_split and whole.routine(_label)(whole.graph, label, np.empty_like(label))
        if count > 1:
            component = label[whole.network.arcs].max(axis=1)
            sizes = np.bincount(component[component >= 0])
            rank = np.argsort(np.argsort(-sizes, kind="stable"))
            part = np.where(component >= 0, rank[component] % MOST_PARTS, 0)
            self._arcs = np.split(np.argsort(part, kind="stable"), np.bincount(part).cumsum()[:-1])
            self.flows = list(map(self._part, self._arcs))

    def _part(self, arcs: np.ndarray) -> Flows:
        if self._whole.halt[0]:
            raise Stopped
        return rebuilt(self._whole, self._whole.network.arcs[arcs], self._whole.capacity[arcs])

    def split(self, flow: np.ndarray) -> list[np.ndarray]:
        """Return the amounts of a flow on each part, in that part's type of number."""
        pairs = zip(self._arcs, self.flows, strict=True)
        return [flow[arcs].astype(part.capacity.dtype) for arcs, part in pairs]

    def join(self, amounts: list[np.ndarray]) -> np.ndarray:
        """Put together a flow on each part."""
        flow = np.zeros_like(self._whole.capacity)
        for arcs, own in zip(self._arcs, amounts, strict=True):
            flow[arcs] = own
        return flow


@lean
def _label(graph: HalfArcs, label: np.ndarray, stack: np.ndarray) -> int:
    """Number the components of the unlabelled nodes, and return how many there are."""
    count = 0
    for root in range(len(label)):
        if label[root] != UNLABELLED:
            continue
        label[root], stack[0], size = count, root, 1
        while size:
            size -= 1
            node = stack[size]
            for place in range(graph.first[node], graph.first[node + 1]):
                other = graph.head[graph.leaving[place]]
                if label[other] == UNLABELLED:
                    label[other], stack[size] = count, other
                    size += 1
        count += 1
    return count
