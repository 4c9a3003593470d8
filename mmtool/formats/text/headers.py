"""Reading what stands above the edges of a list: comments, a title, counts and column names."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, field

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, ambiguity, counted
from mmtool.formats.options import Named, Options, as_named
from mmtool.formats.text import names
from mmtool.formats.text.numbers import are_numbers, is_number, is_value
from mmtool.formats.text.quoting import BLANK, split_fields, unquote
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

MAX_TITLE_ROWS = 8
_SAMPLE = 1000
_VALUE_NAMES = names.CAPACITY + names.WEIGHT
_PLAIN_HEADERS = (["source", "target"], ["from", "to"], ["subject", "object"])
_HEADER_OR_EDGE = {"--header": "it names the columns", "--no-header": "it is an edge"}
# Fewer rows than this have their spelling in common too easily.
_FEW_ROWS = 4
_TRAITS: tuple[Callable[[str], bool], ...] = (
    lambda cell: any(map(str.isdigit, cell)),
    lambda cell: cell[:1].isupper(),
    lambda cell: cell.isupper(),
    lambda cell: " " in cell,
    lambda cell: len(cell) == 1,
)


@dataclass
class Comments:
    """What the opening comments state, in the conventions of SNAP, KONECT and our own files."""

    two_sided: bool = False
    directed: bool | None = None
    counts: tuple[int, int] | None = None  # the line, and the number of edges that it promises
    vertex_count: int = 0
    terminals: dict[str, list[str]] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)

    def terminals_among(self, labels: Container[str]) -> tuple[Named, Named]:
        """Return the sources and the sinks.

        A first "Source:" that names no vertex credits the data, and is dropped if another follows.
        """
        sources = self.terminals.get("source", [])
        if len(sources) > 1 and sources[0] not in labels:
            sources = sources[1:]
        return as_named(sources), as_named(self.terminals.get("sink"))

    def announce_list(self) -> bool:
        """Say whether the comments leave no doubt that edges follow, one on each line."""
        return bool(self.columns or self.counts or self.two_sided) or self.directed is not None


def read_comments(text: Text) -> Comments:
    """Collect the statements in the comments at the top of a file."""
    found, konect = Comments(), False
    for line, comment in text.opening_comments():
        if kind := re.fullmatch(r"(bip|sym|asym)(\s+[\w-]+){0,2}", comment):
            konect, found.two_sided = True, kind[1] == "bip"
            found.directed = {"sym": False, "asym": True}.get(kind[1])
        elif konect and (counts := re.fullmatch(r"(\d+)\s+\d+\s+\d+", comment)):
            found.counts = line, limits.declared(counts[1], "edges", line)
        elif counts := re.fullmatch(r"Nodes:\s*(\d+)\s+Edges:\s*(\d+)", comment):
            found.vertex_count = limits.declared_vertices(counts[1], line)
            found.counts = line, limits.declared(counts[2], "edges", line)
        elif terminal := re.fullmatch(r"(source|sink)\s*[:=]\s*(.+)", comment, re.IGNORECASE):
            found.terminals.setdefault(terminal[1].lower(), []).append(unquote(terminal[2], BLANK))
        elif names.end_columns(words := re.split(r"[\s,;]+", comment[:500])) == (0, 1):
            found.columns = words
    if len(found.terminals) < 2:  # a lone "Source:" credits the data
        found.terminals = {}
    return found


def without_title(rows: Rows, text: Text, options: Options) -> Rows:
    """Drop the lines of prose above a table."""
    return below_title(rows, 0 if options.header is False else _title_length(rows), text)


def below_title(rows: Rows, count: int, text: Text) -> Rows:
    """Drop a title of so many rows."""
    if count:
        text.note(f"skipped {counted(count, 'title line')}: {rows.shown(0)}")
    return rows[count:]


def _title_length(rows: Rows) -> int:
    top = [rows.row(place) for place in range(min(len(rows), MAX_TITLE_ROWS))]
    for place, row in enumerate(top):
        ends = names.end_columns(row) or (_likely_ends(rows, place) if place else None)
        if ends and _fits_as_names(rows[place:]) and _is_title(rows, place, ends):
            return place
        if len(row) > 1 and all(map(is_number, row[:2])):
            break
    prose = 0
    while prose < len(top) - 2 and _is_prose(top[prose], rows[prose + 1 :]):
        prose += 1
    return prose


def _likely_ends(rows: Rows, place: int) -> tuple[int, int] | None:
    """Return the ends in a header of three or more unusual names below a title, or None.

    The row counts as a header if `names.are_roles` or `names.twins` says so. It also counts if the
    row above has empty cells, and a column of numbers stands below.
    """
    row = rows.row(place)
    if len(row) < 3 or not all(row) or any(map(is_value, row)):
        return None
    has_gaps = "" in rows.row(place - 1)[1:] and len(rows) > place + 2
    if names.are_roles(row) or (has_gaps and _has_number_column(rows[place + 1 : _SAMPLE])):
        return 0, 1
    return next((pair for pair in names.twins(row) if not re.search(r"\d", row[pair[0]])), None)


def _is_title(rows: Rows, count: int, ends: tuple[int, int]) -> bool:
    """Say whether the rows above a likely header are a title, and not edges like it."""
    header, body = rows.row(count), rows[count + 1 :]
    if not (rows.widths[:count] == len(header)).any():
        return True
    has_gaps = not all(rows.row(0)[:2])
    sure = has_gaps or _is_plain(header, ends) or _has_number_column(body[:_SAMPLE])
    return (
        count == 1 and sure and not _recurs(rows, body) and not any(map(is_number, rows.row(0)[2:]))
    )


def _is_plain(header: list[str], ends: tuple[int, int]) -> bool:
    return [names.normal(header[end]) for end in ends] in _PLAIN_HEADERS


def _is_prose(row: list[str], below: Rows) -> bool:
    """Say whether a line with words in it is too narrow or wide for the table of numbers below."""
    sample = below[:_SAMPLE]
    usual = int(sample.widths[len(sample) // 2])
    if is_number(row[0]) or not any(character.isalpha() for character in "".join(row)):
        return False
    body = sample[min(MAX_TITLE_ROWS, len(sample) // 2) :]
    if sample.fields.delimiter != BLANK:
        return len(row) == 1 and usual > 1 and (" " in row[0] or _has_number_column(body))
    if len(row) == usual or (len(row) > 1 and all(map(is_number, row[1:]))):
        return False
    is_table_header = len(row) == usual - 1 > 1 and not is_number(sample.row(0)[0])
    return usual > 1 and not is_table_header and bool(are_numbers(body.columns(0, 1)).all())


def take_names(rows: Rows, text: Text, options: Options) -> tuple[list[str], Rows]:
    """Split off the row of column names, if there is one."""
    if options.header is False or not len(rows):
        return [], rows
    row, line = rows.row(0), rows.line(0)
    wanted = [end for end in split_fields(options.ends or "", ",") if not end.isdigit()]
    is_cytoscape = bool(names.find(row, ("suid", "sharedname", "sharedinteraction")))
    if options.header or wanted or is_cytoscape or _is_pandas_header(row):
        return row, rows[1:]
    if not _fits_as_names(rows):
        if _is_pandas_header(["", *row]) and _could_be_names(rows):
            text.note(f"took line {line}, {rows.shown(0)}, as an edge (--header: column names)")
        return [], rows
    ends, numbers_below = names.end_columns(row), _has_number_column(rows[1:_SAMPLE])
    if ends and (numbers_below or _is_plain(row, ends)):
        return row, rows[1:]
    if len(rows) == 1 and len(row) > 2 and not ends and _could_be_only_names(rows, options):
        raise ambiguity(f"{rows.shown(0)} is the only line", _HEADER_OR_EDGE, line)
    if len(rows) == 1 or _differ_only_in_digits(row[0], rows.row(1)[0]):
        return (row, rows[1:]) if ends and names.find(row, _VALUE_NAMES) else ([], rows)
    taken, recurs = f"took line {line}, {rows.shown(0)}, as", _recurs(rows, rows[1:])
    is_likely = ends or numbers_below or names.are_roles(row)
    if (numbers_below and len(row) > 2) or (not recurs and (is_likely or _stands_out(rows))):
        text.note(f"{taken} column names (--no-header makes it an edge)")
        return row, rows[1:]
    if not recurs and options.format is None and _is_only_lone_edge(rows):
        raise ambiguity(f"the names in {rows.shown(0)} occur nowhere else", _HEADER_OR_EDGE, line)
    if not recurs:
        text.note(f"{taken} an edge (--header: column names)")
    return [], rows


def _could_be_only_names(rows: Rows, options: Options) -> bool:
    """Say whether a file's only line could be the header of a spreadsheet without data."""
    are_cells = rows.fields.delimiter != BLANK and options.format is None
    return are_cells and all(len(name) > 2 for name in rows.row(0))


def _stands_out(rows: Rows) -> bool:
    """Say whether the first row looks like a header, because it is unlike the rows below.

    It does if it has twin names, a later column does not repeat its first cell although it has few
    kinds of values, or two cells are spelt unlike all those below them.
    """
    row, body = rows.row(0), rows[1:_SAMPLE]
    if _has_namesakes(row, body):
        return False
    if names.twins(row) and not names.twins(body.row(0)):
        return True
    for place, name in list(enumerate(row))[2:6]:  # A column of a few kinds lacks its own name.
        kinds = body.column(place).distinct()[0]
        are_few = len(body) > 2 * _FEW_ROWS and 3 * len(kinds) <= len(body)
        if name not in kinds and (are_few or names.is_relation(name) or names.is_remark(name)):
            return True
    differs = (
        any(all(trait(cell) != trait(name) for cell in cells) for trait in _TRAITS)
        for name, cells in zip(row[:6], (body.column(k).texts() for k in range(6)), strict=False)
    )
    return len(body) >= _FEW_ROWS and sum(differs) > 1


def _has_namesakes(row: list[str], body: Rows) -> bool:
    """Say whether an end such as `user1` has others like `user7` below it."""
    cells = body[:_SAMPLE].columns(0, 1).distinct()[0]
    return any(_differ_only_in_digits(name, cell) for name in row[:2] for cell in cells)


def _is_only_lone_edge(rows: Rows) -> bool:
    """Say whether a spreadsheet starts with words that would be an edge apart from all others.

    That is no surprise if more than one edge in fifty is like that.
    """
    row, body = rows.row(0), rows[1:]
    are_words = all(len(name) > 2 and not re.search(r"\d", name) for name in row[:2])
    is_like_others = any(name in body[:_SAMPLE].column(2).texts() for name in row[2:3])
    if len(body) < _FEW_ROWS or not are_words or is_like_others or rows.fields.delimiter == BLANK:
        return False
    codes = body.columns(0, 1).distinct()[1]
    is_leaf = (np.bincount(codes)[codes] == 1).reshape(-1, 2)
    return bool(is_leaf.all(axis=1).mean() < 0.02)


def without_repeated_header(rows: Rows, header: list[str], text: Text) -> Rows:
    """Drop the copies of the header, as in files that were joined end to end."""
    if len(header[0]) < 2 or text.data.count(header[0].encode()) < 2:
        return rows
    firsts, codes = rows.column(0).distinct()
    keep = codes != (firsts.index(header[0]) if header[0] in firsts else -1)
    for place in np.flatnonzero(~keep).tolist():
        keep[place] = rows.row(place) != header
    if keep.all() or not keep.any():
        return rows
    text.note(f"skipped the header again on line {rows.line(int(np.argmin(keep)))}")
    return rows[keep]


def _is_pandas_header(row: list[str]) -> bool:
    """Say whether this is pandas' header for unnamed columns: an empty cell, then 0, 1, ..."""
    return row in (["", "0", "1"], ["", "0", "1", "2"])


def _could_be_names(rows: Rows) -> bool:
    """Say whether a first row `0,1` could be a header: no edge below it has the vertex 0.

    Rows that are divided by blanks never have such a header.
    """
    if len(rows) < 2 or rows.fields.delimiter == BLANK:
        return False
    ends = rows[1:].columns(0, 1)
    return not ((ends.initials() == ord("0")) & (ends.stops - ends.starts == 1)).any()


def _differ_only_in_digits(first: str, second: str) -> bool:
    return first not in ("", second) and re.sub(r"\d", "", first) == re.sub(r"\d", "", second)


def _fits_as_names(rows: Rows) -> bool:
    """Say whether the first row could be a header: it is wide enough, and has no number."""
    row = rows.row(0)
    wide_enough = len(rows) == 1 or len(row) >= rows.widths[1:_SAMPLE].min() - 1
    has_number = any(map(is_number, row[:2])) or any(map(is_value, row[2:]))
    return len(row) > 1 and wide_enough and not has_number


def _has_number_column(rows: Rows) -> bool:
    width = min(int(rows.widths.max(initial=0)), 20)
    return any(are_numbers(rows.column(place)).all() for place in range(width))


def _recurs(rows: Rows, others: Rows) -> bool:
    """Say whether one of the first two fields of `rows` is also an end in `others`."""
    ends = others.columns(0, 1)
    wanted = rows[:1].columns(0, 1)
    for part in (ends[:_SAMPLE], ends[_SAMPLE:]):
        alike = (part.initials()[:, None] == wanted.initials()).any(axis=1)
        if set(wanted.texts()) & set(part[alike].distinct()[0]):
            return True
    return False


def take_counts(rows: Rows, text: Text, options: Options) -> tuple[list[str], Rows]:
    """Split off a first line `n`, `n m`, `rows columns m` or `n m s t`, if there is one."""
    if options.header is False or not len(rows):
        return [], rows
    row, line, body = rows.row(0), rows.line(0), rows[1:]
    if has_counts_on_two_lines(rows):
        row, body = row + body.row(0), body[1:]
    if len(row) > 4 or not _are_counts(row):
        return [], rows
    if len(row) == 3:
        if _is_size_of_matrix(row, body, bool(options.header)):
            return _take_size(rows, text, options)
        if int(row[1]) != len(body) or len(body) < 3 or not _holds(int(row[0]), body):
            return [], rows
        row = row[:2]  # `n m` and a parameter of some other problem
    elif len(row) == 2 and _ends_with_zeros(body, *map(int, row)):
        text.note(f"took line {body.line(len(body) - 1)}, of zeros, as the end of the list")
        body = body[:-1]
    if options.header and _is_pandas_header(["", *row]):
        return [], rows
    n, m = int(row[0]), int(row[1]) if len(row) > 1 else len(body)
    if len(row) == 4 and not (len(body) and set(np.unique(body.widths).tolist()) in ({2}, {3})):
        return [], rows
    stands_out = rows.widths[0] != 2 or (len(body) > 1 and bool((body.widths > 2).all()))
    agrees = len(body) in (m, 2 * m) and (len(body) > 0 or n > 1)
    if not (options.header or agrees or m > len(body)) and not stands_out:
        return [], rows
    holds = _holds(n, body) or (len(row) == 1 and n == len(body))
    if options.header or (holds and (agrees or stands_out)):
        if n > limits.MAX_VERTICES:
            cause = f"declares {n} vertices; the limit is {limits.MAX_VERTICES:,}"
            raise FormatError(f"{cause} (--no-header: this line is an edge)", line)
        limits.check_count(m, len(body), "edges", line, text.note)
        if not options.header:
            text.note(
                f"took line {line}, {rows.shown(0)}, as counts (--no-header makes it an edge)"
            )
        return row, body
    if holds and len(body) and not stands_out:
        text.note(
            f"took line {line}, {rows.shown(0)}, as an edge; if it counts the vertices and edges "
            "(--header), the file is cut short"
        )
    return [], rows


def _ends_with_zeros(body: Rows, n: int, m: int) -> bool:
    return len(body) == m + 1 > 1 and set(body.row(m)) == {"0"} and _holds(n, body)


def has_counts_on_two_lines(rows: Rows) -> bool:
    """Say whether `n` and `m` each have a line above the edges, as in Sedgewick's files."""
    if len(rows) < 3 or (rows.widths[:2] != 1).any() or (rows.widths[2:] != rows.widths[2]).any():
        return False
    (n,), (m,), body = rows.row(0), rows.row(1), rows[2:]
    return (
        _are_counts([n, m]) and body.widths[0] > 1 and int(m) >= len(body) and _holds(int(n), body)
    )


def _are_counts(row: list[str]) -> bool:
    return all(re.fullmatch("[0-9]{1,30}", word) for word in row)


def _take_size(rows: Rows, text: Text, options: Options) -> tuple[list[str], Rows]:
    row, body = rows.row(0), rows[1:]
    sides = "two sides" if options.two_sided or row[0] != row[1] else "one graph"
    text.note(
        f"took line {rows.line(0)}, {rows.shown(0)}, as the rows, columns and entries of a matrix, "
        f"for {sides} (--no-header makes it an edge)"
    )
    return row, body


def _is_size_of_matrix(row: list[str], body: Rows, stated: bool) -> bool:
    height, width, entries = map(int, row)
    if entries != len(body) or not entries or max(height, width) > limits.MAX_VERTICES:
        return False
    tails, are_whole = body.column(0).integers()
    fits = are_whole.all() and tails.max() <= height and _holds(height + width, body)
    return bool(fits and (stated or height == width > 2 or (body.widths == 2).all()))


def _holds(vertex_count: int, body: Rows) -> bool:
    """Say whether the edges could be those of a graph with this many vertices."""
    ends = body.columns(0, 1)
    numbers, valid = ends.integers()
    if valid.all():
        return bool(numbers.min(initial=0) >= 0 and numbers.max(initial=0) <= vertex_count)
    return len(ends.distinct()[0]) <= vertex_count


def check_promise(comments: Comments, found: int) -> None:
    """Refuse a list with fewer edges than its comment states. Some count both directions."""
    if comments.counts is not None:
        line, promised = comments.counts
        if found < promised != 2 * found:
            raise FormatError(
                f"declares {promised} edges, but the file has {found}; is it cut short? "
                "If that is meant, remove this line",
                line,
            )
