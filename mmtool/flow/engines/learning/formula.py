"""A network as the search sees it: in 64 bits, with its clauses."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.residual import half_arcs
from mmtool.flow.engines.learning.clauses import as_records
from reductions.exact import Rational

# No knapsack's limit may come near the end of 64 bits.
LARGEST_SUM = 2**58


class Limits(NamedTuple):
    """Extra facts about the flows that are searched. The relaxation of u-flows supplies them.

    - An arc carries at most `carried`, and is never cut if that is below its capacity.
    - An arc in the mask `metered` carries at most the flow's value, and is never cut.
    - An arc in the mask `shadows` does not count as a predecessor in `Formula.records`.
    - A value below a target is below it by at least 1/`fineness`.
    - No target is above `highest`.
    """

    carried: np.ndarray
    metered: np.ndarray
    shadows: np.ndarray
    fineness: int
    highest: int


class Formula:
    """The arcs, limits and clauses of a network, in the search's numbering.

    The arcs are sorted by falling capacity, and `arc_order` has their original numbers. An extra
    arc from t to s comes last. Where 64 bits are too few, the limits are rounded outwards. A
    refutation then still holds, but a cut that is found may be infeasible.
    """

    def __init__(
        self, flows: Flows, limits: Limits | None = None, supported: np.ndarray | None = None
    ) -> None:
        self._supported = ~flows.is_source if supported is None else supported
        none = np.zeros(flows.arc_count, dtype=bool)
        limits = limits or Limits(flows.capacity, none, none, 1, int(flows.capacity.sum()) + 1)
        carried, metered, fineness = limits.carried, limits.metered, limits.fineness
        self._shadows = limits.shadows
        self.flows, self.arc_order = flows, np.argsort(-flows.capacity, kind="stable")
        self.arcs = np.vstack([flows.network.arcs[self.arc_order], [flows.sink, flows.source]])
        self.graph = half_arcs(flows.node_count, self.arcs)
        self.variables = len(self.arcs) + flows.node_count
        self._metered = np.append(metered[self.arc_order], True)
        self._never_cut = self._metered | np.append(
            (carried < flows.capacity)[self.arc_order], True
        )
        total = (int(carried.sum()) + limits.highest * int(self._metered.sum())) * fineness
        self._fineness, self._coarseness = fineness, total // LARGEST_SUM + 1
        fine = np.append(carried[self.arc_order], 0)
        fine = fine.astype(np.int64 if self._coarseness == 1 else object) * fineness
        self.least = np.where(self._never_cut, 0, fine // self._coarseness).astype(np.int64)
        self._most = (-(-fine // self._coarseness)).astype(np.int64)

    @property
    def error(self) -> int:
        """Return about how far below its true least value a cut can pass, owing to rounding."""
        return 2 * len(self.arcs) * (self._coarseness - 1) // self._fineness + 1

    def most(self, target: Rational) -> np.ndarray:
        """Return what each arc may carry in a flow whose value is below the target."""
        value = -((1 - target * self._fineness) // self._coarseness)
        return np.where(self._metered, max(value, -2 * LARGEST_SUM), self._most)

    def uncut(self, arcs: np.ndarray) -> np.ndarray:
        """Return the record of the clause that not all of the network's arcs in a mask are cut."""
        literals = 2 * np.flatnonzero(arcs[self.arc_order]) + 1
        return as_records(literals, np.array([len(literals)]), glue=1)

    def keeping(self, inside: np.ndarray, kept: np.ndarray) -> np.ndarray:
        """Return the records of the clauses that the nodes in a mask stay on their sides."""
        nodes = np.flatnonzero(kept)
        return as_records(2 * (len(self.arcs) + nodes) + ~inside[nodes], np.ones_like(nodes))

    @cached_property
    def records(self) -> np.ndarray:
        """The records of the clauses that define a cut.

        An arc is cut exactly if its tail is inside and its head is not. Also, each node inside must
        have a predecessor inside. This loses nothing, because a blocking flow saturates some cut
        whose nodes inside are all reached from the source. Only the nodes in the mask `supported`
        get this second clause, since a proof may not allow it for all.
        """
        flows, count = self.flows, len(self.arcs)
        cut = 2 * np.arange(count)
        tail, head = 2 * (count + self.arcs.T)
        source, sink = 2 * (count + np.array([flows.source, flows.sink]))
        groups = [
            np.array([source, sink + 1, *(cut[self._never_cut] + 1)])[:, None],
            np.column_stack([cut + 1, tail]),
            np.column_stack([cut + 1, head + 1]),
            np.column_stack([tail + 1, head, cut])[tail != head],
        ]
        parts = [as_records(rows.ravel(), np.full(len(rows), rows.shape[1])) for rows in groups]
        return np.concatenate([*parts, self._supports()])

    def _supports(self) -> np.ndarray:
        n, count = self.flows.node_count, len(self.arcs)
        arcs = self.flows.network.arcs[~self._shadows]
        pairs = np.unique(np.append(arcs @ [1, n], np.arange(n) * (n + 1)))
        nodes, others = np.divmod(pairs[self._supported[pairs // n]], n)
        lengths = np.bincount(nodes)
        return as_records(2 * (count + others) + (nodes == others), lengths[lengths > 0])
