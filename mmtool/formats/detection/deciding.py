"""Choosing one reader for a file. If that reader fails, no other is tried.

The user's `--format` comes first, then a signature in the content, and last the shape of the rows.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from mmtool.formats.catalogue import named
from mmtool.formats.detection import shapes, signatures
from mmtool.formats.options import Options
from mmtool.formats.records import Records, pick_graph
from mmtool.formats.text import blocks
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.printed import one_edge_a_line
from mmtool.formats.text.quoting import BLANK
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text

# `[[1, 2], ...]` is JSON, and `[[a, b], ...]` and `{{1, 2}, ...}` are printed lists.
_JSON = re.compile(rb'\s*(\[\s*(\[\s*["\d\[-]|\{\s*")|\{\s*"[^"]*"\s*:)')


class Found(NamedTuple):
    """The name of the chosen `reader`, with the `text` that it is to read.

    `rows` is set if detection has already split the text. If a plain file holds several graphs,
    `graphs` counts them and `text` holds only the chosen one. Otherwise `graphs` is 0.
    """

    reader: str
    text: Text
    rows: Rows | None = None
    graphs: int = 0

    @property
    def format(self) -> str:
        """The format's name for the user. For an edge list it depends on the delimiter."""
        if self.reader != "edgelist" or self.rows is None:
            return self.reader
        return {BLANK: "edgelist", "\t": "tsv"}.get(self.rows.fields.delimiter or BLANK, "csv")

    def read(self, options: Options) -> Records:
        """Run the reader."""
        module = named(self.reader).module
        if self.rows is None:
            records = module.read(self.text, options)
        else:
            records = module.from_rows(self.rows, self.text, options)
        records.graphs_in_file = self.graphs or records.graphs_in_file
        return records


def detect(text: Text, options: Options) -> Found:
    """Choose the reader of a file, or of the sheet that has been taken from a workbook."""
    name = options.format or text.binary or ("cnf" if options.problem == "sat" else None)
    if name in ("csv", "tsv"):
        rows = table_rows(text, "\t" if name == "tsv" else None)
        reader, rows = shapes.shape_of(rows, text, options)
        return Found(reader, text, rows)
    if name is None:
        if text.delimiter is None and not _JSON.match(text.data):
            text = one_edge_a_line(text)
        name = signatures.stated_format(text)
    if name not in (None, "adjlist", "table"):
        return Found(name, text)
    text = blocks.without_trailers(text)
    spans = [] if options.header is False else blocks.graph_spans(text)
    if spans:
        text = blocks.only(text, spans[pick_graph(len(spans), options, text.note)])
    if name := name or signatures.evident_format(text, options):
        return Found(name, text, None, len(spans))
    reader, rows = shapes.shape_of(table_rows(text), text, options)
    return Found(reader, text, rows, len(spans))
