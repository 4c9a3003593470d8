"""Cutting a file into rows of fields, with array operations."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.quoting import BLANK, quoted_pattern

_NEWLINE = ord("\n")


@dataclass(frozen=True, eq=False)
class Rows:
    """Row `i` is the `widths[i]` fields from `fields[firsts[i]]` on. Blank lines are left out."""

    fields: Fields
    firsts: np.ndarray
    widths: np.ndarray

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, which: np.ndarray | slice) -> Rows:
        return Rows(self.fields, self.firsts[which], self.widths[which])

    def row(self, position: int) -> list[str]:
        """Return the texts of one row."""
        first = int(self.firsts[position])
        return self.fields[first : first + int(self.widths[position])].texts()

    def line(self, position: int) -> int:
        """Return the line on which a row starts."""
        return self.fields.line(int(self.firsts[position])) or 0

    def column(self, position: int) -> Fields:
        """Return one field of every row, empty where the row is too short."""
        return self.columns(position)

    def columns(self, *positions: int) -> Fields:
        """Return these fields of the first row, then those of the second, and so on."""
        wanted, widths = np.array(positions, np.int32), self.widths[:, None]
        picked = self.fields[(self.firsts[:, None] + np.minimum(wanted, widths - 1)).ravel()]
        absent = (wanted >= widths).ravel()
        picked.stops[absent] = picked.starts[absent]
        return picked

    def cells(self) -> tuple[Fields, np.ndarray, np.ndarray]:
        """Return every field, with its row and its column."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.widths)
        before = np.cumsum(self.widths, dtype=np.int32) - self.widths
        columns = np.arange(len(rows), dtype=np.int32) - before[rows]
        return self.fields[self.firsts[rows] + columns], rows, columns

    def starting_with(self, characters: str) -> np.ndarray:
        """Say which rows start with one of these characters."""
        return np.isin(self.fields[self.firsts].initials(), list(characters.encode()))

    def refuse(self, faulty: np.ndarray, cause: str) -> None:
        """Raise for the first faulty row, if there is one; `{}` in `cause` shows it."""
        if faulty.any():
            position = int(np.argmax(faulty))
            raise FormatError(cause.replace("{}", self.shown(position)), self.line(position))

    def shown(self, position: int) -> str:
        """Quote a row for a message."""
        first = self.firsts[position]
        start, stop = (
            self.fields.starts[first],
            self.fields.stops[first + self.widths[position] - 1],
        )
        return excerpt(self.fields.data[start:stop].decode())


def words(data: bytes, comments: str = "") -> Rows:
    """Split lines at blanks, with no quoting, dropping those that start with a comment mark."""
    rows = _split_at_blanks(data, None)
    return rows[~rows.starting_with(comments)] if comments else rows


def split(data: bytes, delimiter: str) -> Rows:
    """Split lines at a delimiter, or at runs of blanks for `BLANK`, minding quotes."""
    quoted = _quoted_bytes(data, delimiter)
    if delimiter == BLANK:
        rows = _split_at_blanks(data, quoted)
    else:
        rows = _split_at_delimiter(data, delimiter, quoted)
    return replace(rows, fields=replace(rows.fields, delimiter=delimiter))


def _runs(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where the runs of True start and stop."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return changes[::2].astype(np.int32), changes[1::2].astype(np.int32)


def _split_at_blanks(data: bytes, quoted: np.ndarray | None) -> Rows:
    buffer = np.frombuffer(data, np.uint8)
    inside = (buffer != ord(" ")) & (buffer - np.uint8(ord("\t")) > 3)
    starts, stops = _runs(inside if quoted is None else inside | quoted)
    ends = np.searchsorted(starts, np.flatnonzero(buffer == _NEWLINE).astype(np.int32))
    widths = np.diff(ends, prepend=0)
    rows = Rows(
        Fields(data, starts, stops), (ends - widths).astype(np.int32), widths.astype(np.int32)
    )
    return rows[widths > 0]


def _split_at_delimiter(data: bytes, delimiter: str, quoted: np.ndarray | None) -> Rows:
    buffer = np.frombuffer(data, np.uint8)
    cuts = (buffer == ord(delimiter)) | (buffer == _NEWLINE)
    stops = np.flatnonzero(cuts if quoted is None else cuts & ~quoted).astype(np.int32)
    starts = np.concatenate([np.zeros(1, np.int32), stops[:-1] + 1])
    lasts = np.flatnonzero(buffer[stops] == _NEWLINE).astype(np.int32)
    firsts = np.concatenate([np.zeros(1, np.int32), lasts[:-1] + 1])
    _trim(starts, stops, ((buffer == ord(" ")) | (buffer == ord("\t"))) & ~cuts)
    # Empty cells at the end of a row do not count: spreadsheets pad with them.
    filled = np.where(starts < stops, np.arange(1, len(starts) + 1, dtype=np.int32), 0)
    widths = np.maximum.reduceat(filled, firsts) - firsts
    return Rows(Fields(data, starts, stops), firsts, widths)[widths > 0]


def _trim(starts: np.ndarray, stops: np.ndarray, blank: np.ndarray) -> None:
    run_starts, run_stops = _runs(blank)
    padded = blank[starts]
    starts[padded] = run_stops[np.searchsorted(run_starts, starts[padded])]
    padded = blank[stops - 1] & (starts < stops)
    stops[padded] = run_starts[np.searchsorted(run_stops, stops[padded])]


def _quoted_bytes(data: bytes, delimiter: str) -> np.ndarray | None:
    """Mark the bytes of the fields in quotes. A quote inside a bare field is just a character."""
    if b'"' not in data and b"'" not in data:
        return None
    if b"#" in data or b"%" in data or b"//" in data:
        data = re.sub(rb"(?m)^[ \t]*(?:[#%]|//).*", lambda comment: b"#" * len(comment[0]), data)
    buffer = np.frombuffer(data, np.uint8)
    if _quotes_alternate(buffer, delimiter):
        return np.logical_xor.accumulate(buffer == ord('"'))
    edge = r" \t\n" if delimiter == BLANK else re.escape(delimiter) + r"\n"
    pad = "" if delimiter == BLANK else " *+"
    field = rf"(?<![^{edge}]){pad}(?:{quoted_pattern(delimiter)}){pad}(?=[{edge}])"
    spans = chain.from_iterable(match.span() for match in re.finditer(field.encode(), data))
    toggles = np.zeros(len(data), dtype=bool)
    toggles[np.fromiter(spans, np.int64)] = True
    return np.logical_xor.accumulate(toggles)


def _quotes_alternate(buffer: np.ndarray, delimiter: str) -> bool:
    """Say whether double quotes simply open and close cells in turn, as programs write CSV."""
    borders = list(f'{delimiter}\n"'.encode())
    quotes, apostrophes = (np.flatnonzero(buffer == ord(mark)) for mark in "\"'")
    if delimiter == BLANK or len(quotes) % 2:
        return False
    regular = np.isin(buffer[np.concatenate([quotes[::2] - 1, quotes[1::2] + 1])], borders).all()
    outside = apostrophes[np.searchsorted(quotes, apostrophes) % 2 == 0]
    return bool(regular and not np.isin(buffer[outside - 1], [*borders, ord(" ")]).any())
