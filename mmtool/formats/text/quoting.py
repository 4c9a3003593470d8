"""Labels inside lines of text: how they are quoted, and kept harmless."""

from __future__ import annotations

import re
from functools import cache

BLANK = " "
ARROWS = ("->", "--", "-", "-->", "<->", "=>", "\u2192", "\u2013", "\u2014")
# How R, pandas, SQL and spreadsheets write a value that is not there.
MISSING = frozenset(
    ("NA", "N/A", "n/a", "#N/A", "<NA>", "nan", "NaN", "NULL", "null", "None", "\\N", "")
)
# What a spreadsheet shows for a formula that failed. We put `UNSAVED` for one without a value.
UNSAVED = "#formula without a saved value"
FAILED_CELLS = frozenset(
    ("#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#N/A!", UNSAVED)
)

_BARE = re.compile(r"""(?![#%/*<\[{("'])[^\s",;|:={}]+""")
_RESERVED = MISSING.union(ARROWS)
_FORMULA = re.compile(r"'*(?![-+]\d+(\.\d+)?\Z)[-+=@\t]")
_ESCAPE = re.compile(r'\\(["\\]|u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|U00(?:0[1-9a-f]|10)[0-9a-f]{4})')


def printable(text: str) -> str:
    """Spell out control characters, so that no label can drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _escaped(ord(c)) for c in text)


def quote(label: str) -> str:
    """Return a label as one field of a line whose fields are separated by blanks."""
    if _BARE.fullmatch(label) and label.isprintable() and label not in _RESERVED:
        return label
    return '"' + printable(label.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def are_plain(labels: list[str]) -> bool:
    """Say quickly, for very many labels, that neither `quote` nor `quote_cell` changes any.

    True is certain. False may be wrong if a label has other characters than letters, digits and
    underscores.
    """
    return "".join(labels).replace("_", "").isalnum() and _RESERVED.isdisjoint(labels)


def quote_cell(label: str) -> str:
    """Return a label as a CSV cell. An apostrophe keeps spreadsheets from running a formula."""
    if _FORMULA.match(label):
        label = "'" + label
    return (
        label
        if _BARE.fullmatch(label) and label not in MISSING
        else '"' + label.replace('"', '""') + '"'
    )


def fits_cell(label: str) -> bool:
    """Say whether a CSV cell gives this label back unchanged."""
    return bool(label) and not re.search("[\r\n\0\ufeff]", label)


def quoted_pattern(delimiter: str) -> str:
    """Return the regular expression of a field in quotes."""
    if delimiter == BLANK:
        return r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
    return r""""(?:[^"]|"")*+"|'[^'\n]*+'"""


def unquote(field: str, delimiter: str) -> str:
    """Undo `quote`, or `quote_cell` if there is a delimiter. Single quotes are understood too."""
    field = field.strip()
    if not field.startswith(('"', "'")):
        return field
    if len(field) > 1 and field[0] == field[-1]:
        if field[0] == "'":
            return field[1:-1]
        if delimiter == BLANK:
            return _ESCAPE.sub(_unescaped, field[1:-1])
        field = field[1:-1].replace('""', '"')
    guarded = delimiter != BLANK and field.startswith("'") and _FORMULA.match(field)
    return field[1:] if guarded else field


def split_fields(line: str, delimiter: str) -> list[str]:
    """Split a line and unquote its fields. A line that lacks the delimiter gives no fields."""
    if delimiter != BLANK and delimiter not in line:
        return []
    pieces = field_pattern(delimiter).findall(line)
    while pieces and not pieces[-1].strip():
        pieces.pop()
    return [unquote(piece, delimiter) for piece in pieces]


@cache
def field_pattern(delimiter: str) -> re.Pattern[str]:
    """Return the regular expression that finds the fields of a line."""
    quoted, mark = quoted_pattern(delimiter), re.escape(delimiter)
    if delimiter == BLANK:
        return re.compile(rf"(?:{quoted})(?!\S)|\S+")
    return re.compile(rf"( *+(?:{quoted}) *+|[^{mark}]*+)(?:{mark}|\Z)")


def _escaped(code: int) -> str:
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def _unescaped(match: re.Match[str]) -> str:
    return match[1] if len(match[1]) == 1 else chr(int(match[1][1:], 16))
