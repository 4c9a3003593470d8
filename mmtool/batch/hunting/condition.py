"""Parse the condition of a hunt, and decide which instances are kept."""

from __future__ import annotations

import enum
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from mmtool.expressions import Range, Term, parse, range_of, truth_of
from reductions.errors import InputError
from reductions.names import canonical

# The facts about an instance, as a row calls them.
FACTS = ("nodes", "edges", "min_degree", "max_degree")
_FACT_NAMES = {
    **dict.fromkeys(["n", "order", "nodes", "vertices"], "nodes"),
    **dict.fromkeys(["m", "size", "edges"], "edges"),
    **dict.fromkeys(["min_degree", "min-degree", "mindegree"], "min_degree"),
    **dict.fromkeys(["max_degree", "max-degree", "maxdegree"], "max_degree"),
}


class Fate(enum.StrEnum):
    """What becomes of an instance. Every instance gets a row unless it is dropped."""

    DROPPED = enum.auto()
    KEPT = enum.auto()
    UNDECIDED = enum.auto()
    ERROR = enum.auto()


class Judgement(NamedTuple):
    """An instance's fate and, if it is decided, the comparisons whose two sides are equal."""

    fate: Fate
    equalities: tuple[str, ...] = ()


class Condition:
    """A condition on the optima of the `problems` and on the `FACTS` about an instance.

    The problems are given by their canonical names.

    If `text` is None, every instance is kept, but is undecided while one of its values is not
    proven. An instance then counts as a case of equality if all its values are the same.
    """

    def __init__(self, text: str | None, problems: Sequence[str]) -> None:
        self.text, self._problems = text, tuple(problems)
        self._term = None if text is None else self._parsed(text)
        compared = self._term.comparisons() if self._term else []
        self._watched = {one.text: one for one in compared if one.names() & set(problems)}

    @property
    def equalities(self) -> list[str]:
        """The comparisons for which the summary counts how often the two sides are equal."""
        return ["all values"] if self._term is None else list(self._watched)

    def _parsed(self, text: str) -> Term:
        advice = "use n, m, min_degree, max_degree, or a problem, which also needs --problem NAME"
        try:
            term = parse(text, self._resolve, advice)
        except InputError as error:
            raise InputError(f"cannot read --where {text[:80]!r}: {error}") from None
        if not term.is_condition:
            raise InputError(f"--where needs a comparison such as 'ds > matching', not {text!r}")
        return term

    def _resolve(self, name: str) -> str | None:
        with suppress(InputError):
            return _FACT_NAMES.get(name.lower()) or canonical(name, self._problems)
        return None

    def rules_out(self, facts: Sequence[int]) -> bool:
        """Say whether the facts alone make the condition false, so that nothing need be solved."""
        return self._term is not None and truth_of(self._term, _known(facts)) is False

    def judge(self, facts: Sequence[int], ranges: Sequence[Range]) -> Judgement:
        """Decide from the facts, and from the proven range of each problem's optimum."""
        if self.rules_out(facts):
            return Judgement(Fate.DROPPED)
        if self._term is None:
            if any(low != high for low, high in ranges):
                return Judgement(Fate.UNDECIDED)
            return Judgement(Fate.KEPT, tuple(self.equalities) * (len(set(ranges)) == 1))
        known = _known(facts) | dict(zip(self._problems, ranges, strict=True))
        if (truth := truth_of(self._term, known)) is None:
            return Judgement(Fate.UNDECIDED)
        equal = tuple(text for text, one in self._watched.items() if _is_tight(one, known))
        return Judgement(Fate.KEPT if truth else Fate.DROPPED, equal)


def _known(facts: Sequence[int]) -> dict[str, Range]:
    return {name: (Fraction(fact),) * 2 for name, fact in zip(FACTS, facts, strict=True)}


def _is_tight(comparison: Term, known: Mapping[str, Range]) -> bool:
    return range_of(comparison._replace(operation="-"), known) == (0, 0)
