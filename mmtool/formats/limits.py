"""The limits on input, and the checks of what a header promises."""

from __future__ import annotations

from collections.abc import Iterable

from mmtool.formats.errors import FormatError, Note, excerpt

MAX_BYTES = 2**31 - 2**20  # offsets into a file are 32-bit
MAX_VERTICES = 50_000_000
MAX_EDGES = 500_000_000
MAX_DEPTH = 100
MAX_NUMBER_LENGTH = 1000
MAX_LABEL_LENGTH = 10_000
MAX_LINE_BYTES = 2**20  # in lists and tables, whose first lines are studied field by field
# Compressed input may grow to any size below FREE_EXPANSION, and beyond it by MAX_RATIO.
FREE_EXPANSION = 32 * 2**20
MAX_RATIO = 200


def declared(text: str, what: str, line: int | None, limit: int = MAX_EDGES) -> int:
    """Parse a count in a header, before anything is allocated for it."""
    if not (text.isascii() and text.isdigit()):
        raise FormatError(f"the number of {what} must be a whole number, not {excerpt(text)}", line)
    if len(text) > 30 or int(text) > limit:
        raise FormatError(f"declares {text[:30]} {what}; the limit is {limit:,}", line)
    return int(text)


def declared_vertices(text: str, line: int | None) -> int:
    """Parse a header's number of vertices."""
    return declared(text, "vertices", line, MAX_VERTICES)


def check_count(promised: int, found: int, what: str, line: int, note: Note) -> None:
    """Refuse a file with fewer records than it promises, and mention one with more."""
    if found < promised:
        cause = f"declares {promised} {what}, but the file has {found}; is it cut short?"
        raise FormatError(cause, line)
    if found > promised:
        note(f"line {line} declares {promised} {what}, but the file has {found}; read them all")


def check_expansion(size: int, packed: int | None) -> None:
    """Refuse content that is too large, in itself or for the `packed` bytes that it came from."""
    if size > MAX_BYTES:
        raise FormatError("larger than the limit of 2 GiB")
    if packed is not None and size > max(FREE_EXPANSION, MAX_RATIO * packed):
        raise FormatError(
            f"expands to more than {MAX_RATIO} times its size, like a decompression bomb; "
            "if you trust it, unpack it first"
        )


def check_depth(depth: int, line: int | None) -> None:
    """Refuse XML, GML or JSON that is nested too deeply."""
    if depth > MAX_DEPTH:
        raise FormatError(f"nested more than {MAX_DEPTH} levels deep", line)


def check_lines(data: bytes, but: tuple[bytes, ...] = ()) -> None:
    """Refuse a line beyond the limit, unless it starts with one of `but`."""
    start = 0
    while len(data) - start > MAX_LINE_BYTES:
        end = data.rfind(b"\n", start, start + MAX_LINE_BYTES + 1)
        if end < 0 and not data.startswith(but, start):
            cause = "the line is longer than the limit of 1 MiB; are its line breaks missing?"
            raise FormatError(cause, data.count(b"\n", 0, start) + 1)
        start = 1 + (end if end >= 0 else data.index(b"\n", start))


def check_labels(labels: Iterable[str], data: bytes) -> None:
    """Refuse a label beyond the limit. `data` is the file that it comes from."""
    longest = max(labels, key=len, default="")
    if len(longest) > MAX_LABEL_LENGTH:
        place = data.find(longest[:1000].encode(errors="replace"))
        cause = f"the label {excerpt(longest)} is over the limit of {MAX_LABEL_LENGTH:,} characters"
        raise FormatError(cause, data.count(b"\n", 0, place) + 1 if place >= 0 else None)
