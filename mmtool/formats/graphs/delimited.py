"""CSV and TSV, which hold either a list or a table."""

from __future__ import annotations

from collections.abc import Iterator

from mmtool.formats.errors import FormatError, Harmless, excerpt
from mmtool.formats.export import Export
from mmtool.formats.graphs import edgelist, table
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text import headers
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.quoting import fits_cell, quote_cell
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read cells divided by tabs for "tsv", and otherwise by the delimiter that the file uses."""
    rows = table_rows(text, "\t" if options.format == "tsv" else None)
    rows = headers.without_title(rows, text, options)
    reader = table if options.ends is None and table.recognises(rows, options) else edgelist
    return reader.from_rows(rows, text, options)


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
