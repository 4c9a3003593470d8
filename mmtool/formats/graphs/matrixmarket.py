"""Matrix Market, coordinate and array. A square matrix is a graph, any other is two-sided.

scipy's reader rounds decimals to floats, and refuses the banners and blank lines that public files
have.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, counted, excerpt
from mmtool.formats.export import Export
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records, two_sides
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.headers import read_comments
from mmtool.formats.text.margins import nonzero
from mmtool.formats.text.numbers import to_exact
from mmtool.formats.text.rows import Rows, words
from mmtool.formats.text.source import Text
from reductions.exact import spell

_VALUE_COUNTS = {"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}
_VALUE_COUNTS["unsigned-integer"] = 1
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def banner(text: Text) -> tuple[int, list[str]] | None:
    """Return the line of the banner and its words after "MatrixMarket"."""
    for line, comment in text.opening_comments():
        if re.match(r"matrixmarket\b", comment, re.IGNORECASE):
            return line, comment.lower().split()[1:]
    return None


def read(text: Text, options: Options) -> Records:
    """Read the matrix. Every entry that is not zero is an edge."""
    layout, kind, symmetry = _qualifiers(text)
    rows = words(text.data, comments="%#")
    sizes = "rows columns entries" if layout == "coordinate" else "rows columns"
    if not len(rows):
        raise FormatError(f"the line '{sizes}' is missing; is the file cut short?")
    line, stated, body = rows.line(0), rows.row(0), rows[1:]
    for number, comment in list(text.opening_comments())[-1:]:
        # Network Repository puts the sizes in a comment.
        commented = re.fullmatch(r"\d+\s+\d+\s+(\d{1,12})", comment)
        if commented and int(commented[1]) == len(rows) and stated[2:] != [str(len(body))]:
            line, stated, body = number, comment.split(), rows
    if len(stated) != len(sizes.split()):
        raise FormatError(f"expected '{sizes}', not {rows.shown(0)}", line)
    height, width = (limits.declared_vertices(size, line) for size in stated[:2])
    if symmetry != "general" and height != width:
        raise FormatError(f"a {symmetry} matrix must be square", line)
    skip = 2 if layout == "coordinate" else 0
    needed = skip + _VALUE_COUNTS[kind]
    body.refuse(body.widths < needed, f"an entry needs {needed} numbers, but this line is {{}}")
    if skip:
        _require_entries(limits.declared(stated[2], "entries", line), body, line)
        ends = np.column_stack([body.column(0).vertices(height), body.column(1).vertices(width)])
    else:
        body.refuse(body.widths > needed, "expected one entry on each line, not {}")
        ends = _array_positions(height, width, symmetry, body, line)
    if kind != "pattern":
        present = np.any([nonzero(body.column(place)) for place in range(skip, needed)], axis=0)
        if skip and not present.all():
            text.note(f"dropped {counted(int((~present).sum()), 'stored zero')}")
        body, ends = body[present], ends[present]
    entries = body.column(skip) if kind != "complex" and body.widths.max(initial=0) > skip else None
    if entries is not None and skip and kind != "pattern":
        ends, entries = _summed(ends, entries, width, text)
    comments = read_comments(text)
    if height == width and not (options.two_sided or comments.two_sided):
        directed = None if symmetry == "general" else False
        records = Records(Numbered(height), ends, directed=directed, in_matrix=True)
    else:
        if symmetry != "general":
            mirrored = np.flatnonzero(ends[:, 0] != ends[:, 1])
            entries = entries and entries[np.concatenate([np.arange(len(ends)), mirrored])]
            ends = np.concatenate([ends, ends[mirrored, ::-1]])
        records = two_sides(Numbered(height), Numbered(width), ends)
    if entries is not None:
        records.values["entries"] = entries
    if symmetry == "skew-symmetric" and len(ends):
        records.objection = FormatError(
            "a skew-symmetric matrix gives each edge a number and its negative, which is neither "
            "a weight nor a capacity; store the entries that you mean as a general matrix"
        )
    return records


def _summed(ends: np.ndarray, entries: Fields, width: int, text: Text) -> tuple[np.ndarray, Fields]:
    """Add up the entries at one position, as scipy and MATLAB do."""
    keys = ends[:, 0] * width + ends[:, 1]
    if np.diff(np.sort(keys)).all():
        return ends, entries
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    numbers = to_exact(entries, "entry")
    sums = np.zeros(len(firsts), dtype=numbers.units.dtype)
    np.add.at(sums, groups, numbers.units)
    text.note(f"added {counted(len(keys) - len(firsts), 'repeated entry', 'repeated entries')} up")
    order = np.argsort(firsts)
    order = order[sums[order] != 0]
    texts = list(map(spell, numbers.like(sums[order]).numbers()))
    return ends[firsts[order]], Fields.of(texts, entries.all_lines()[firsts[order]].tolist())


def _qualifiers(text: Text) -> tuple[str, str, str]:
    line, stated = banner(text) or (1, ["matrix", "coordinate", "pattern"])
    subject, layout, kind, symmetry, *_ = [*stated, *["", "", "real", "general"][len(stated) :]]
    known = subject == "matrix" and kind in _VALUE_COUNTS and symmetry in _SYMMETRIES
    if not known or layout not in ("coordinate", "array") or (layout, kind) == ("array", "pattern"):
        raise FormatError(f"unknown kind of Matrix Market file: {excerpt(' '.join(stated))}", line)
    return layout, kind, symmetry


def _require_entries(promised: int, body: Rows, line: int) -> None:
    if len(body) != promised:
        doubt = "; is it cut short?" if len(body) < promised else ""
        raise FormatError(f"declares {promised} entries, but the file has {len(body)}{doubt}", line)


def _array_positions(height: int, width: int, symmetry: str, body: Rows, line: int) -> np.ndarray:
    """Return the row and column of each entry in the array layout.

    The entries run down the columns. With a symmetry they cover only the lower triangle.
    """
    if symmetry == "general":
        _require_entries(height * width, body, line)
        columns, rows = np.divmod(np.arange(len(body)), max(height, 1))
    else:
        gap = int(symmetry == "skew-symmetric")
        _require_entries((height - gap) * (height - gap + 1) // 2, body, line)
        columns, rows = np.triu_indices(height, gap)
    return np.column_stack([rows, columns])


def write(export: Export) -> Iterator[str]:
    """Write a symmetric matrix, or the rows-by-columns matrix of a two-sided graph."""
    if "0" in export.values:
        raise FormatError("a matrix cannot hold an edge of weight 0; choose another format")
    whole = not any("." in value for value in export.values)
    kind = "pattern" if not export.values else "integer" if whole else "real"
    height = width = len(export.labels)
    if export.left is None:
        yield f"%%MatrixMarket matrix coordinate {kind} symmetric"
        numbers = export.numbers()
        ranks = np.array(numbers, dtype=np.int64)[export.ends]
        export.ends = np.where(ranks[:, :1] > ranks[:, 1:], export.ends, export.ends[:, ::-1])
    else:
        yield f"%%MatrixMarket matrix coordinate {kind} general"
        yield "% bip"
        numbers = export.numbers(by_side=True)
        height, width = int(export.left.sum()), int((~export.left).sum())
    yield f"{height} {width} {len(export.ends)}"
    yield from export.lines(numbers)
