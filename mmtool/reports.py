"""A solve reports its progress on the way, and its statistics at the end, in these forms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from reductions.exact import Number

# The `progress` of work that has no bounds. It gets the seconds so far, and the state in words.
Watcher = Callable[[float, str], None]
# A watcher is called about this often.
REPORT_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, as the argument `progress` gets it.

    Attributes
    ----------
    seconds : float
        The time since the start, less that spent compiling.
    value, lower_bound : number or None
        The best so far.
    note : str or None
        Set once for news, such as a one-off compilation.
    iterations : int
        The steps of a published algorithm; 0 for the other methods.
    compiling : float
        While a loop is being compiled, the seconds that this solve has spent on that; otherwise 0.
    upper_bound : number or None
        The best bound so far on a problem that is maximised.

    Examples
    --------
    >>> import mmtool
    >>> seen = []
    >>> _ = mmtool.minimum_maximal_matching([("a", "b")], progress=seen.append)
    >>> seen[-1].value
    1
    """

    seconds: float
    value: Number | None
    lower_bound: Number | None
    note: str | None = None
    iterations: int = 0
    compiling: float = 0.0
    upper_bound: Number | None = None


class EngineStatistics(NamedTuple):
    """What one engine cost and achieved in a solve. The names of engines are no promise.

    Attributes
    ----------
    name : str
    seconds : float
        The time on all threads together, less that spent compiling.
    solutions, bounds : int
        How often it improved the best solution and the best bound.
    failure : str or None
        Why it was lost, such as a lack of memory.

    Examples
    --------
    >>> import mmtool
    >>> result = mmtool.minimum_maximal_matching([("a", "b"), ("b", "c")])
    >>> [engine.name for engine in result.statistics]
    ['greedy', 'kernel']
    """

    name: str
    seconds: float
    solutions: int
    bounds: int
    failure: str | None
