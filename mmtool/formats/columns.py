"""What the columns beside the two ends mean: numbers, directions, bounds and dates."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import are_numbers

_SAMPLE = 100
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d\d(\d\d)?|(19|20)\d\d[01]\d[0-3]\d")
_UNIX_TIME = re.compile(r"(9|1\d)\d{8}(\d{3}|\.\d+)?")
_YEAR = re.compile(r"19\d\d|20[0-4]\d")
_IS_DIRECTED = {"directed": True, "undirected": False, "mutual": False}
_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def number_column(records: Records, options: Options, what: str) -> str | None:
    """Return the name of the column with the weights or the capacities, if there is one."""
    columns = records.values
    if options.column is not None:
        wanted = names.normal(options.column)
        name = names.find(columns, (wanted, "column" + wanted))
        if name is None:
            held = ", ".join(columns) or "none"
            raise FormatError(
                f"no column {excerpt(options.column)}; besides the ends it has: {held}"
            )
        return options.column if options.column in columns else name
    usable = [name for name in columns if _could_count(name)]
    numeric = [name for name in usable if are_numbers(columns[name][:_SAMPLE]).any()]
    undated = [name for name in numeric if not names.is_date(name)]
    # Values that only look like dates are the last resort.
    plain = [name for name in undated if not holds_dates(columns[name])]
    unnamed = [name for name in usable if name == "entries" or name.startswith("column ")]

    def named(wanted: tuple[str, ...]) -> str | None:
        return names.find(usable, wanted) or names.find_word(numeric, wanted)

    if what == "capacity":
        others = [name for name in plain if not names.find_word([name], (*names.COSTS, "time"))]
        general = tuple(word for word in names.WEIGHT if word not in names.COSTS)
        ranked = [named(names.CAPACITY), named(names.THROUGHPUT)]
        ranked += [
            names.find(usable, names.UPPER_BOUND),
            names.find_word(others, names.UPPER_BOUND),
        ]
        ranked += [names.find(usable, general), names.find_word(others, general), *others]
    else:
        ranked = [named(names.WEIGHT[:2])]
    ranked += [named(names.WEIGHT), named(names.CAPACITY), *plain, *undated, *unnamed]
    return next(filter(None, ranked), None)


def _could_count(name: str) -> bool:
    is_other = names.is_identifier(name) or names.is_lower_bound(name) or names.is_reverse(name)
    return not is_other and names.normal(name) != "directed"


def holds_dates(fields: Fields) -> bool:
    """Say whether a column looks like dates, years or Unix times."""
    texts = [text for text in fields[:_SAMPLE].texts() if text]
    if all(text.endswith("000") for text in texts):
        return False
    return any(all(map(form.fullmatch, texts)) for form in (_DATE, _UNIX_TIME, _YEAR))


def reverse_column(records: Records, name: str) -> str | None:
    """Return the column that holds for the way back what `name` holds for the way there."""
    backward = [other for other in records.values if names.is_reverse(other) and other != name]
    twins = [b for b in backward if names.without_direction(b) == names.without_direction(name)]
    if not twins and names.capacity_among([name]):
        twins = [other for other in backward if "cap" in names.without_direction(other)]
    return next(iter(twins), None)


def take_directions(records: Records) -> None:
    """Apply and remove a column that says which edges are directed, as Gephi's `Type` does."""
    for name, fields in records.values.items():
        meanings = _IS_DIRECTED | _TRUTH if names.normal(name) == "directed" else _IS_DIRECTED
        if not any(text.lower() in meanings for text in fields[:_SAMPLE].texts()):
            continue
        texts, codes = fields.distinct()
        if all(text.lower() in meanings or not text for text in texts):
            directed = np.array([meanings.get(text.lower(), True) for text in texts])[codes]
            before = True if records.directed is None else records.directed
            records.directed = np.where(fields.missing, before, directed)
            del records.values[name]
            return
