"""The closing summary of a hunt."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from mmtool.batch.hunting.condition import Condition, Fate, Judgement
from mmtool.formats.errors import counted


class HuntSummary:
    """Counts the instances of each fate, and how often each comparison holds with equality."""

    def __init__(self, condition: Condition) -> None:
        self._equalities, self.counts = condition.equalities, Counter[str]()

    @property
    def has_only_errors(self) -> bool:
        """Say whether there are instances, and none could be solved."""
        return self.counts[Fate.ERROR] == self._seen > 0

    @property
    def _seen(self) -> int:
        return sum(self.counts[fate] for fate in Fate)

    def add(self, judgements: Iterable[Judgement]) -> None:
        """Count some instances."""
        for (fate, equalities), count in Counter(judgements).items():
            self.counts.update(dict.fromkeys([fate, *equalities], count))

    def headline(self) -> str:
        """Return the numbers so far. The undecided instances are among those that are kept."""
        undecided, errors = self.counts[Fate.UNDECIDED], counted(self.counts[Fate.ERROR], "error")
        kept = self.counts[Fate.KEPT] + undecided
        return f"{self._seen} seen, {kept} kept, {undecided} undecided, {errors}"

    def lines(self) -> Iterator[str]:
        """Yield the headline and the cases of equality."""
        yield self.headline()
        yield from (f"equality in {text}: {self.counts[text]}" for text in self._equalities)
