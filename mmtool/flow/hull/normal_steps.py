"""These steps of a proof show what `states.py` assumes: normal sides, and limits on the amounts.

The row `@m{a}` states the most that arc a carries. The steps use only the model's variables.
"""

from __future__ import annotations

import graphlib
import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mmtool.flow.core.shrink import falling_limits
from mmtool.flow.hull.states import NO_ARC, States
from mmtool.proofs.flow_model import FlowModel
from mmtool.proofs.steps import summed


class NormalSteps:
    """Writes those steps for one network.

    Node v is `nodes[v]` in the model. `at[0][v]` lists its arcs out, and `at[1][v]` its arcs in.
    """

    def __init__(self, states: States, model: FlowModel, nodes: np.ndarray) -> None:
        self._states, self._model, self._nodes = states, model, nodes.tolist()
        self._ends: list[list[int]] = states.flows.network.arcs.tolist()
        self.at = [defaultdict[int, list[int]](list) for _ in range(2)]
        for arc, (tail, head) in enumerate(self._ends):
            if tail != head:
                self.at[0][tail].append(arc)
                self.at[1][head].append(arc)

    def on_side(self, node: int, side: int) -> str:
        """Return the literal that says that a node is on a side."""
        return f"{'~' * (1 - side)}p{self._nodes[node]}"

    def steps(self) -> Iterator[str]:
        """Yield the steps that make a solution normal, and then the limits on the amounts."""
        yield from self._moves(self._states.feeder, 1)
        yield from self._moves(self._states.drain, 0)
        yield from self._limits()

    def _moves(self, only: np.ndarray, side: int) -> Iterator[str]:
        """Keep each node off a side unless its `only` arc has room, and joins it to that side.

        Moving a node could undo this for the nodes whose only arc joins them to it, so those are
        treated later. The last steps for a node pass the limit of its only arc on to its arcs in
        the other direction.
        """
        arcs = {node: arc for node, arc in enumerate(only.tolist()) if arc != NO_ARC}
        others = {node: [self._ends[arc][1 - side]] for node, arc in arcs.items()}
        for node in filter(arcs.__contains__, graphlib.TopologicalSorter(others).static_order()):
            arc, name, away = arcs[node], self._nodes[node], self.on_side(node, 1 - side)
            witness, capacity = f": p{name} -> {1 - side};", self._states.flows.capacity[arc]
            yield f"red 1 {away} 1 {self.on_side(others[node][0], side)} >= 1 {witness}"
            yield f"red {self._model.amount(arc, -1)} 1 {away} >= {1 - capacity} {witness}"
            yield f"@total pol -1 @{'oi'[side]}{name} +;"
            for other in self.at[1 - side][node]:
                yield f"ia {self._model.amount(other, -1)} 1 {away} >= {1 - capacity} : @total;"

    def _limits(self) -> Iterator[str]:
        flows = self._states.flows
        yield from (f"@m{arc} pol @c{arc};" for arc in range(flows.arc_count))
        merged = flows.merged_arcs
        for before, after in itertools.pairwise(falling_limits(flows)):
            entering = flows.total_at(merged[:, 1], before)[merged[:, 0]]
            falling = defaultdict(list)
            for arc in np.flatnonzero(after < before).tolist():
                end = int(entering[arc] != after[arc])
                falling[int(merged[arc, end]), end].append(arc)
            for (node, end), arcs in falling.items():
                yield f"@total pol {summed(self._through(node, end))};"
                for arc in arcs:
                    yield f"@m{arc} ia {self._model.amount(arc, -1)} >= {-after[arc]} : @total;"

    def _through(self, node: int, end: int) -> list[str]:
        """List the rows whose sum limits what leaves a node or, with `end` 1, what enters it.

        The source stands for both terminals, whose balance is that of all the other nodes.
        """
        flows = self._states.flows
        members = balanced = [node]
        if node == flows.source:
            members = [flows.source, flows.sink]
            balanced = sorted({*self.at[0], *self.at[1]} - set(members))
        rows = [f"@{'io'[end ^ (node == flows.source)]}{self._nodes[v]}" for v in balanced]
        arcs = [arc for v in members for arc in self.at[1 - end][v]]
        return rows + [f"@m{arc}" for arc in arcs if not set(self._ends[arc]) <= set(members)]
