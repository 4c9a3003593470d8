"""Workbooks of Excel and LibreOffice. A sheet is read as the CSV that it would be saved as."""

from __future__ import annotations

import io
import re
from dataclasses import replace
from functools import partial, reduce

from mmtool.formats.binary import archive
from mmtool.formats.errors import FormatError, Note, excerpt
from mmtool.formats.graphs import delimited
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import names
from mmtool.formats.text.source import Text

_MAX_CELLS = 50_000_000
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d{1,12})["'][^>]*(?<!/)>""")
_LIST_NAMES = ("edges", "edgelist", "links", "arcs", "connections")
Sheet = list[list[str]]


def read(text: Text, options: Options) -> Records:
    """Read the list or the table on one sheet."""
    return delimited.read(sheet_text(text, options.sheet), replace(options, format=None))


def sheet_text(text: Text, wanted: str | None, usual: tuple[str, ...] = _LIST_NAMES) -> Text:
    """Return a sheet as CSV, with a line for each row. Without a name, a `usual` one is sought."""
    sheet = _chosen(_sheets(text.raw), wanted, usual, text.note)
    if all(not any(row[1:]) for row in sheet):  # whole lines were pasted into the first column
        return Text("".join(row[0] + "\n" for row in sheet).encode(), "", text.note)
    return Text("".join(map(_line, sheet)).encode(), "", text.note, delimiter=",")


def _sheets(raw: bytes) -> dict[str, Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    if raw.startswith(b"PK"):
        _check_extent(raw)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except BaseException as error:
        # A panic in the library's Rust is no `Exception`, and its class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise FormatError(f"the workbook is damaged or has a password ({error})") from None
    return {name: [list(map(_shown, row)) for row in rows] for name, rows in sheets.items()}


def _check_extent(raw: bytes) -> None:
    """The library fills the whole rectangle up to the last cell, however few cells there are."""
    with archive.opened(raw) as parts:
        for name in parts.namelist():
            content = parts.read(name) if name.endswith(".xml") else b""
            if b"<!ENTITY" in content:
                raise FormatError("XML entities are not allowed")
            if cells := _CELL.findall(content):
                letters = max({cell[0].upper() for cell in cells}, key=lambda c: (len(c), c))
                width = reduce(lambda number, letter: 26 * number + letter - 64, letters[:9], 0)
                height = max(int(cell[1]) for cell in cells)
                if width * height > _MAX_CELLS:
                    cause = f"a sheet spans {height:,} rows and {width:,} columns"
                    raise FormatError(f"{cause}; the limit is {_MAX_CELLS:,} cells")


def _shown(cell: object) -> str:
    """Spreadsheets hold every number as a double, and show 15 digits of it."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 2**53 else f"{cell:.15g}"
    return str(cell).replace("\n", " ").replace("\r", "").replace("\0", "").strip()


def _line(row: list[str]) -> str:
    if re.match(r"[#%] ", row[0]) and not any(row[1:]):
        return row[0] + "\n"
    cells = (
        '"' + cell.replace('"', '""') + '"' if re.search(r"""^[#%/']|[",]""", cell) else cell
        for cell in row
    )
    return ",".join(cells) + "\n"


def _chosen(
    sheets: dict[str, Sheet], wanted: str | None, usual: tuple[str, ...], note: Note
) -> Sheet:
    """By default a sheet with a `usual` name comes first, then one whose header suits it."""
    filled = [name for name, sheet in sheets.items() if any(map(any, sheet))]
    held = ", ".join(map(excerpt, sheets))
    if not filled:
        raise FormatError("the workbook is empty")
    if wanted is None:
        is_list = usual is _LIST_NAMES
        suits = names.named_ends if is_list else partial(names.find_word, wanted=usual)
        headed = (name for name in filled if any(map(suits, sheets[name][:10])))
        name = names.find(filled, usual) or next(headed, filled[0])
        if len(filled) > 1:
            note(f"took the sheet {excerpt(name)} of {held}" + " (--sheet names another)" * is_list)
        return sheets[name]
    known = {str(number): name for number, name in enumerate(sheets, 1)}
    known |= {name.casefold(): name for name in sheets}
    if wanted.casefold() not in known:
        raise FormatError(f"no sheet {excerpt(wanted)}; the workbook has: {held}")
    if known[wanted.casefold()] not in filled:
        raise FormatError(f"the sheet {excerpt(wanted)} is empty")
    return sheets[known[wanted.casefold()]]
