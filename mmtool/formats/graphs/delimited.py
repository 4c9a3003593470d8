"""This module writes CSV and TSV. Their rows are read according to their shape."""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.formats.errors import FormatError, Harmless, excerpt
from mmtool.formats.export import Export
from mmtool.formats.text.quoting import fits_cell, quote_cell

DELIMITERS = {".csv": ",", ".tsv": "\t"}


def cells(labels: list[str]) -> list[str]:
    """Return labels as cells, or refuse if one would not come back the same."""
    for label in labels:
        if not fits_cell(label):
            raise FormatError(f"a cell cannot hold the label {excerpt(label)}; use .json or .txt")
    return [quote_cell(label) for label in labels]


def write(export: Export) -> Iterator[str]:
    """Write a list with a header. Comments trouble other programs, so few files get any."""
    delimiter = "\t" if export.format == "tsv" else ","
    export.mention_isolated()
    if export.left is not None:
        if export.shares_labels():
            yield "% bip"
        else:
            export.note(Harmless("a list with distinct labels does not record the two sides"))
    if not export.has_default_terminals():
        yield from export.terminal_comments("#")
    yield delimiter.join(export.column_names())
    yield from export.lines(cells(export.labels), delimiter)
