"""What the columns beside the two ends mean: numbers, directions, bounds and dates."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.formats.errors import FormatError, ambiguity, excerpt, flag
from mmtool.formats.graphs.attributed import DRAWN_LABEL
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.margins import is_no_edge
from mmtool.formats.text.numbers import are_numbers, holds_dates

_SAMPLE = 100
_IS_DIRECTED = {"directed": True, "undirected": False, "mutual": False}
_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def number_column(records: Records, options: Options, what: str) -> str | None:
    """Return the likeliest column of weights or capacities.

    Unlike `certain_column`, this takes the first of several that fit equally well.
    """
    columns = records.values
    unnamed = (name for name in columns if _is_unnamed(name))
    return next(iter(plausible_columns(records, options, what)), None) or next(unnamed, None)


def certain_column(records: Records, options: Options, what: str) -> str | None:
    """Return the column with the weights or the capacities. Refuse to choose among several."""
    found = plausible_columns(records, options, what)
    if len(found) > 1:
        starts = {name: ", ".join(records.values[name][:3].texts()) for name in found}
        readings = {
            flag("--column", name.removeprefix("column ")): f"numbers such as {excerpt(start)}"
            for name, start in starts.items()
        }
        raise ambiguity(f"{len(found)} columns could hold the {what} of an edge", readings)
    return next(iter(found), None)


def plausible_columns(records: Records, options: Options, what: str) -> list[str]:
    """Return the columns that fit best as `what`, which is "weight" or "capacity".

    Of columns with the same content, only the first is returned.
    """
    columns = records.values
    if options.column is not None:
        wanted = names.normal(options.column)
        name = names.find(columns, (wanted, "column" + wanted))
        if name is None:
            held = ", ".join(columns) or "none"
            raise FormatError(
                f"no column {excerpt(options.column)}; besides the ends it has: {held}"
            )
        return [options.column if options.column in columns else name]
    best = next(filter(None, _ranked(columns, what)), [])
    if len(best) < 2:
        return best
    by_content = {tuple(columns[name].texts()): name for name in reversed(best)}
    return [name for name in best if name in by_content.values()]


def _ranked(columns: dict[str, Fields], what: str) -> Iterator[list[str]]:
    """Yield groups of columns, from the clearest names to those that only hold numbers."""
    usable = [name for name in columns if _could_count(name)]
    numeric = [name for name in usable if are_numbers(columns[name][:_SAMPLE]).any()]

    def named(wanted: tuple[str, ...], among: list[str]) -> list[str]:
        if exact := names.find(usable, wanted):
            return [name for name in usable if names.normal(name) == names.normal(exact)]
        first = names.find_word(among, wanted)
        word = next((w for w in wanted if first and w in names.words(first)), wanted[0])
        return [name for name in among if name == first or names.find_word([name], (word,))]

    if what == "capacity":
        yield from (named(wanted, numeric) for wanted in (names.CAPACITY, names.THROUGHPUT))
    else:
        yield from (named(w, numeric) for w in (names.WEIGHT[:2], names.WEIGHT, names.CAPACITY))
    plain = [name for name in numeric if not doubt_about(name, columns[name], what)]
    if what == "capacity":
        costs = (*names.COSTS, "time")
        others = [name for name in numeric if not names.find_word([name], costs)]
        others = [name for name in others if not names.is_date(name)]
        general = tuple(word for word in names.WEIGHT if word not in names.COSTS)
        yield from (named(wanted, others) for wanted in (names.UPPER_BOUND, general))
        yield [name for name in others if name in plain]
        yield named(names.WEIGHT, numeric)
    yield [name for name in plain if _is_unnamed(name) or not _is_constant(columns[name])] or plain
    # The reader of the numbers will say what is wrong with these.
    yield [name for name in usable if _is_unnamed(name) and name not in numeric][:1]


def doubt_about(name: str, fields: Fields, what: str) -> str | None:
    """Return the reason not to take this column as weights or capacities, or None.

    The caller asks this only if the column's name does not settle the matter.
    """
    if name == "entries":
        return None
    if names.is_quantity(name) and not (_is_constant(fields) and is_no_edge(fields.text(0))):
        return None
    if names.is_date(name) or holds_dates(fields):
        return "looks like dates"
    if names.is_other_measure(name) or (name, what) == ("rank", "capacity"):
        return "is another kind of number"
    if (
        _holds_ids(fields, is_named=not _is_unnamed(name) and name != DRAWN_LABEL)
        and name != "rank"
    ):
        return "looks like ids"
    # A third number on each line is the usual way to write a network, even if they are all alike.
    is_bound = what == "capacity" and not _is_unnamed(name) and name != DRAWN_LABEL
    if _is_constant(fields) and (is_bound or is_no_edge(fields.text(0))):
        return "is the same on every edge"
    return None


def _is_unnamed(name: str) -> bool:
    return name == "entries" or name.startswith("column ")


def _is_constant(fields: Fields) -> bool:
    return len(fields) > 2 and all(len(part.distinct()[0]) == 1 for part in (fields[:9], fields))


def _holds_ids(fields: Fields, is_named: bool) -> bool:
    """Say whether a column looks like ids.

    Ids count up by one, or are long numbers that all differ but start alike. A few edges may well
    have the weights 1, 2, 3, so a short column needs more evidence.
    """
    numbers, valid = fields[:_SAMPLE].integers()
    if len(numbers) < 4 or not valid.all():
        return False
    if (np.diff(numbers) == 1).all():
        return is_named or len(numbers) > 9 or not 0 < numbers[0] < 100
    is_long = numbers.min() >= 10**6 and np.ptp(numbers) < numbers.min() // 100
    return bool(is_long and (numbers % 10).any() and len(set(numbers.tolist())) == len(numbers))


def _could_count(name: str) -> bool:
    is_other = names.is_identifier(name) or names.is_lower_bound(name) or names.is_reverse(name)
    return not is_other and names.normal(name) != "directed"


def reverse_column(records: Records, name: str) -> str | None:
    """Return the column with the values of `name` for the arcs from head to tail, if any."""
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
