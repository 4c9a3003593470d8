"""Lists and tables as people type them: finding the delimiter, and dropping the comments."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import counted
from mmtool.formats.text import names
from mmtool.formats.text.decorations import undecorated
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.quoting import BLANK
from mmtool.formats.text.rows import Rows, split
from mmtool.formats.text.source import Text

DELIMITERS = ("\t", ";", ",", "|")

_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')
_DECIMAL_COMMA = re.compile(r"\s*[^\s,]+\s+[^\s,]+(\s+[-+]?\d[\d.]*(,\d+)?)+\s*")
_SEPARATOR_LINE = re.compile(rb'\A"?sep=([;,|\t])"?[;,|\t]*(?=\n)')


def table_rows(text: Text, delimiter: str | None = None, long_lines: bool = False) -> Rows:
    """Return the rows of a list or table, without comments and empty margins."""
    delimiter = delimiter or text.delimiter
    stated = _SEPARATOR_LINE.match(text.data)
    if stated:  # Excel's "sep=;"
        text, delimiter = replace(text, data=text.data[stated.end() :]), stated[1].decode()
    if delimiter is None:
        text = undecorated(text)
        delimiter = _sniff(text.sample())
    data = text.data
    if not long_lines:
        limits.check_lines(data)
    if delimiter == BLANK and not data.isascii() and b'"' not in data:
        data = data.replace("\xa0".encode(), b" ")
    rows = _without_comments(split(data, delimiter), text)
    _refuse_open_quotes(rows)
    while len(rows) and rows.column(0).missing.all():
        rows = Rows(rows.fields, rows.firsts + 1, rows.widths - 1)
    return rows


def _sniff(sample: list[str]) -> str:
    """Return the delimiter of these lines, or `BLANK` if runs of blanks divide them."""
    lines = [_QUOTED.sub("q", line[:10_000]) for line in sample if line.strip(" \t,;|")]
    lines = [re.sub(r"(\S+ +\S+) +#\s.*", r"\1", line) if " # " in line else line for line in lines]
    for delimiter in DELIMITERS:
        divided = [line for line in lines if delimiter in line.strip(" \t" + delimiter)]
        # A title above the table, or a faulty line in it, has no delimiter.
        headed = bool(divided) and names.end_columns(divided[0].split(delimiter)) is not None
        if headed or 2 * len(divided) > len(lines):
            if delimiter == "\t" and _tabs_only_align(lines):
                return BLANK
            if not _part_of_the_fields(delimiter, divided, lines):
                return delimiter
    return BLANK


def _tabs_only_align(lines: list[str]) -> bool:
    """Say whether tabs stand among other blanks, and not between cells."""
    tab_counts = {line.strip(" \t").count("\t") for line in lines}
    if len(tab_counts) > 1:
        widths = {len(line.split()) for line in lines}
        return len(widths) == 1 and not any("\t\t" in line for line in lines[:1] if line[0] == "\t")
    cells = [cell.strip() for line in lines for cell in line.split("\t")[:2]]
    return any(" " in cell for cell in cells) and all(map(is_number, " ".join(cells).split()))


def _part_of_the_fields(delimiter: str, divided: list[str], lines: list[str]) -> bool:
    """Say whether blanks divide the lines, and this character is in their numbers or labels."""
    if delimiter == "," and all(_DECIMAL_COMMA.fullmatch(line) for line in divided):
        return True
    rows = [line.split() for line in lines]
    loose = any(re.search(rf"\{delimiter}\s|\s\{delimiter}", line) for line in divided)
    if loose or len(set(map(len, rows))) > 1 or len(rows[0]) == 1:
        return False
    # Labels such as `0,1` show in that they occur at both ends, or are all made of numbers.
    tails, heads = ({row[end] for row in rows} for end in (0, 1))
    is_label = any(delimiter in label for label in tails & heads)
    are_tuples = all(re.fullmatch(rf"-?\d+(\{delimiter}-?\d+)+", label) for label in tails | heads)
    return is_label or are_tuples or 2 * len(divided) <= len(lines)


def _without_comments(rows: Rows, text: Text) -> Rows:
    comments = rows.starting_with("#%")
    for position in np.flatnonzero(rows.starting_with("/")).tolist():
        comments[position] = rows.fields.data.startswith(
            b"//", rows.fields.starts[rows.firsts[position]]
        )
    if comments.any() and not comments.all():
        _mention_rows_like_data(rows, comments, text)
    rows = rows[~comments]
    return _without_end_comments(rows) if rows.fields.delimiter == BLANK else rows


def _mention_rows_like_data(rows: Rows, comments: np.ndarray, text: Text) -> None:
    """Give a note on comments such as `#tag,alice`, which may be meant as edges."""
    first = int(np.argmin(comments))
    suspects = np.flatnonzero(comments & (rows.widths == rows.widths[first]))
    suspects = suspects[suspects > first]
    names = rows[suspects].column(0).texts()
    suspects = suspects[[bool(re.match(r"[#%]\w", name)) for name in names]]
    if len(suspects):
        text.note(
            f"skipped {counted(len(suspects), 'comment')} shaped like an edge, first on line "
            f"{rows.line(suspects[0])}; put a label that starts with # or % in quotes"
        )


def _without_end_comments(rows: Rows) -> Rows:
    """Cut each row at a field that starts with # or %, after the two ends of its edge."""
    initials = rows.fields.initials()
    marks = np.flatnonzero((initials == ord("#")) | (initials == ord("%")))
    if not len(rows) or not len(marks):
        return rows
    marks = marks[marks >= rows.firsts[0]]
    owners = np.searchsorted(rows.firsts, marks, side="right") - 1
    places = (marks - rows.firsts[owners]).astype(np.int32)
    lone = rows.fields.stops[marks] - rows.fields.starts[marks] == 1
    cutting = (places >= 2) | (lone & (places == 1))
    widths = rows.widths.copy()
    np.minimum.at(widths, owners[cutting], places[cutting])
    return replace(rows, widths=widths)


def _refuse_open_quotes(rows: Rows) -> None:
    if b'"' not in rows.fields.data:
        return
    cells = rows.cells()[0]
    lasts = np.frombuffer(cells.data, np.uint8)[cells.stops - 1]
    unclosed = (lasts != ord('"')) | (cells.stops - cells.starts == 1)
    suspects = cells[(cells.initials() == ord('"')) & unclosed & ~cells.missing]
    odd = np.array([text.count('"') % 2 for text in suspects.texts()], dtype=bool)
    suspects.refuse(odd, "the quote before {} is not closed")
