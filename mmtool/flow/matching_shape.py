"""The proof for a network of the shape s -> left -> right -> t, by the matching engines.

The amount on each arc is a single bit. The proof defines the matching model's variable x as the bit
of an inner arc, and its y as the bit of an arc at a terminal. It then derives the rows of the
matching model. The matching kernel stays off, because its steps would have to exchange the flow and
its cut as well.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.matching.proving.log import MatchingLog
from mmtool.proofs.flow_model import FlowModel
from mmtool.proofs.log import Proof
from mmtool.proofs.matching_model import MatchingModel
from mmtool.proofs.steps import Steps, by_contradiction, summed
from reductions.errors import NotApplicableError
from reductions.reduced import Reduced
from reductions.rules.flow_to_bipartite import flow_to_bipartite


class ShapedLog(MatchingLog):
    """A matching log that writes its steps into the proof of a network.

    It raises `NotApplicableError` unless each edge and each vertex is one arc with one bit.
    """

    rules = "off"

    def __init__(self, proof: Proof) -> None:
        assert isinstance(proof.model, FlowModel)
        self._network = network = proof.model.network.plain()
        self.reduced: Reduced = flow_to_bipartite(network)
        super().__init__(self.reduced.target, proof)
        tails, heads = network.arcs.T
        is_terminal = network.is_open & ((tails == network.source) | (heads == network.sink))
        self._edge_arcs = np.flatnonzero(network.is_open & ~is_terminal).tolist()
        if network.capacities.scale != 1 or len(self._edge_arcs) != self.graph.edge_count:
            raise NotApplicableError("the network has parallel arcs, or amounts of several bits")
        arcs = np.flatnonzero(is_terminal)
        nodes = np.where(tails == network.source, heads, tails)[arcs]
        self._nodes, self._vertex_arcs = np.sort(nodes).tolist(), arcs[np.argsort(nodes)].tolist()

    def finish(self, steps: Steps, matching: np.ndarray, bound: int) -> None:
        """Hand the proof the steps and the matching, in the terms of the network."""
        flow = self.reduced.lift_indexed(matching).on_scale(1)
        self.proof.conclude(self._wrapped(steps, bound), flow, bound)

    def _wrapped(self, steps: Steps, bound: int) -> Steps:
        graph, network = self.graph, self._network
        edges_at = MatchingModel(graph).edges_at
        assert graph.left is not None
        yield "% The bipartite graph. Arcs of capacity 0 are left to propagation."
        for e, arc in enumerate(self._edge_arcs):
            yield from _second_name(f"x{e}", arc)
        for v, edges in edges_at.items():
            yield from _second_name(f"y{v}", self._vertex_arcs[v])
            balance = f"@{'i' if graph.left[v] else 'o'}{self._nodes[v]}"
            total = summed(["@better", balance, f"@over_y{v}", *(f"@under_x{e}" for e in edges)])
            row = f"1 y{v} {' '.join(f'-1 x{e}' for e in edges)} >= 0"
            yield from by_contradiction(f"@v{v}", row, [f"pol {total};", "rup >= 1;"])
        for e, (u, v) in enumerate(graph.edges.tolist()):
            yield f"@e{e} rup 1 y{u} 1 y{v} >= 1;"
        yield from steps
        yield "% What enters the right side leaves it, so the value is that of the matching."
        terms = ["@better", "@bound", *(f"@over_x{e}" for e in range(graph.edge_count))]
        terms += [f"@under_y{v}" for v in edges_at]
        terms += [f"@i{self._nodes[v]}" for v in edges_at if not graph.left[v]]
        leaving = np.flatnonzero(network.is_open & (network.arcs[:, 0] == network.source))
        closed = np.flatnonzero(~network.is_open & (network.arcs == network.source).any(axis=1))
        signs = (network.arcs[closed] == network.source) @ np.array([1, -1])
        value = "".join(f"1 x{arc}_0 " for arc in leaving.tolist())
        value += "".join(f"{sign} x{arc}_0 " for sign, arc in zip(signs, closed, strict=True))
        ending = [f"pol {summed(terms)};", "rup >= 1;"]
        yield from by_contradiction("@value", f"{value}>= {bound}", ending)


def _second_name(name: str, arc: int) -> Iterator[str]:
    yield f"@under_{name} red 1 x{arc}_0 -1 {name} >= 0 : {name} 0;"
    yield f"@over_{name} red 1 {name} -1 x{arc}_0 >= 0 : {name} 1;"
