"""What rules and the checker need to know about a problem."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

from reductions.aliases import Encoded, GraphLike, Instance, Solution
from reductions.errors import InvalidSolutionError
from reductions.exact import Number
from reductions.problems.tolerance import check_value
from reductions.problems.verdict import Verdict

Size = tuple[int, int]


def _unchanged(*arguments: Any) -> Any:
    return arguments[-1]


def _nodes_and_edges(instance: Instance) -> Size:
    edges = instance.arc_count if hasattr(instance, "arc_count") else instance.edge_count
    return instance.node_count, edges


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """An optimisation problem, as rules and their checker need it.

    Attributes
    ----------
    name : str
    check : function of (instance, solution)
        Returns a `Verdict` whose `value` is the objective.
    candidates : function of the instance
        Yields every feasible solution, and may yield others too.
    size : function of the instance
        Counts its nodes and edges, or whatever two things correspond to them.
    adapt : function
        Makes an instance of what a caller passes.
    encode, decode : function of (instance, solution)
        Translate between a caller's solution and the form that `check` and `candidates` work on.
    maximised : bool
        Whether the greatest value is wanted, not the least.

    Examples
    --------
    >>> def check(number, divisor):
    ...     return Verdict(number % divisor == 0, "a divisor", value=divisor)
    >>> least_factor = Problem("factor", check, lambda number: range(2, number + 1))
    >>> min(value for _, value in least_factor.feasible(35))
    5
    """

    name: str
    check: Callable[[Instance, Encoded], Verdict]
    candidates: Callable[[Instance], Iterable[Encoded]]
    _: KW_ONLY
    size: Callable[[Instance], Size] = _nodes_and_edges
    adapt: Callable[[GraphLike], Instance] = _unchanged
    encode: Callable[[Instance, Solution], Encoded] = _unchanged
    decode: Callable[[Instance, Encoded], Solution] = _unchanged
    maximised: bool = False

    def verify(
        self, instance: Instance, solution: Solution, value: Number | None = None
    ) -> Verdict:
        """Check a caller's solution, and its claimed value."""
        instance = self.adapt(instance)
        try:
            return check_value(self.check(instance, self.encode(instance, solution)), value)
        except InvalidSolutionError as error:
            return Verdict(False, error.reason, error.witness)

    def feasible(self, instance: Instance) -> Iterator[tuple[Encoded, Any]]:
        """Yield every feasible solution, encoded, with its value."""
        for candidate in self.candidates(instance):
            verdict = self.check(instance, candidate)
            if verdict:
                yield candidate, verdict.value

    def __repr__(self) -> str:
        return f"<Problem {self.name}>"
