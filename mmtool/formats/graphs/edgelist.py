"""Edge lists: `u v [number ...]` with blanks or a delimiter, as SNAP, KONECT and CSV have them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mmtool.formats.errors import FormatError, Note, counted
from mmtool.formats.export import Export
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text import headers, names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.ends import in_edge_names, layout
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.labels import refuse_list_of_nodes, refuse_misfits, without_missing_ends
from mmtool.formats.text.numbers import are_numbers, is_value
from mmtool.formats.text.quoting import BLANK, MISSING, quote
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text, is_comment

_DICT = re.compile(r"""[ \t,;]\{(?:['"].*)?\}\s*$""")
_ITEM = re.compile(r"""['"]([^'"]+)['"]: *(?:np\.\w+\(|Decimal\()?['"]?([^,})'"]*)""")
_MAX_COLUMNS = 200
_MAX_PROSE = 8
_EMPTY_CELL = "an edge needs two vertices, but a cell is empty, so an end is missing"


def read(text: Text, options: Options) -> Records:
    """Read the file as an edge list, without checking that its rows have the shape of one."""
    if has_dicts(text):
        return _read_with_dicts(text, options)
    return from_rows(headers.without_title(table_rows(text), text, options), text, options)


def has_dicts(text: Text) -> bool:
    """Say whether the lines end in attributes, as networkx writes them: `a b {'weight': 2}`."""
    return any(_DICT.search(line[:2000]) for line in text.sample(1))


def from_rows(rows: Rows, text: Text, options: Options) -> Records:
    """Read the rows of a list, below its title."""
    comments = headers.read_comments(text)
    counts: list[str] = []
    only_edges = comments.counts is not None or any(len(name) > 1 for name in comments.columns[:1])
    if options.header or not only_edges:
        counts, rows = headers.take_counts(rows, text, options)
    header: list[str] = []
    if len(rows) and len(comments.columns) == rows.widths[0] and options.header is None:
        header = [] if rows.row(0) == comments.columns else comments.columns
    if not counts and not header:
        header, rows = headers.take_names(rows, text, options)
    headers.check_promise(comments, len(rows))
    if not len(rows):
        if not (counts or header or comments.counts):
            raise FormatError("the file holds only comments")
        count = int(counts[0]) if counts else comments.vertex_count
        return Records(Numbered(count), np.zeros((0, 2), np.int64), directed=None)

    is_oblong = len(counts) == 3 and counts[0] != counts[1]
    two_sided = options.two_sided or comments.two_sided or is_oblong
    if header and options.ends is None and (ends := in_edge_names(header, rows)):
        text.note("took the ends from the edges' names (--ends A,B names two columns)")
        records = _ends(ends, two_sided)
        records.values = _other_columns(rows, header, (-1, -1))
        return records
    if options.format is None and options.ends is None and not names.named_ends(header):
        refuse_list_of_nodes(rows)
    header, places = layout(header, rows, options, text.note)
    _check_widths(rows, header, places, text.note)
    is_guess = not header and options.format is None and options.ends is None
    if header:
        rows = headers.without_repeated_header(rows, header, text)
    elif is_guess and rows.fields.delimiter == BLANK:
        _refuse_prose(rows, places)
    ends = rows.columns(*places)
    records = _ends(ends, two_sided)
    if options.format is None and not comments.columns and not names.end_columns(header):
        refuse_misfits(records, ends)
    records.values = _other_columns(rows, header, places)
    if not comments.columns or "" not in records.labels:  # we write the empty label as ""
        without_missing_ends(records, ends, text.note)
    records.directed = comments.directed
    records.source, records.sink = comments.terminals_among(records.labels)
    if counts and records.left is None:
        _apply_counts(records, counts)
    return records


def _check_widths(rows: Rows, header: list[str], places: tuple[int, int], note: Note) -> None:
    """Refuse rows with too few or too many fields. Allow a further number, with a note.

    Uneven rows usually mean a label with an unquoted delimiter, or another format.
    """
    widths, needed = rows.widths, max(places) + 1
    rows.refuse(
        widths < needed, "an edge needs two vertices, but this line is {}, with an end missing"
    )
    by_blanks = rows.fields.delimiter == BLANK
    advice = f"put a label with {'blanks' if by_blanks else 'a delimiter'} in quotes"
    if header:
        cause = f"{{}} has more fields than the header's {len(header)}; {advice}"
        extra = widths > len(header)
        if not (extra.all() and are_numbers(rows.column(len(header))).all()):
            rows.refuse(extra, cause)
        return
    narrowest = int(widths.min())
    longer = rows[widths > narrowest]
    if not len(longer):
        return
    cause = f"{{}} has more fields than other lines; {advice}, or name the format with --format"
    longer.refuse(longer.widths > max(needed + 2, narrowest + 1), cause)
    if by_blanks or narrowest == needed:
        longer.refuse(~are_numbers(longer.column(narrowest)), cause)
    note(
        f"{counted(len(longer), 'line')} with more fields than the others, first line "
        f"{longer.line(0)}; read each as one edge (--format adjlist: a vertex and its neighbours)"
    )


def _refuse_prose(rows: Rows, places: tuple[int, int]) -> None:
    """Refuse a line with two words or more after its ends, or with words where others have none."""
    rest = [k for k in range(min(int(rows.widths.max()), _MAX_PROSE)) if k > max(places)]
    wordy = np.zeros((len(rest), len(rows)), dtype=bool)
    for found, column in zip(wordy, map(rows.column, rest), strict=True):
        found[:] = (column.initials() >= ord("A")) & ~column.missing
        found[found] = column[found].passing(_is_word)
    cause = "{} is not an edge (--format edgelist takes the first two words of each line)"
    rows.refuse(wordy.sum(axis=0) > 1, cause)
    if len(rest) and wordy[0].any() and not wordy[0].all():
        ends = are_numbers(rows.column(places[0])) & are_numbers(rows.column(places[1]))
        if ends[~wordy[0]].all():
            rows.refuse(wordy[0] & ~ends, cause)


def _is_word(text: str) -> bool:
    return not (is_value(text) or text in MISSING or re.search(r"\d", text))


def _ends(ends: Fields, two_sided: bool) -> Records:
    ends.refuse(ends.missing, _EMPTY_CELL)
    if two_sided:
        (lefts, tails), (rights, heads) = ends[::2].distinct(), ends[1::2].distinct()
        return two_sides(lefts, rights, np.column_stack([tails, heads]))
    labels, codes = ends.distinct()
    if "" in labels and ends.delimiter != BLANK:
        ends.refuse(codes == labels.index(""), _EMPTY_CELL)
    return Records(labels, codes.reshape(-1, 2))


def _other_columns(rows: Rows, header: list[str], places: tuple[int, int]) -> dict[str, Fields]:
    columns: dict[str, Fields] = {}
    for place in range(min(max(int(rows.widths.max()), len(header)), _MAX_COLUMNS)):
        name = header[place] if place < len(header) else ""
        if place not in places and (name or place > max(places)):
            unusable = not name or name in columns
            columns[f"column {place + 1}" if unusable else name] = rows.column(place)
    return columns


def _apply_counts(records: Records, counts: list[str]) -> None:
    """Add the declared vertices that are in no edge, and take the terminals of `n m s t`."""
    if len(counts) == 4:
        records.source, records.sink = counts[2:]
    declared = Numbered(int(counts[0]), first=0 if "0" in records.labels else 1)
    is_edge_count = len(counts) == 1 and len(declared) == len(records.ends)
    if not is_edge_count and all(label in declared for label in records.labels):
        places = np.array([declared.index(label) for label in records.labels])
        records.labels, records.ends = declared, places[records.ends]


def _read_with_dicts(text: Text, options: Options) -> Records:
    plain, attributes, numbers = [""] * text.data.count(b"\n"), [], []
    for number, line in text.lines():
        if not is_comment(line):
            found = _DICT.search(line)
            if found is None:
                raise FormatError("expected attributes in braces, as on the first line", number)
            line = line[: found.start()]
            attributes.append(dict(_ITEM.findall(found[0])))
            numbers.append(number)
        plain[number - 1] = line
    text = replace(text, data="\n".join([*plain, ""]).encode())
    rows = table_rows(text)
    rows.refuse(rows.widths != 2, "expected two vertices before the attributes, not {}")
    if len(rows) != len(numbers):
        raise FormatError("a line has attributes but no vertices")
    records = from_rows(rows, text, replace(options, header=False))
    if len(records.ends) < len(rows):
        raise FormatError("an edge with attributes has a missing end; quote a vertex of that name")
    for name in list(dict.fromkeys(key for edge in attributes for key in edge))[:_MAX_COLUMNS]:
        records.values[name] = Fields.of([edge.get(name, "") for edge in attributes], numbers)
    records.weights_optional = True
    return records


def write(export: Export) -> Iterator[str]:
    """Write `u v [number]` lines under comments that name the columns."""
    export.mention_isolated()
    if export.left is not None:
        yield "% bip " + ("weighted" if export.values else "unweighted")
    if not len(export.ends):
        yield f"# Nodes: {len(export.labels)} Edges: 0"
    yield from export.terminal_comments("#")
    yield "# " + " ".join(export.column_names())
    yield from export.lines([quote(label) for label in export.labels])
