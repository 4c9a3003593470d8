"""The model of a flow problem: a whole flow that saturates the arcs out of some source side.

Every maximal flow saturates such a cut. With the cut fixed, the least flow is a network problem,
which has a whole solution. So a lower bound for the model holds for all maximal flows.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from mmtool.proofs.models import quoted
from reductions.errors import InputError, NotApplicableError
from reductions.problems.network import Network
from reductions.problems.walks import predecessors
from reductions.rules.acyclic_uflow import uflow_to_flow


class FlowModel:
    """The 0-1 model of a network.

    The amount on arc a is written in binary, with the variables `x{a}_{j}`. The row `@c{a}` keeps
    the amount within the capacity. The row `@s{a}` saturates the arc if it leaves the source's
    side.

    The variable `p{v}` says that node v is on the source's side. Unless v is a terminal, the row
    `@i{v}` says that its inflow is at least its outflow, and `@o{v}` says the converse. Such a node
    has no variable and no row if it has no arcs.
    """

    def __init__(self, network: Network) -> None:
        self.network, self._capacity = network, network.capacities.units.tolist()
        self.numbers = network.capacities
        self._nodes: list[int] = np.union1d(network.arcs, [network.source, network.sink]).tolist()
        self._signs: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for arc, (tail, head) in enumerate(network.arcs.tolist()):
            if tail != head:
                self._signs[tail].append((arc, 1))
                self._signs[head].append((arc, -1))

    def lines(self) -> Iterator[str]:
        """Yield the lines of the OPB file."""
        network, (source, sink) = self.network, (self.network.source, self.network.sink)
        variables = sum(map(len, map(self._bits, range(network.arc_count)))) + len(self._nodes)
        rows = 2 * (network.arc_count + len(self._nodes) - 1)
        yield f"* #variable= {variables} #constraint= {rows}"
        yield "* Minimum maximal flow. x: a bit of an amount. p: a node is on the source's side."
        yield f"* Amounts and capacities are times {network.capacities.scale}."
        yield "* The objective is what leaves the source, less what enters it."
        yield f"min: {self._outflow(source)} ;"
        for name, node, members in (
            ("source", source, network.sources),
            ("sink", sink, network.sinks),
        ):
            labels = " and ".join(quoted(network.labels[member]) for member in members)
            yield f"* p{node} is the {name} {labels}"
            yield f"+1 {'~' * (node == sink)}p{node} >= 1 ;"
        yield "* At each other node, as much comes in as goes out."
        for node in self._nodes:
            if node not in (source, sink):
                yield f"* p{node} is the node {quoted(network.labels[node])}"
                yield f"@i{node} {self._outflow(node, -1)} >= 0 ;"
                yield f"@o{node} {self._outflow(node)} >= 0 ;"
        yield "* An arc carries at most its capacity, and all of it if it leaves the source's side."
        yield from self._arc_rows()

    def _arc_rows(self) -> Iterator[str]:
        network, is_unlimited = self.network, self.network.is_unlimited
        for arc, (tail, head) in enumerate(network.arcs.tolist()):
            capacity = self._capacity[arc]
            more = ", unlimited: no flow reaches this" if is_unlimited[arc] else ""
            yield f"* x{arc} is the arc {' '.join(map(quoted, network.ends(arc)))}{more}"
            yield f"@c{arc} {self.amount(arc, -1)} >= {-capacity} ;"
            sides = f" -{capacity} p{tail} +{capacity} p{head}" if capacity and tail != head else ""
            yield f"@s{arc} {self.amount(arc, 1)}{sides} >= 0 ;"

    def _outflow(self, node: int, sign: int = 1) -> str:
        """Return the terms of what leaves a node less what enters it, times `sign`."""
        terms = " ".join(self.amount(arc, sign * own) for arc, own in self._signs[node])
        return terms or f"+0 p{node}"

    def _bits(self, arc: int) -> range:
        return range(max(self._capacity[arc].bit_length(), 1))

    def amount(self, arc: int, sign: int) -> str:
        """Return the terms of an arc's amount, times `sign`."""
        return _binary(self._bits(arc), sign).replace("#", str(arc))

    def literals(self, solution: np.ndarray) -> Iterator[str]:
        """Yield the assignment for a blocking flow, given in units of the capacities."""
        network = self.network
        unsaturated = network.arcs[solution < network.capacities.units]
        outside = predecessors(network.node_count, unsaturated, network.source) < 0
        yield from (f"{'~' * int(outside[node])}p{node}" for node in self._nodes)
        for arc, amount in enumerate(solution.tolist()):
            yield from (f"{'~' * (~amount >> bit & 1)}x{arc}_{bit}" for bit in self._bits(arc))

    def objective(self, solution: np.ndarray) -> int:
        """Return the value of a flow, in units."""
        return sum(sign * int(solution[arc]) for arc, sign in self._signs[self.network.source])


@cache
def _binary(bits: range, sign: int) -> str:
    """Return the terms of an amount, with # for the number of its arc."""
    return " ".join(f"{sign << bit:+} x#_{bit}" for bit in bits)


def uflow_model(network: Network) -> FlowModel:
    """Return the model for u-flows, which is the flow model with the return arcs closed.

    A network with cycles is refused, because there this model is too weak to prove much.
    """
    try:
        uflow_to_flow(network.plain())
    except NotApplicableError as error:
        raise InputError(f"u-flows have proofs only without cycles, but {error}") from None
    return FlowModel(network.without_return())
