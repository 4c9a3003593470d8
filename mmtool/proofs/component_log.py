"""This module proves the bound of one component, by contradiction.

The row `@better` says that the component costs less than that bound. A search prunes against an
incumbent, which is never below the final bound, so all that it has logged follows from that row.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from mmtool.proofs.matching_rows import Subgraph
from mmtool.proofs.steps import Steps, by_contradiction, by_refutation

if TYPE_CHECKING:
    from mmtool.proofs.log import Proof


class ComponentLog:
    """The bound's row gets the label `@bound{number}`, and the variable `flag` says that it fails.

    An engine that logs adds one of the `refuters`. Given a bound, that returns the steps from
    `@better` to `~flag`, or None if its search has not got so far.

    The `plain_bound` needs no search. With weights it is all that is negative. Without, it is half
    of the number of `forced` vertices and of the `disjoint` edges between the others.
    """

    def __init__(
        self,
        proof: Proof,
        number: int | str,
        subgraph: Subgraph,
        weights: np.ndarray | None,
        disjoint: np.ndarray,
        forced: int = 0,
    ) -> None:
        self.proof, self.subgraph, self.flag = proof, subgraph, f"b{number}"
        self._number, self._weights, self._disjoint = number, weights, disjoint
        self.refuters: list[Callable[[int], Steps | None]] = []
        self._copies: list[tuple[ComponentLog, int, int]] = []
        self.plain_bound = (forced + len(disjoint) + 1) // 2
        if weights is not None:
            self.plain_bound = int(np.minimum(weights, 0).sum())

    def of_copy(self, weights: np.ndarray, unit: int) -> ComponentLog:
        """Return the log for a copy of the component, whose weights are rounded to this unit."""
        copy = ComponentLog(self.proof, self._number, self.subgraph, weights, self._disjoint)
        # The true weights can save this much against the rounded ones.
        saving = int(np.maximum(weights.astype(object) * unit - self._weights, 0).sum())
        self._copies.append((copy, unit, saving))
        return copy

    def steps(self, bound: int) -> Steps:
        """Return the steps that derive a bound which has been logged."""
        if (steps := self._found_steps(bound)) is None:
            raise RuntimeError(f"internal error: the log does not show the lower bound {bound}")
        return steps

    def _found_steps(self, bound: int) -> Steps | None:
        label, row = f"@bound{self._number}", self.subgraph.at_least(self._weights, bound)
        if bound <= self.plain_bound:
            steps = ["rup >= 1;"]
            if self._weights is None and len(self.subgraph.ends):
                steps.insert(0, f"pol {self.subgraph.half_of(self._disjoint)} @better 2 * +;")
            return by_contradiction(label, row, steps)
        for refute in self.refuters:
            if refutation := refute(bound):
                return by_refutation(label, row, self.flag, refutation)
        for copy, unit, saving in self._copies:
            if rounded := copy._found_steps(-(-(bound + saving) // unit)):
                scaled = [f"pol {label} {unit} * @better +;", "rup >= 1;"]
                return itertools.chain(rounded, by_contradiction(label, row, scaled))
        return None
