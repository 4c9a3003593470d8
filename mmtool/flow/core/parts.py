"""This module splits a network into parts that meet only at the terminals.

No flow is conserved at a terminal, so each part is filled without regard to the others, and their
least values add up.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.flow.core.flows import Flows, Stopped
from mmtool.matching.core.adjacency import Adjacency, components
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES
from reductions.exact import Exact, integer_array
from reductions.problems.network import Network

# Further components share a part, because each part costs a millisecond or two to begin with.
MOST_PARTS = 10_000


class Parts:
    """A network split into parts. Arc a goes to the network `flows[part[a]]`."""

    def __init__(self, whole: Flows, part: np.ndarray) -> None:
        self._whole, self.flows = whole, [whole]
        self._arcs = [np.arange(whole.arc_count)]
        if part.any():
            self._arcs = np.split(np.argsort(part, kind="stable"), np.bincount(part).cumsum()[:-1])
            self.flows = list(map(self._part, self._arcs))

    def _part(self, arcs: np.ndarray) -> Flows:
        whole = self._whole
        if whole.halt[0]:
            raise Stopped
        ends = np.append([whole.source, whole.sink], whole.network.arcs[arcs])
        nodes, number = np.unique(ends, return_inverse=True)
        capacities, terminals = Exact(integer_array(whole.capacity[arcs])), number[:2].tolist()
        return whole.on(
            Network(range(len(nodes)), number[2:].reshape(-1, 2), capacities, *terminals)
        )

    def split(self, flow: np.ndarray) -> list[np.ndarray]:
        """Return the amounts of a flow on each part, in that part's type of number."""
        pairs = zip(self._arcs, self.flows, strict=True)
        return [flow[arcs].astype(part.capacity.dtype) for arcs, part in pairs]

    def join(self, amounts: Sequence[np.ndarray]) -> np.ndarray:
        """Put together a flow on each part."""
        flow = np.zeros_like(self._whole.capacity)
        for arcs, own in zip(self._arcs, amounts, strict=True):
            flow[arcs] = own
        return flow


def parts_of_arcs(flows: Flows) -> np.ndarray:
    """Return the part of each arc, with the parts numbered by falling size.

    Part 0 also gets the arcs between the terminals.
    """
    graph, is_inner = flows.graph, ~flows.is_terminal
    neighbours = Adjacency(graph.first, graph.head[graph.leaving], graph.leaving)
    label, _ = components(neighbours, is_inner, large=flows.arc_count > INTERPRETED_EDGES)
    component = label[flows.network.arcs].max(axis=1, initial=-1)
    sizes = np.bincount(component[component >= 0], minlength=1)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.where(component >= 0, rank[component] % MOST_PARTS, 0)
