"""Zip archives, which are also the wrapping of workbooks and of numpy's arrays."""

from __future__ import annotations

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from mmtool.formats import limits
from mmtool.formats.errors import FormatError

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_CLUTTER = re.compile(r"(?i)__MACOSX/|(.*/)?(\.[^./]|thumbs\.db$|desktop\.ini$)")


@contextmanager
def opened(raw: bytes) -> Iterator[zipfile.ZipFile]:
    """Open an archive within the limits. No member is ever read beyond its declared size."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            limits.check_expansion(sum(entry.file_size for entry in archive.infolist()), len(raw))
            if any(entry.flag_bits & 1 for entry in archive.infolist()):
                raise FormatError("the zip archive has a password; unpack it first")
            yield archive
    except FormatError:
        raise
    except NotImplementedError as error:
        raise FormatError(f"cannot open the zip archive ({error}); unpack it first") from None
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError) as error:
        raise FormatError(f"the zip archive is damaged or cut short ({error!s:.200})") from None


def format_of(raw: bytes) -> str:
    """Return "workbook" or "npz", or "zip" for an archive of files."""
    with opened(raw) as archive:
        names = archive.namelist()
    if _WORKBOOK_PARTS & set(names):
        return "workbook"
    if "word/document.xml" in names or "ppt/presentation.xml" in names:
        raise FormatError("this is a Word or PowerPoint document; save its table as CSV")
    return "npz" if names and all(name.endswith(".npy") for name in names) else "zip"


def files_in(archive: zipfile.ZipFile) -> list[str]:
    """Return the names of the files, without those that operating systems add."""
    return [name for name in archive.namelist() if not (name.endswith("/") or _CLUTTER.match(name))]
