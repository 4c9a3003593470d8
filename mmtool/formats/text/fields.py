"""Many pieces of a file at once, as offsets into its bytes: no Python object per field."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.text.quoting import unquote
from reductions.sorting import stable_order

_MAX_DIGITS = 18
_MAX_HASHED = 48
_MANY = 1000
_MAX_GATHERED = 2**25  # bytes, each of which needs an index
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_BYTE_MASKS = np.array([256**length - 1 for length in range(9)], dtype=np.uint64)


@dataclass(frozen=True, eq=False)
class Fields:
    """A sequence of texts, of which number i is `data[starts[i]:stops[i]]`.

    An empty text is a missing field. `delimiter` is set if fields may be quoted. If `data` is not
    the file itself, `lines` has each field's line in the file, or 0 where that is unknown.
    """

    data: bytes
    starts: np.ndarray
    stops: np.ndarray
    delimiter: str | None = None
    lines: np.ndarray | None = None

    @classmethod
    def of(cls, texts: Sequence[str], lines: Sequence[int] | np.ndarray) -> Fields:
        """Collect texts that a parser has already taken apart."""
        encoded = [text.encode() for text in texts]
        lengths = np.fromiter(map(len, encoded), np.int64, len(encoded))
        stops = np.cumsum(lengths)
        return cls(b"".join(encoded) + b"\n", stops - lengths, stops, lines=np.array(lines))

    @classmethod
    def of_counts(cls, counts: np.ndarray) -> Fields:
        """Return fields that hold these small whole numbers as text."""
        texts = list(map(str, range(int(counts.max(initial=0)) + 1)))
        return cls.of(texts, [0] * len(texts))[counts]

    @classmethod
    def joined(cls, parts: Sequence[Fields]) -> Fields:
        """Concatenate fields of one file."""
        starts = np.concatenate([part.starts for part in parts])
        return replace(parts[0], starts=starts, stops=np.concatenate([p.stops for p in parts]))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: np.ndarray | slice) -> Fields:
        lines = None if self.lines is None else self.lines[which]
        return replace(self, starts=self.starts[which], stops=self.stops[which], lines=lines)

    @property
    def missing(self) -> np.ndarray:
        """Which fields are empty."""
        return self.starts == self.stops

    def initials(self) -> np.ndarray:
        """Return the first byte of each field."""
        return np.frombuffer(self.data, np.uint8)[self.starts]

    def text(self, position: int) -> str:
        """Return one field, without its quotes."""
        return self[position : position + 1].texts()[0]

    def texts(self) -> list[str]:
        """Return every field, without its quotes."""
        if self.delimiter is None or not self._may_need_unquoting():
            return self._decoded()
        lasts = np.frombuffer(self.data, np.uint8)[self.stops - 1]
        if (
            (self.initials() == ord('"')) & (lasts == ord('"')) & (self.stops > self.starts + 1)
        ).all():
            texts = replace(self, starts=self.starts + 1, stops=self.stops - 1)._decoded()
            joined = "".join(texts)
            if not any(mark in joined for mark in "\"'\\"):  # nothing is escaped
                return texts
        return [unquote(text, self.delimiter) for text in self._decoded()]

    def line(self, position: int) -> int | None:
        """Return the line on which a field stands."""
        if self.lines is not None:
            return int(self.lines[position]) or None
        return self.data.count(b"\n", 0, int(self.starts[position])) + 1

    def all_lines(self) -> np.ndarray:
        """Return the line of every field."""
        if self.lines is not None:
            return self.lines
        breaks = np.flatnonzero(np.frombuffer(self.data, np.uint8) == ord("\n"))
        return np.searchsorted(breaks, self.starts) + 1

    def refuse(self, faulty: np.ndarray, cause: str) -> None:
        """Raise for the first faulty field, if there is one; `{}` in `cause` shows it."""
        if faulty.any():
            position = int(np.argmax(faulty))
            raise FormatError(
                cause.replace("{}", excerpt(self.text(position))), self.line(position)
            )

    def decimals(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Parse plain numbers such as 12 and -1.50, of up to 18 characters.

        Return each field's digits as a signed integer, its number of digits after the point, and
        the mask of the fields that are such numbers. So -1.50 gives -150 and 2.
        """
        buffer, lengths = np.frombuffer(self.data, np.uint8), self.stops - self.starts
        negative = self.initials() == ord("-")
        digits = np.zeros(len(self), np.int64)
        places, points, figures = np.zeros((3, len(self)), np.int8)
        for offset in range(min(int(lengths.max(initial=0)), _MAX_DIGITS)):
            byte, inside = buffer.take(self.starts + offset, mode="clip"), offset < lengths
            figure = byte - np.uint8(ord("0"))
            is_figure = inside & (figure < 10)
            digits *= 1 + 9 * is_figure.view(np.int8)
            digits += figure * is_figure
            figures += is_figure
            places += is_figure & (points > 0)
            points += inside & (byte == ord("."))
        valid = (figures > 0) & (points <= 1) & (figures + points + negative == lengths)
        return np.negative(digits, out=digits, where=negative), places, valid

    def integers(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the fields as integers, and the mask of those that are integers."""
        digits, places, valid = self.decimals()
        return digits, valid & (places == 0)

    def vertices(self, count: int) -> np.ndarray:
        """Return vertex numbers from 1 to `count` as indices."""
        self.refuse(self.missing, "a vertex number is missing; is the line cut short?")
        numbers, valid = self.integers()
        self.refuse(~valid, "expected a vertex number, not {}")
        self.refuse((numbers < 1) | (numbers > count), f"vertex {{}} is outside 1..{count}")
        return numbers - 1

    def distinct(self) -> tuple[list[str], np.ndarray]:
        """Return the different texts in order of appearance, and each field's place among them."""
        firsts, codes = self._groups()
        texts = self[firsts].texts()
        if self.delimiter is None or not self[firsts]._may_need_unquoting():
            return texts, codes
        index: dict[str, int] = {}
        merged = np.array([index.setdefault(text, len(index)) for text in texts], np.int64)
        return list(index), merged[codes]

    def passing(self, test: Callable[[str], object]) -> np.ndarray:
        """Say which fields pass a test. Each different text is tested only once."""
        texts, codes = self.distinct()
        return np.array([bool(test(text)) for text in texts], dtype=bool)[codes]

    def has_repeats(self) -> bool:
        """Say whether two fields have the same text."""
        return len(self.distinct()[0]) < len(self)

    def _decoded(self) -> list[str]:
        """Return the fields with their quotes.

        For speed, many short fields are joined by NUL bytes, decoded at once, and split again.
        """
        lengths = self.stops - self.starts + 1
        if len(self) < _MANY or lengths.sum() > _MAX_GATHERED or b"\0" in self.data:
            return [piece.decode() for piece in self._pieces()]
        stops = np.cumsum(lengths, dtype=np.int32)
        places = np.repeat(self.starts - (stops - lengths), lengths)
        places += np.arange(len(places), dtype=np.int32)
        gathered = np.frombuffer(self.data, np.uint8)[places]
        gathered[stops - 1] = 0
        return gathered[:-1].tobytes().decode().split("\0")

    def _pieces(self) -> list[bytes]:
        data = self.data
        return [data[a:b] for a, b in zip(self.starts.tolist(), self.stops.tolist(), strict=True)]

    def _may_need_unquoting(self) -> bool:
        """Say whether a field starts with a quote, or may have a non-ASCII blank at an end."""
        firsts, lasts = self.initials(), np.frombuffer(self.data, np.uint8)[self.stops - 1]
        return bool(((firsts == ord('"')) | (firsts == ord("'")) | ((firsts | lasts) > 127)).any())

    def _groups(self) -> tuple[np.ndarray, np.ndarray]:
        """Return where each different field first appears, and each field's place among those.

        Short fields are grouped by a hash. If it collides, or a field is long, a dict does the
        work.
        """
        longest = int((self.stops - self.starts).max(initial=0))
        if longest <= _MAX_HASHED:
            offsets = range(0, max(longest, 1), 8)
            firsts, codes = _first_appearances(reduce(_mixed, self._words(offsets)))
            # With equal hashes and equal later words, the first words are equal too.
            later = self._words(offsets[1:]) if longest > 8 else ()
            if all((word[firsts][codes] == word).all() for word in later):
                return firsts, codes
        index: dict[bytes, int] = {}
        keys = [index.setdefault(piece, len(index)) for piece in self._pieces()]
        return _first_appearances(np.array(keys))

    def _words(self, offsets: range) -> Iterator[np.ndarray]:
        """Yield eight bytes of every field from each offset, padded with zeros."""
        lengths, padded = self.stops - self.starts, self.data + bytes(_MAX_HASHED + 8)
        words = np.ndarray(len(self.data) + _MAX_HASHED, "<u8", padded, strides=(1,))
        for offset in offsets:
            yield words[self.starts + offset] & _BYTE_MASKS[np.clip(lengths - offset, 0, 8)]


def _mixed(keys: np.ndarray, word: np.ndarray) -> np.ndarray:
    """Add a word to a hash. For a fixed word this is one-to-one."""
    keys = (keys ^ keys >> np.uint64(32)) * _ODD_MULTIPLIER
    return (keys ^ keys >> np.uint64(29)) * _ODD_MULTIPLIER + word


def _first_appearances(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where each key first appears, in order, and each entry's place in that list."""
    if not len(keys):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    order = stable_order(keys)
    keys = keys[order]
    groups = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
    firsts = order[groups]
    by_appearance = stable_order(firsts)
    places = np.empty(len(firsts), np.int64)
    places[by_appearance] = np.arange(len(firsts))
    codes = np.empty(len(keys), np.int64)
    codes[order] = np.repeat(places, np.diff(groups, append=len(keys)))
    return firsts[by_appearance], codes
