"""What rules and the checker need to know about a problem."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

from reductions.errors import InvalidSolutionError
from reductions.exact import Number
from reductions.problems.tolerance import check_value
from reductions.problems.verdict import Verdict

Size = tuple[int, int]


def _unchanged(*arguments: Any) -> Any:
    return arguments[-1]


def _nodes_and_edges(instance: Any) -> Size:
    edges = instance.arc_count if hasattr(instance, "arc_count") else instance.edge_count
    return instance.node_count, edges


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A minimisation problem.

    `check(instance, solution)` returns a `Verdict` whose `value` is the objective.
    `candidates(instance)` yields every feasible solution, and may yield others too.
    `size(instance)` counts its nodes and edges, or whatever two things correspond to them.
    `adapt` makes an instance of what a caller passes. `encode(instance, solution)` and `decode`
    translate between a caller's solution and the form that `check` and `candidates` work on.
    """

    name: str
    check: Callable[[Any, Any], Verdict]
    candidates: Callable[[Any], Iterable[Any]]
    _: KW_ONLY
    size: Callable[[Any], Size] = _nodes_and_edges
    adapt: Callable[[Any], Any] = _unchanged
    encode: Callable[[Any, Any], Any] = _unchanged
    decode: Callable[[Any, Any], Any] = _unchanged

    def verify(self, instance: Any, solution: Any, value: Number | None = None) -> Verdict:
        """Check a caller's solution, and its claimed value."""
        instance = self.adapt(instance)
        try:
            return check_value(self.check(instance, self.encode(instance, solution)), value)
        except InvalidSolutionError as error:
            return Verdict(False, error.reason, error.witness)

    def feasible(self, instance: Any) -> Iterator[tuple[Any, Any]]:
        """Yield every feasible solution, encoded, with its value."""
        for candidate in self.candidates(instance):
            verdict = self.check(instance, candidate)
            if verdict:
                yield candidate, verdict.value

    def __repr__(self) -> str:
        return f"<Problem {self.name}>"
