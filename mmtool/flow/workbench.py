"""This module has what the engines of one network share."""

from __future__ import annotations

from mmtool.flow.core.flows import Flows
from mmtool.flow.core.shrink import Shrunk
from mmtool.flow.engines.learning.witness import Witnesses
from mmtool.runtime.incumbent import Incumbent


class FlowWorkbench:
    """The flow engines share this goal. With a proof, clause learning tells the `witnesses`.

    That engine also says when the network `is_hard`. A proof speaks of the network as it is, so
    `flows` is then not the network of `shrunk`.
    """

    def __init__(
        self, flows: Flows, shrunk: Shrunk, best: Incumbent, witnesses: Witnesses | None = None
    ) -> None:
        self.flows, self.shrunk, self.best, self.witnesses = flows, shrunk, best, witnesses
        self.has_return, self.is_hard = bool((flows.gain < 0).any()), False
