"""The ranked rows that `what_if` returns."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mmtool.instance_keys import label_texts
from mmtool.notebook import data_frame, html_table
from mmtool.planning.changes.survey import Survey
from mmtool.result import FORMAT_VERSION, Result
from reductions.aliases import JsonObject

if TYPE_CHECKING:
    import pandas as pd

_LABELS = ("edge", "vertex")


class WhatIf(list[JsonObject]):
    """A list with a dict for each change, the greatest gain first.

    A row has "edge" or "vertex", and the "value", "lower_bound" and "status" after the change. Its
    "gain" is that value less the present one. An arc of the network also has its number, "arc".

    Attributes
    ----------
    change : str
        "remove", "take", "raise" or "add".
    base : result
        The instance as it is, solved.
    value, lower_bound, status
        Those of `base`.
    untried : int
        How many changes have no row, because the time ran out before they had a solution.
    seconds : float

    Examples
    --------
    >>> import mmtool
    >>> rows = mmtool.what_if("matching", [("a", "b"), ("b", "c"), ("c", "d")])
    >>> rows.value, rows[0]
    (1, {'edge': ('b', 'c'), 'value': 2, 'lower_bound': 2, 'status': 'optimal', 'gain': 1})
    """

    def __init__(
        self, problem: str, change: str, base: Result, survey: Survey, seconds: float
    ) -> None:
        super().__init__(_rows(survey, survey.units(base)[0]))
        self._problem, self.change, self.base, self.seconds = problem, change, base, seconds
        self.value, self.lower_bound, self.status = base.value, base.lower_bound, base.status
        self.untried = len(survey.values) - len(self)

    def to_dict(self) -> JsonObject:
        """Return the object that `whatif --json` prints. Labels become text."""
        text = label_texts(self.base.instance.labels)

        def spelled(row: JsonObject) -> JsonObject:
            if "edge" in row:
                return row | {"edge": list(map(text, row["edge"]))}
            return row | {"vertex": text(row["vertex"])}

        return {
            "format_version": FORMAT_VERSION,
            "problem": self._problem,
            "change": self.change,
            "status": self.status,
            "value": self.value,
            "lower_bound": self.lower_bound,
            "changes": list(map(spelled, self)),
            "untried": self.untried,
            "seconds": round(self.seconds, 4),
        }

    def to_frame(self) -> pd.DataFrame:
        """Return the rows as a data frame. This needs pandas."""
        return data_frame(self._columns, (list(row.values()) for row in self), _LABELS)

    @property
    def _columns(self) -> list[str]:
        return list(self[0]) if self else ["edge", "value", "lower_bound", "status", "gain"]

    def _repr_html_(self) -> str:
        facts = {"change": self.change, "value as it is": self.value, "status": self.status}
        rows = (list(row.values()) for row in self)
        return html_table("what if", facts, self._columns, rows, len(self))


def _rows(survey: Survey, present: int) -> Iterator[JsonObject]:
    """Yield a row for each change that has a solution, the greatest value first.

    Ties go to the greater bound, and then to the order of the instance.
    """
    values, bounds, number = survey.values.tolist(), survey.bounds.tolist(), survey.numbers.number
    tried = [change for change, value in enumerate(values) if value < math.inf]
    for change in sorted(tried, key=lambda change: (-values[change], -bounds[change])):
        value, bound = values[change], bounds[change]
        yield survey.subject(change) | {
            "value": number(value),
            "lower_bound": number(bound),
            "status": "optimal" if value == bound else "feasible",
            "gain": number(value - present),
        }
