"""The steps of a proof about a flow model.

An arc is *cut* if it leaves the source's side. A preamble defines the variable `z{a}` for "arc a is
cut", and derives the row `@l{a}`, which says that a cut arc carries its capacity. The other steps
assume a value below the bound, and refute it.

*Hoffman's condition* for a set of nodes says that what the cut arcs bring into the set must be able
to leave it. The condition is a sum of rows, and a clause follows from it by unit propagation.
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
    """Writes the steps for one model.

    `nodes` lists the model's nodes that the caller works on, in ascending order. A set of nodes is
    a mask over that list. The mask `supported` marks the nodes that get a clause from `supports`.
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
        """Yield the whole proof of the bound.

        The steps of `choice` come first. They narrow down the cuts that have to be considered,
        among those that a flow saturates. The steps of `refutation` refute the row `@below`, which
        says that the value is below the bound.
        """
        yield from choice
        yield from self._preamble()
        yield f"@below obji {bound};"
        yield from refutation
        yield "rup >= 1;"

    def supports(self) -> Iterator[str]:
        """Yield clauses that let a node be on the source's side only if a predecessor is there too.

        A node without such a predecessor can leave the side, because that cuts no further arc. Only
        the inner nodes that no cycle leads to get a clause.
        """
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
        """Return the `pol` step for Hoffman's condition on a set, without the word `pol`.

        The set `inside` may hold the source only if it also holds the sink.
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
