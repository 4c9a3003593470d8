"""Workbooks of Excel and LibreOffice. A sheet is read as the CSV that it would be saved as.

A cell whose formula failed, or has no stored value, gets a text from `FAILED_CELLS`. The readers
refuse that text where they use the cell, and it does no harm in an unused column.
"""

from __future__ import annotations

import io
import re
import zipfile
from functools import reduce
from typing import NamedTuple

from mmtool.formats.binary import archive
from mmtool.formats.errors import FormatError
from mmtool.formats.text.quoting import FAILED_CELLS, UNSAVED
from mmtool.formats.text.source import Text

_MAX_CELLS = 50_000_000
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d{1,12})["'][^>]*(?<!/)>""")
# The groups are the attributes of a cell with a formula, and its stored value.
_FORMULA = re.compile(
    rb"<c\b([^<>]*+)>\s*+<f\b[^<>]*?(?:/>|>[^<]*+</f>)\s*+(?:<v\s*+/>|<v>([^<]*+)</v>)?\s*+</c>"
)


class Sheet(NamedTuple):
    """The `text` has a line for each row."""

    text: Text
    is_hidden: bool


def sheets(text: Text) -> dict[str, Sheet]:
    """Return the sheets by name."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    raw = _checked(text.raw) if text.raw.startswith(b"PK") else text.raw
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        cells = {
            name: book.get_sheet_by_name(name, load_merged_cells=False).to_python(
                skip_empty_area=False, preserve_errors=True
            )
            for name in book.sheet_names
        }
        shown = {
            one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible
        }
    except BaseException as error:
        # A panic in the library's Rust is no `Exception`, and its class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise FormatError(f"the workbook is damaged or has a password ({error})") from None
    return {
        name: Sheet(_as_text([list(map(_shown, row)) for row in rows], text), name not in shown)
        for name, rows in cells.items()
    }


def _checked(raw: bytes) -> bytes:
    """Check the limits, and return the workbook with `UNSAVED` for each formula without a value."""
    with archive.opened(raw) as files:
        parts = {name: files.read(name) for name in files.namelist() if name.endswith(".xml")}
        for content in parts.values():
            _check_extent(content)
        values = {found[2] for content in parts.values() for found in _FORMULA.finditer(content)}
        # Some programs store 0 for every formula, and ask the spreadsheet to work them out.
        are_zeros = values == {b"0"} and b"fullCalcOnLoad" in parts.get("xl/workbook.xml", b"")
        if not (are_zeros or values & {None, b""}):
            return raw

        def marked(cell: re.Match[bytes]) -> bytes:
            if not are_zeros and (cell[2] or (cell[2] == b"" and b'"str"' in cell[1])):
                return cell[0]
            place = re.sub(rb"""\st=["']\w*["']""", b"", cell[1])
            return b'<c%s t="inlineStr"><is><t>%s</t></is></c>' % (place, UNSAVED.encode())

        with zipfile.ZipFile(copy := io.BytesIO(), "w") as written:
            for name in dict.fromkeys(files.namelist()):
                content = _FORMULA.sub(marked, parts[name]) if name in parts else files.read(name)
                written.writestr(name, content)
    return copy.getvalue()


def _check_extent(content: bytes) -> None:
    """Refuse XML entities, and a sheet that spans too many cells.

    calamine allocates the whole rectangle up to the last cell, however few cells are filled.
    """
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
    """Return a cell as text. A number that is not whole gets 15 digits, as in a spreadsheet."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 2**53 else f"{cell:.15g}"
    if not isinstance(cell, str) and (code := getattr(cell, "value", None)):
        return next((text for text in FAILED_CELLS if text.startswith(code)), "#VALUE!")
    return str(cell).replace("\n", " ").replace("\r", "").replace("\0", "").strip()


def _as_text(rows: list[list[str]], book: Text) -> Text:
    if all(not any(row[1:]) for row in rows):  # Whole lines were pasted into the first column.
        return Text("".join(row[0] + "\n" for row in rows).encode() or b"\n", "", book.note)
    return Text("".join(map(_line, rows)).encode(), "", book.note, delimiter=",")


def _line(row: list[str]) -> str:
    if re.match(r"[#%] ", row[0]) and not any(row[1:]):
        return row[0] + "\n"
    cells = (
        '"' + cell.replace('"', '""') + '"' if re.search(r"""^[#%/']|[",]""", cell) else cell
        for cell in row
    )
    return ",".join(cells) + "\n"
