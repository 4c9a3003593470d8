"""The steps of a proof about a flow model.

A preamble defines `z{a}`, "arc a is cut", and derives `@l{a}`: a cut arc carries its capacity. The
rest refutes a value below the bound. In there, Hoffman's condition for a set of nodes is a sum of
rows, and a clause follows by unit propagation.
"""

from __future__ import annotations

import graphlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from mmtool.proofs.flow_model import FlowModel
from mmtool.proofs.log import Step


class FlowSteps:
    """Sets of nodes are masks over `nodes`, the model's nodes in the caller's order.

    `supported` marks those that may be asked to have a predecessor on the source's side.
    """

    def __init__(self, model: FlowModel, nodes: np.ndarray) -> None:
        network, self.model = model.network, model
        self._ends = np.searchsorted(nodes, network.arcs).T
        self._source, self._sink = np.searchsorted(nodes, [network.source, network.sink])
        self._is_inner = (nodes != network.source) & (nodes != network.sink)
        self._is_inner &= np.isin(nodes, network.arcs)
        self._before: dict[int, set[int]] = defaultdict(set)
        for tail, head in network.arcs.tolist():
            if head not in (tail, network.source, network.sink):
                self._before[head].add(tail)
        self._order = self._acyclic_start()
        self.supported = np.isin(nodes, self._order)
        arcs = range(network.arc_count)
        self._rows = {
            name: np.array([f"@{name}{number}" for number in numbers], dtype=object)
            for name, numbers in (
                ("i", nodes.tolist()),
                ("o", nodes.tolist()),
                ("c", arcs),
                ("l", arcs),
            )
        }

    def _acyclic_start(self) -> list[int]:
        """Return the inner nodes that no cycle leads to, each after its predecessors."""
        sorter, order = graphlib.TopologicalSorter(self._before), list[int]()
        with suppress(graphlib.CycleError):
            sorter.prepare()
        while ready := sorter.get_ready():
            order += ready
            sorter.done(*ready)
        return [v for v in order if v not in (self.model.network.source, self.model.network.sink)]

    def bound(
        self, bound: int, choice: Iterable[Step], refutation: Iterable[Step]
    ) -> Iterator[Step]:
        """Yield all the steps, given those that refute the row `@below`.

        The steps of the `choice` come first, and keep some of the cuts that a flow saturates.
        """
        yield from choice
        yield from self._preamble()
        yield f"@below obji {bound};"
        yield from refutation
        yield "rup >= 1;"

    def supports(self) -> Iterator[str]:
        """A node without a predecessor inside can leave the side: that only cuts fewer arcs."""
        for node in self._order:
            others = "".join(f" 1 p{other}" for other in self._before[node])
            yield f"red 1 ~p{node}{others} >= 1 : p{node} -> 0;"

    def _preamble(self) -> Iterator[str]:
        network = self.model.network
        capacities = network.capacities.units.tolist()
        for arc, ((u, v), c) in enumerate(zip(network.arcs.tolist(), capacities, strict=True)):
            yield f"red 1 ~z{arc} 1 p{u} >= 1 : z{arc} -> 0;"
            yield f"red 1 ~z{arc} 1 ~p{v} >= 1 : z{arc} -> 0;"
            if u != v:
                yield f"@l{arc} pol @s{arc}{f' -2 {c} * + -1 {c} * + s' if c else ''};"
                yield f"@z{arc} red 1 z{arc} 1 ~p{u} 1 p{v} >= 1 : z{arc} -> 1;"

    def hoffman(self, inside: np.ndarray) -> str:
        """Return the `pol` step, less that word, to: what cut arcs bring into a set can leave it.

        The set holds the source only if it holds the sink.
        """
        tails, heads = inside[self._ends]
        rows = self._rows
        balance = (
            rows["i"][~inside & self._is_inner]
            if inside[self._sink]
            else rows["o"][inside & self._is_inner]
        )
        terms = [*balance, *rows["l"][heads & ~tails], *rows["c"][tails & ~heads]]
        terms += ["@below"] * int(inside[self._sink] and not inside[self._source])
        return f"{terms[0]} {' + '.join([*terms[1:], ''])};"
