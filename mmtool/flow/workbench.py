"""This module has what the engines of one network share."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mmtool.cutting.tree import Tree
from mmtool.flow.core.flows import Flows
from mmtool.flow.witnesses import Witnesses
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.work import tuned

# A walk of this many arcs is long. More gives the branch and cut further networks from the start,
# and slows down the narrow ones among them, which clause learning closes at once.
SHALLOW_WALK = tuned(6)


class FlowWorkbench:
    """The network, the incumbent and the other state that the flow engines share.

    With a proof, the engines report their steps to the `witnesses`. Clause learning sets `is_hard`
    and `has_stalled`, which the schedule reads. The branch and cut stores its `tree` here, and
    divides its memory by `sharers`, the number of parts of the network.

    A solve with a proof works on the network as it was given. `is_shallow` then measures its
    `shrunk` form instead, unless that has lost half of the arcs and so says little about it.
    """

    def __init__(
        self,
        flows: Flows,
        best: Incumbent,
        witnesses: Witnesses | None = None,
        sharers: int = 1,
        shrunk: Flows | None = None,
    ) -> None:
        self.flows, self.best, self.witnesses, self.sharers = flows, best, witnesses, sharers
        self.has_return = bool((flows.gain < 0).any())
        self.is_hard = self.has_stalled = False
        self.tree: Tree | None = None
        self._shape = shrunk if shrunk and 2 * shrunk.arc_count > flows.arc_count else flows

    @cached_property
    def is_shallow(self) -> bool:
        """Say whether long walks from the source reach less than a tenth of the nodes."""
        flows, ends = self._shape, self._shape.is_source
        is_onward = (flows.tails != flows.sink) & (flows.heads != flows.source)
        for _ in range(SHALLOW_WALK):
            heads = flows.heads[ends[flows.tails] & is_onward]
            ends = np.bincount(heads, minlength=flows.node_count) > 0
        deep = flows.reached(flows.room(is_onward.astype(np.int64)), ends & ~flows.is_sink)
        return 10 * int(deep.sum()) < flows.node_count
