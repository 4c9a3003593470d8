"""This module has what the engines of one network share."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mmtool.cutting.tree import Tree
from mmtool.flow.core.flows import Flows
from mmtool.flow.witnesses import Witnesses
from mmtool.runtime.incumbent import Incumbent

# A network is shallow if few nodes lie at the end of a walk of this many arcs from the source.
SHALLOW_WALK = 7


class FlowWorkbench:
    """The flow engines share this goal. With a proof, those that log tell the `witnesses`.

    Clause learning says when the network `is_hard`. The branch and cut leaves its `tree` here, and
    divides its memory with so many `sharers`, which are the parts of one network.
    """

    def __init__(
        self, flows: Flows, best: Incumbent, witnesses: Witnesses | None = None, sharers: int = 1
    ) -> None:
        self.flows, self.best, self.witnesses, self.sharers = flows, best, witnesses, sharers
        self.has_return, self.is_hard = bool((flows.gain < 0).any()), False
        self.tree: Tree | None = None

    @cached_property
    def is_shallow(self) -> bool:
        """Say whether long walks from the source reach less than a tenth of the nodes."""
        flows, ends = self.flows, self.flows.is_source
        for _ in range(SHALLOW_WALK):
            ends = np.bincount(flows.heads[ends[flows.tails]], minlength=flows.node_count) > 0
        return 10 * int(ends.sum()) < flows.node_count
