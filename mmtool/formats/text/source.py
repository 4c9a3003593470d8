"""From a path to text: standard input, compression, encodings and line ends."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from itertools import islice
from pathlib import PurePath
from typing import IO, Any

from mmtool.formats import foreign, limits
from mmtool.formats.errors import FormatError, Note

Path = str | os.PathLike[str]

COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_MAGIC = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\x00"}
_ZIP = b"PK\x03\x04"
_BINARY = {b"\xd0\xcf\x11\xe0": "workbook", b"MATLAB 5.0 MAT-file": "mat"}
_PLANAR_CODE = b">>planar_code"
_PLANAR_SUFFIXES = (".pc", ".plc", ".planar_code")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CHUNK = 2**20
_SAMPLE = 200
_CONTENT_LINE = re.compile(rb"(?m)^[ \t]*+(?![#%]|//)\S.*")


@dataclass(frozen=True, eq=False)
class Text:
    """A file's content as UTF-8 with Unix line ends, and the callback for notes about it.

    For a binary file, `binary` names the format and `raw` holds the content. `delimiter` is set
    only if it is known for certain.
    """

    data: bytes
    suffix: str
    note: Note
    binary: str | None = None
    raw: bytes = b""
    delimiter: str | None = None

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield the number and the text of each line that is not blank."""
        for number, line in enumerate(io.BytesIO(self.data), 1):
            if not line.isspace():
                yield number, line[:-1].decode()

    def sample(self, count: int = _SAMPLE) -> list[str]:
        """Return the first lines that are neither blank nor comments."""
        return [found[0].decode() for found in self._content[:count]]

    @cached_property
    def _content(self) -> list[re.Match[bytes]]:
        return list(islice(_CONTENT_LINE.finditer(self.data), _SAMPLE))

    def opening_comments(self) -> Iterator[tuple[int, str]]:
        """Yield the comments above the first other line, without their markers."""
        stop = self._content[0].start() if self._content else len(self.data)
        for number, line in enumerate(self.data[:stop].split(b"\n", _SAMPLE)[:_SAMPLE], 1):
            if line.strip():
                yield number, line.decode().strip().lstrip("#%/").strip()


def is_comment(line: str) -> bool:
    """Say whether a line of a list or table is a comment."""
    return line.lstrip(" \t").startswith(("#", "%", "//"))


def display_name(path: Path) -> str:
    """Return what messages call this file."""
    return "standard input" if path == "-" else os.fspath(path)


def format_suffix(path: Path) -> str:
    """Return the extension in lower case, looking past that of a compressor."""
    name = PurePath(os.fspath(path).lower())
    return name.with_suffix("").suffix if name.suffix in COMPRESSORS else name.suffix


def open_text(path: Path, encoding: str | None, note: Note, format: str | None = None) -> Text:
    """Read a whole file, or standard input for "-"."""
    if path == "-" and sys.stdin is None:
        raise FormatError("it is closed")
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        raw = read_all(file)
    with unpacked(io.BytesIO(raw)) as (stream, packed):
        raw = raw if packed is None else read_all(stream, packed)
    return as_text(raw, path, encoding, note, format)


def is_planar_code(start: bytes, path: Path, format: str | None) -> bool:
    """Say whether a file is plantri's binary code. Without its header it needs to be named so."""
    is_named = format == "planar_code" or format_suffix(path) in _PLANAR_SUFFIXES
    return start.startswith(_PLANAR_CODE) or (is_named and b"\0" in start[:1000])


def as_text(
    raw: bytes, path: Path, encoding: str | None, note: Note, format: str | None = None
) -> Text:
    """Decode the unpacked content of a file, unless it is one of the binary formats."""
    binary = next((name for magic, name in _BINARY.items() if raw.startswith(magic)), None)
    if raw.startswith(_ZIP):
        from mmtool.formats.binary import archive

        binary = archive.format_of(raw)
    elif is_planar_code(raw, path, format):
        binary = "planar_code"
    if binary is not None:
        return Text(b"\n", format_suffix(path), note, binary, raw)
    foreign.refuse_binary(raw)
    data = _to_utf8(raw, encoding, note).replace(codecs.BOM_UTF8, b"")
    if b"\r" in data:
        data = re.sub(rb"\r\r+\n", b"\n", data) if b"\r\r\n" in data[:4096] else data
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if re.match(rb"\s*```", data):  # pasted with its Markdown fence
        data = re.sub(rb"(?m)^```\w*[ \t]*$", b"", data)
    if b"\0" in data:
        raise FormatError("this is not a text file", data.count(b"\n", 0, data.index(b"\0")) + 1)
    if not data or data.isspace():
        raise FormatError("the file is empty")
    if data.startswith(b"version https://git-lfs"):
        raise FormatError("this is a Git LFS pointer, not the data; run git lfs pull")
    return Text(data if data.endswith(b"\n") else data + b"\n", format_suffix(path), note)


def read_all(stream: IO[bytes], packed: IO[bytes] | None = None) -> bytes:
    """Read within the limits. `packed` is the compressed stream that feeds `stream`."""
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk)
        limits.check_expansion(content.tell(), packed.tell() if packed else None)
        if len(chunk) == _CHUNK and chunk.count(0) == _CHUNK:
            raise FormatError("this is not a text file")
    return content.getvalue()


@contextmanager
def unpacked(file: IO[bytes]) -> Iterator[tuple[IO[bytes], IO[bytes] | None]]:
    """Yield the content of a stream and, if it is compressed, the stream that feeds it."""
    counted = _Counted(file)
    whole = io.BufferedReader(counted)
    name = next((name for name, magic in _MAGIC.items() if re.match(magic, counted.head)), None)
    if name is None:
        yield whole, None
        return
    module = import_module(name)
    try:
        with module.open(whole) as stream:
            yield stream, whole
    except EOFError:
        raise FormatError("the compressed data is cut short") from None
    except (OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise FormatError(f"the compressed data is damaged ({error})") from None


class _Counted(io.RawIOBase):
    """A stream that shows its first bytes in advance and knows its position, even in a pipe."""

    def __init__(self, file: IO[bytes]) -> None:
        self.head, self._position = file.read(10), 0
        self._read = getattr(file, "read1", file.read)

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = self.head[self._position :][: len(buffer)] or self._read(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def _to_utf8(raw: bytes, encoding: str | None, note: Note) -> bytes:
    encoding = encoding or _marked_encoding(raw)
    if encoding is not None:
        return _recode(raw, encoding)
    if raw.isascii() or b"\0" in raw:
        return raw
    try:
        raw.decode()
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        note(f"line {line} is not UTF-8; assumed Windows-1252 (--encoding names another)")
        return _as_western(raw).encode()
    return raw


def _as_western(raw: bytes) -> str:
    """Decode as Windows-1252: only the stray bytes, if the rest is mostly sound UTF-8."""
    table = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    high = len(raw) - len(raw.decode("ascii", "ignore"))
    strays = len(raw) - len(raw.decode(errors="ignore").encode())
    if 2 * strays > high:
        return raw.decode("latin-1").translate(table)
    escapes = {0xDC00 + byte: character for byte, character in table.items()}
    return raw.decode(errors="surrogateescape").translate(escapes)


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    stated = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf-?16))([\w.-]+)""", head)
    return stated[1].decode() if stated else None


def _recode(raw: bytes, encoding: str) -> bytes:
    try:
        return raw.decode(encoding).encode()
    except LookupError:
        raise FormatError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"not text in {encoding}, or cut short (--encoding names another encoding)"
        raise FormatError(cause, line) from None
