"""This module collects what the engines have logged about a network, and ends its proof."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.proofs.flow_model import FlowModel
from mmtool.proofs.flow_steps import FlowSteps
from mmtool.proofs.log import Proof, Step, Stream


class Witnesses:
    """Keeps the steps of the engine that has shown the highest bound, which become the proof.

    `flows` has the arcs of the proof's model, in the same order. Its node v is `nodes[v]` in the
    model. Clause learning hands in a stream of steps for each bound that it proves. The branch and
    cut sets `refuter`, which returns all the steps to a bound, or None if its tree has not reached
    that bound.
    """

    def __init__(self, proof: Proof, flows: Flows, nodes: np.ndarray) -> None:
        assert isinstance(proof.model, FlowModel)
        self.proof, self.nodes, self._lock = proof, nodes, threading.Lock()
        self.steps = FlowSteps(proof.model, nodes)
        self.refuter: Callable[[int], Iterable[Step] | None] = lambda bound: None
        self._bound = flows.least_conceivable()
        self._refutation: Step = f"pol {self.steps.hoffman(~flows.is_source)}"
        self._is_concluded = False

    def keep(self, stream: Stream, target: int) -> None:
        """Take over the stream of a search by clause learning that has refuted its target."""
        with self._lock:
            worse: Step = stream
            if target > self._bound and not self._is_concluded:
                worse, self._refutation, self._bound = self._refutation, stream, target
        if isinstance(worse, Stream):
            worse.discard()

    def conclude(self, flow: np.ndarray, wanted: int) -> int:
        """End the proof with this flow, and return the bound that it shows.

        The bound is `wanted` if an engine has logged that much.
        """
        with self._lock:
            self._is_concluded = True
        bound, steps = wanted, self.refuter(wanted) if wanted > self._bound else None
        if steps is None:
            bound = self._bound
            steps = self.steps.bound(bound, self.steps.supports(), [self._refutation])
        self.proof.conclude(steps, flow, bound)
        return bound
