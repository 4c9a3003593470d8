"""This module proves the lower bound of one component of a graph, by contradiction.

The row `@better` assumes that the component costs less than the bound. A search prunes by its
incumbent, whose value is never below the final bound. So every step that the search has logged
follows from `@better`.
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
    """Collects the ways in which a lower bound of one component can be derived.

    The row of the bound gets the label `@bound{number}`. `flag` names a variable that is true if
    that row fails.

    An engine that logs its search appends a function to `refuters`. The function takes a bound, and
    returns the steps that lead from `@better` to `~flag`. It returns None if the search has not
    reached that bound.

    `plain_bound` is a bound that needs no search. With weights it is the sum of the negative
    weights. Without weights it is half the number of vertices that must be covered: the `forced`
    ones, and one end of each of the `disjoint` edges between the others.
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
