"""This module logs a whole matching solve: the kernel, each component, and their sum."""

from __future__ import annotations

from typing import Literal

import numpy as np

from mmtool.matching.core.splitting import Split
from mmtool.matching.proving.kernel_steps import kernel_steps
from mmtool.proofs.component_log import ComponentLog
from mmtool.proofs.log import Proof
from mmtool.proofs.matching_rows import Subgraph
from mmtool.proofs.steps import Steps, by_contradiction, summed
from reductions.problems.graph import Graph


class MatchingLog:
    """The log watches a solve, and concludes its proof with a row called `@bound`.

    `rules` says whether the kernel may run, with a journal.
    """

    rules: Literal["logged", "off"] = "logged"

    def __init__(self, graph: Graph, proof: Proof) -> None:
        self.graph, self.proof = graph, proof
        self._weights = None if graph.weights is None else graph.weights.units

    def attach(self, split: Split) -> None:
        """Give each component a log of its own."""
        for number, component in enumerate(split.components):
            subgraph = Subgraph(self.graph.edges, split.edge_ids[number])
            disjoint = np.intersect1d(component.best.solution, component.required)
            known = component.weights, disjoint, int(component.forced.sum())
            component.keep_log(ComponentLog(self.proof, number, subgraph, *known))

    def conclude(self, split: Split | None, greedy: np.ndarray, matching: np.ndarray) -> int:
        """End the proof with this matching, and return the bound that it shows.

        That is the bound of the components, or else the one from the `greedy` matching.
        """
        subgraph = Subgraph(self.graph.edges, np.arange(self.graph.edge_count))
        whole = ComponentLog(self.proof, "", subgraph, self._weights, greedy)
        bounds = [] if split is None else [one.best.counted for one in split.components]
        if split is not None and split.paid + sum(bounds) > whole.plain_bound:
            bound, steps = split.paid + sum(bounds), self._steps(split, bounds, subgraph)
        else:
            bound, steps = whole.plain_bound, whole.steps(whole.plain_bound)
        self.finish(steps, matching, bound)
        return bound

    def finish(self, steps: Steps, matching: np.ndarray, bound: int) -> None:
        """Hand the steps to the proof."""
        self.proof.conclude(steps, matching, bound)

    def _steps(self, split: Split, bounds: list[int], whole: Subgraph) -> Steps:
        yield "% The kernel."
        yield from kernel_steps(self.graph, split.journal)
        for number, component in enumerate(split.components):
            assert component.log is not None
            yield f"% Component {number}."
            yield from component.log.steps(bounds[number])
        yield "% The components, and what the kernel has fixed, add up."
        total = summed(["@better", *(f"@bound{number}" for number in range(len(bounds)))])
        row = whole.at_least(self._weights, split.paid + sum(bounds))
        yield from by_contradiction("@bound", row, [f"pol {total};", "rup >= 1;"])
