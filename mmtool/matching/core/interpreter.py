"""Whether a small graph is left to the interpreter, which starts sooner but runs far slower.

The account covers the whole process, so that a loop over small graphs soon gets compiled code. It
counts steps and not seconds, and both forms find the same matching.
"""

from __future__ import annotations

from mmtool.matching import tuning
from mmtool.matching.core.adjacency import take_free
from mmtool.runtime.jit import is_loaded
from mmtool.runtime.portfolio import Engine


class Account:
    """`seconds` estimates the time that the interpreter has taken."""

    def __init__(self) -> None:
        self.seconds = 0.0

    @property
    def is_closed(self) -> bool:
        """Whether it is used up, or compiled code is at hand anyway."""
        return self.seconds > tuning.INTERPRETED_SECONDS or is_loaded(take_free)

    def admits(self, edge_count: int) -> bool:
        """Charge for shrinking a graph, and say whether the interpreter is to do it."""
        self.seconds += tuning.INTERPRETED_EDGE * edge_count
        return edge_count <= tuning.INTERPRETED_EDGES and not self.is_closed

    def charged(self, search: Engine) -> Engine:
        """Charge for the steps of an interpreted bitset search."""
        for work in search:
            self.seconds += tuning.INTERPRETER_SLOWDOWN * (work - tuning.BITSET_CALL)
            yield work


interpreter = Account()
