"""This module decides whether a small graph is solved by plain Python or by compiled code.

The interpreter starts sooner, but runs far slower. One account of its work covers the whole
process, so that a loop over small graphs soon gets compiled code. The account counts steps and does
not read the clock. Both forms find the same matching.
"""

from __future__ import annotations

from mmtool.matching.core.adjacency import take_free
from mmtool.runtime.compiler.jit import INTERPRETED_EDGES, is_loaded
from mmtool.runtime.work import CALL, tuned

# A process gives the interpreter about so many seconds in all. More spares a short loop the loading
# of numba, and slows down a long one.
INTERPRETED_SECONDS = tuned(2.0)


class Account:
    """`seconds` estimates the time that the interpreter has taken."""

    def __init__(self) -> None:
        self.seconds = 0.0

    @property
    def is_closed(self) -> bool:
        """Whether the interpreter has had its time, or compiled code is loaded anyway."""
        return self.seconds > INTERPRETED_SECONDS or is_loaded(take_free)

    def admits(self, edge_count: int) -> bool:
        """Charge for shrinking a graph, and say whether the interpreter is to do it."""
        self.seconds += CALL / 2 * edge_count
        return edge_count <= INTERPRETED_EDGES and not self.is_closed

    def charge(self, steps: int) -> None:
        """Charge for the steps of an interpreted search. About 40 take as long as a call."""
        self.seconds += CALL / 40 * steps


interpreter = Account()
