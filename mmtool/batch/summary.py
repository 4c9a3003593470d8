"""The closing summary of a sweep, in constant memory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction

from mmtool.formats.errors import counted
from reductions.exact import Number, spell

# With more different values than this, only their range and mean are shown.
MAX_VALUES = 30


class Summary:
    """Counts rows by status and by value."""

    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self._values: Counter[Fraction] | None = Counter()
        self._total, self._range = Fraction(0), list[Fraction]()

    @property
    def has_only_errors(self) -> bool:
        """Say whether there are instances, and none could be solved."""
        return self.statuses["error"] == self.statuses.total() > 0

    def add(self, counts: Mapping[tuple[str, Number | None], int]) -> None:
        """Count rows, given by their (status, value)."""
        for (status, value), count in counts.items():
            self.statuses[status] += count
            if value is None:
                continue
            value = Fraction(value)
            self._total += count * value
            self._range = [min([value, *self._range]), max([value, *self._range])]
            if self._values is not None:
                self._values[value] += count
                self._values = self._values if len(self._values) <= MAX_VALUES else None

    def headline(self) -> str:
        """Return the numbers of rows so far."""
        statuses = self.statuses
        parts = [f"{statuses['optimal']} optimal", f"{statuses['feasible']} feasible"]
        parts.append(counted(statuses["error"], "error"))
        return f"{counted(statuses.total(), 'instance')}: {', '.join(parts)}"

    def lines(self) -> Iterator[str]:
        """Yield the headline and the distribution of the values."""
        yield self.headline()
        if self._range:
            mean = self._total / (self.statuses.total() - self.statuses["error"])
            least, greatest = map(spell, self._range)
            yield f"values: {least} to {greatest}, mean {spell(round(mean, 3))}"
        for value, count in sorted((self._values or {}).items()):
            yield f"  value {spell(value)}: {count}"
