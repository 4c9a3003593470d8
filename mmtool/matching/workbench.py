"""This module has what the engines of one component share, besides its incumbent."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.runtime.work import tuned

if TYPE_CHECKING:
    from mmtool.cutting.tree import Tree
    from mmtool.matching.model.problem import MatchingProblem

# The bitset search has a chance once it has covered this share of its tree. Less keeps it going on
# graphs where it speeds up later, and on those where it does not.
PROMISE = tuned(1e-6)


class Workbench:
    """A component, together with what its engines tell each other and the schedule.

    - `sharers` is the number of components between which the memory of the solve is divided.
    - `table_size` is the sum of 2 ** width over the bags of the best decomposition so far. It is
      None until the dynamic program has looked for one.
    - `searched_share` is the share of its tree that the bitset search estimates it has covered. It
      is 1 until there is an estimate.
    - `tree` is the tree of the branch and cut, once that has begun.
    - `patches_pay` says whether the next level of patches is expected to give the best bound. It is
      None until the first level has been solved.
    """

    def __init__(self, component: Component, sharers: int = 1) -> None:
        self.component, self.best, self.sharers = component, component.best, sharers
        self.is_weighted = component.weights is not None
        self.table_size: float | None = None
        self.searched_share = 1.0
        self.tree: Tree | None = None
        self.patches_pay: bool | None = None
        self.free_count = component.vertex_count - int(component.forced.sum())

    @property
    def is_promising(self) -> bool:
        """Say whether the bitset search has a chance of coming to its end."""
        return self.searched_share > PROMISE

    @property
    def guide(self) -> np.ndarray | None:
        """This is a recent fractional x and y from the branch and cut, once there is one."""
        return self.problem.guide if "problem" in vars(self) else None

    @cached_property
    def problem(self) -> MatchingProblem:
        """This is the component's program, which every LP of its engines relaxes."""
        from mmtool.matching.model.problem import MatchingProblem

        return MatchingProblem(self.component)
