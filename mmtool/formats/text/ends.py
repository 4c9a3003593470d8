"""Finding the two columns of a list that hold the ends of its edges.

Names such as "source" and "target" settle it. Otherwise the cells must point to one pair of
columns. A second plausible pair is a *rival*, and a list that has one is refused. *Twins* are two
names such as "Gene A" and "Gene B".
"""

from __future__ import annotations

import itertools
import re

import numpy as np

from mmtool.formats.errors import FormatError, Note, ambiguity, excerpt, flag
from mmtool.formats.options import Options
from mmtool.formats.text import names
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import are_numbers, holds_dates, is_value
from mmtool.formats.text.quoting import ARROWS, MISSING, split_fields
from mmtool.formats.text.rows import Rows

Places = tuple[int, int]
_SAMPLE = 2000
_MAX_COMPARED = 8
_RELATIONS = {*ARROWS, "<-", "pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "to"}
_EDGE_NAME = re.compile(r"(.+?) \([^()]+\) (.+)")
_DECIMAL = re.compile(r"-?\d*\.\d*[1-9]0*([eE][-+]?\d+)?")
_TIME = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*")


class _Column:
    """The `cells` of one column in some rows, and the `size` different `values` among them.

    `is_worded` says that some value is not a number, and `is_time` that all values are dates.
    """

    def __init__(self, place: int, name: str, rows: Rows) -> None:
        self.place, self.name, self.cells = place, name, rows.column(place).texts()
        self.values = set(self.cells) - {""}
        self.size = len(self.values)
        self.has_repeats = self.size < len(self.cells)
        self.is_worded = not all(is_value(value) or value in MISSING for value in self.values)
        self.is_time = all(map(_TIME.fullmatch, self.values))

    def shares(self, other: _Column) -> bool:
        """Say whether a value occurs in both columns, as a vertex of one graph does."""
        return not self.values.isdisjoint(other.values)

    def overlap(self, other: _Column) -> float:
        """Return the share of all their values that both columns have.

        Return 0 if some row has the same value in both, as that row would be a loop.
        """
        if any(map(str.__eq__, self.cells, other.cells)):
            return 0
        return len(self.values & other.values) / len(self.values | other.values)

    def determines(self, other: _Column) -> bool:
        """Say whether the other column only describes this one, as a name describes an id."""
        pairs = set(zip(self.cells, other.cells, strict=True))
        return self.has_repeats and len(pairs) == len(set(self.cells))


def layout(header: list[str], rows: Rows, options: Options, note: Note) -> tuple[list[str], Places]:
    """Return the header, aligned with the rows, and the columns of the two ends."""
    if (
        header
        and (rows.widths == len(header) + 1).all()
        and _counts_up(rows[:100].column(0).texts())
    ):
        header = ["", *header]  # R leaves out the name of its row numbers.
    if options.ends is not None:
        return header, _stated(options.ends, header, int(rows.widths.max()))
    key = names.node_key(header) if options.format is None else None
    if key is not None and not rows.column(key).has_repeats():
        cause = f"{excerpt(', '.join(header))} heads a table of nodes, and not of edges"
        raise FormatError(f"{cause} (--ends A,B names the two ends of each edge)")
    if named := names.end_columns(header):
        if options.format is None and (rival := _rival_of_named(named, header, rows)):
            raise _ambiguous([named, rival], header, rows)
        return header, named
    others = _candidates(header, rows) if header else list(range(int(rows.widths[0])))
    if len(others) < 2:
        if len(header) == 2 and (names.find(header, names.CAPACITY + names.WEIGHT)):
            raise FormatError(f"the columns {' and '.join(header)} are not the two ends of an edge")
        return header, (0, 1)
    places, *rivals = _readings(others, header, rows, options)
    if rivals:
        raise _ambiguous([places, *rivals], header, rows)
    if options.format is None:
        _refuse_measurements(places, rows)
    has_more_words = any(not are_numbers(rows[:100].column(k)).all() for k in others[2:3])
    if header and (places != (0, 1) or has_more_words):
        ends = " and ".join(excerpt(header[place]) for place in places)
        note(f"took {ends} as the ends (--ends A,B names others)")
    elif places != (0, 1) and rows.row(0)[1] not in ARROWS:
        note(f"took columns {places[0] + 1} and {places[1] + 1} as the ends (--ends A,B)")
    return header, places


def _refuse_measurements(places: Places, rows: Rows) -> None:
    """Refuse ends that are decimals and hardly ever repeat, as those are no vertices."""
    for place in places if len(rows) > 3 else ():
        if "." not in "".join(rows[:3].column(place).texts()):
            continue
        own, other = (_Column(k, "", rows[:_SAMPLE]) for k in (place, sum(places) - place))
        decimals = sum(bool(_DECIMAL.fullmatch(value)) for value in own.values)
        if 5 * decimals > 4 * len(own.cells) and 5 * len(own.values & other.values) < own.size:
            cause = f"column {place + 1} of {rows.shown(0)} looks like measurements, not vertices"
            raise FormatError(f"{cause} (--ends A,B names the two ends)", rows.line(0))


def _rival_of_named(named: Places, header: list[str], rows: Rows) -> Places | None:
    """Return another plausible pair of ends than the one that the header names, if any.

    A last column "source" may credit the data, and late columns "from" and "to" may be times.
    """
    if max(named) < 2 or len(rows) < 2:
        return None
    others = [place for place in _candidates(header, rows) if place < min(named)]
    tail, head = (_Column(place, header[place], rows[:_SAMPLE]) for place in named)
    if others and head.place < tail.place and names.normal(tail.name) == "source":
        return None if tail.shares(head) or not tail.is_worded else (others[-1], head.place)
    if len(others) < 2:
        return None
    first, second = (_Column(place, header[place], rows[:_SAMPLE]) for place in others[:2])
    are_times = holds_dates(rows.column(tail.place)) and holds_dates(rows.column(head.place))
    is_period = names.normal(tail.name) == "start" and not tail.is_worded and first.shares(second)
    return (first.place, second.place) if are_times or is_period else None


def _ambiguous(pairs: list[Places], header: list[str], rows: Rows) -> FormatError:
    readings = dict(_spelt(pair, header, rows) for pair in pairs)
    return ambiguity("it is not clear which columns are the ends", readings, rows.line(0))


def _spelt(pair: Places, header: list[str], rows: Rows) -> tuple[str, str]:
    """Return the flag that chooses a reading, and its first edge."""
    are_plain = header and all(re.fullmatch(r"[^\W\d][\w .-]*", header[k]) for k in pair)
    stated = ",".join(header[k] if are_plain else str(k + 1) for k in pair)
    tail, head = map(excerpt, rows[:1].columns(*pair).texts())
    return flag("--ends", stated), f"edges such as {tail} to {head}"


def _stated(ends: str, header: list[str], width: int) -> Places:
    known = {str(place + 1): place for place in range(width)}
    known |= {name.casefold(): place for place, name in reversed(list(enumerate(header)))}
    wanted = split_fields(ends, ",")
    for name in wanted:
        if name.casefold() not in known:
            held = ", ".join(header) or f"1 to {width}"
            raise FormatError(f"--ends names {excerpt(name)}, but the columns are: {held}")
    places = [header.index(name) if name in header else known[name.casefold()] for name in wanted]
    if len(set(places)) != 2 or len(places) != 2:
        raise FormatError(f"--ends A,B takes two different columns, not {excerpt(ends)}")
    return places[0], places[1]


def _counts_up(texts: list[str], first: int = 1) -> bool:
    return texts == [str(number) for number in range(first, first + len(texts))]


def _candidates(header: list[str], rows: Rows) -> list[int]:
    """Return the columns that could be ends: all but those whose names say otherwise."""
    numbers = {names.find(header, names.CAPACITY), names.find(header, names.WEIGHT)}
    others = [place for place, name in enumerate(header) if name and name not in numbers]
    starts_with_id = len(others) > 2 and names.is_identifier(header[others[0]])
    is_twin = starts_with_id and any(others[0] in pair for pair in names.twins(header))
    if starts_with_id and not is_twin and not rows.column(others[0]).has_repeats():
        others = others[1:]
    kept = [k for k in others if not (names.is_relation(header[k]) or names.is_date(header[k]))]
    if len(kept) < 2:
        return others
    if names.is_relation(header[others[0]]):  # With many values, a first "type" may be an end.
        first, second = (_Column(k, "", rows[:_SAMPLE]) for k in (others[0], kept[0]))
        return [first.place] * (2 * first.size > second.size) + kept
    return kept


def _readings(places: list[int], header: list[str], rows: Rows, options: Options) -> list[Places]:
    """Return the pairs among these columns that could be the ends."""
    if len(places) < 3:
        return [(places[0], places[1])]
    # A sorted file shows only a few of its tails at the top, so some rows come from further down.
    spread = np.arange(_SAMPLE, len(rows), len(rows) // _SAMPLE + 1)
    sample = rows[np.append(np.arange(min(len(rows), _SAMPLE)), spread)]
    sample = sample[sample.widths > places[2]]

    def column(place: int) -> _Column:
        return _Column(place, header[place] if header else "", sample)

    first, second = column(places[0]), column(places[1])
    twins = [pair for pair in names.twins(header) if set(pair) <= set(places)]
    if any(first.place in pair for pair in twins):
        return [_best_twins([(column(one), column(other)) for one, other in twins[:_MAX_COMPARED]])]
    if second.values <= set(ARROWS):  # This also skips a column that is empty.
        return [(first.place, places[2])]
    if options.format is not None or len(sample) < 2:
        return [(first.place, second.place)]
    needs_third = options.weighted or options.wanted == "flow"
    if (
        needs_third
        and len(places) == 3
        and not (header or second.is_worded or column(places[2]).is_worded)
    ):
        return [(first.place, second.place)]  # Nobody puts the weight before the ends.
    if first.shares(second):
        is_index = _counts_up(first.cells[:100]) or _counts_up(first.cells[:100], 0)
        has_rival = (
            is_index
            and not options.two_sided
            and second.has_repeats
            and _are_one_set(second, column(places[2]))
        )
        return [(first.place, second.place), *[(second.place, places[2])] * has_rival]
    pairs = _unshared(first, second, list(map(column, places[2:_MAX_COMPARED])), twins)
    return list(dict.fromkeys((one.place, other.place) for one, other in pairs))


def _best_twins(twins: list[tuple[_Column, _Column]]) -> Places:
    """Return the first pair of twin columns that tells the most vertices apart.

    A file may have several such pairs, such as an id, a name and a type for each end.
    """

    def variety(pair: tuple[_Column, _Column]) -> int:
        values = pair[0].values | pair[1].values
        is_measure = not pair[0].is_worded and not all(map(str.isdecimal, values))
        is_number = not pair[0].is_worded and not names.is_identifier(pair[0].name)
        return (
            0 if is_measure or pair[0].is_time or (is_number and pair != twins[0]) else len(values)
        )

    tail, head = max(twins, key=variety)
    return tail.place, head.place


def _are_one_set(one: _Column, other: _Column) -> bool:
    """Say whether two columns name the same set of vertices.

    Columns of numbers share a few values by chance, so they must share most of several values.
    """
    return one.overlap(other) >= 0.6 and len(one.values | other.values) >= 5


def _unshared(
    first: _Column, second: _Column, later: list[_Column], twins: list[Places]
) -> list[tuple[_Column, _Column]]:
    """Return the plausible pairs of ends if the first two columns have no value in common.

    Those two may well be the sides of a two-sided graph. A pair that clearly holds one set of
    vertices replaces them. They get a rival if one of them does not look like an end.
    """
    third = later[0]
    are_words = second.is_worded and third.is_worded
    starts_late = first.is_time or twins[:1] == [(second.place, third.place)]
    if starts_late and (second.shares(third) or are_words):
        return [(second, third)]
    is_between_numbers = second.is_worded and not (first.is_worded or third.is_worded)
    if second.values <= _RELATIONS or (
        is_between_numbers and second.size == 1 and first.shares(third)
    ):
        return [(first, third)]
    worded = [column for column in (first, second, *later) if column.is_worded]
    linked = [(one, other) for one, other in itertools.combinations(worded, 2) if one.shares(other)]
    if early := [pair for pair in linked if pair[0].place <= second.place]:
        return early[:1]
    rivals = [pair for pair in linked if pair[0].size >= max(first.size, second.size)][:1]
    if is_between_numbers and first.overlap(third) >= 0.3:
        rivals.append((first, third))
    if not (second.is_worded or third.is_worded) and _are_one_set(second, third):
        rivals.append((second, third))
    labels = [
        column
        for column in later
        if column.is_worded and column.size > 1 and not column.is_time
        if not names.is_remark(column.name)
    ]
    return [(first, second), *rivals, *(_with_third(first, second, labels[0]) if labels else ())]


def _with_third(first: _Column, second: _Column, third: _Column) -> list[tuple[_Column, _Column]]:
    """Return the pairs in which a third column of labels could take the place of one end."""
    if first.determines(second) and second.determines(first):  # Both name the same thing.
        return [(first, third)]
    if second.is_worded and 2 * second.size <= third.size:  # The middle could be a relation.
        return [(first, third)]
    # A site or a class has far fewer values than either end. Somewhat fewer are enough if the third
    # column looks like a side of a graph, with several values that come again.
    is_side = 3 < third.size <= 0.8 * len(third.cells)
    is_small = first.size * (1 if is_side else 2) <= min(second.size, third.size)
    is_group = (is_small and len(first.cells) > 4) or names.is_grouping(first.name)
    is_description = second.determines(third) and len(second.cells) - second.size > 2
    if is_description and not names.is_grouping(first.name):
        return []
    # A column that numbers the rows is followed by two that repeat, and are no mere categories.
    is_key = not first.has_repeats and second.has_repeats and third.has_repeats
    is_key = is_key and second.is_worded and third.size > 3 and 2 * third.size >= second.size
    return [(second, third)] * (is_group or is_key)


def in_edge_names(header: list[str], rows: Rows) -> Fields | None:
    """Return the ends in Cytoscape's column of names such as `a (pp) b`, if it has no others."""
    name = names.find(header, ("sharedname", "name"))
    if name is None or names.named_ends(header):
        return None
    column = rows.column(header.index(name))
    if not _EDGE_NAME.fullmatch(column.text(0)):
        return None
    relation = names.find(header, ("sharedinteraction", "interaction"))
    kinds = rows.column(header.index(relation)).texts() if relation else [""] * len(rows)
    ends: list[str] = []
    for text, kind in zip(column.texts(), kinds, strict=True):
        parts = text.split(f" ({kind}) ") if kind else re.split(r" \([^()]+\) ", text)
        ends += parts if len(parts) == 2 else ["", ""]
    column.refuse(np.array([not end for end in ends[::2]]), "expected 'a (relation) b', not {}")
    return Fields.of(ends, np.repeat(column.all_lines(), 2).tolist())
