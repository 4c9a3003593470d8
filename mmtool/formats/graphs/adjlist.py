"""Adjacency lists: a vertex and then its neighbours, with or without a colon between."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.export import Export
from mmtool.formats.options import Options
from mmtool.formats.records import Records, two_sides
from mmtool.formats.text import headers, names
from mmtool.formats.text.dialect import table_rows
from mmtool.formats.text.labels import refuse_syntax
from mmtool.formats.text.quoting import BLANK, quote
from mmtool.formats.text.rows import Rows
from mmtool.formats.text.source import Text, is_comment

SUFFIXES = (".adjlist", ".adj")
_ANNOUNCEMENT = "# adjacency list"
_PARTS = ("nodes", "vertices", "edges", "links", "matching", "flow")
_TIME_STAMP = re.compile(r"GMT \w+ \w+ +\d+ [\d:]+ \d+")
_DICT_OF_LISTS = re.compile(rb"\s*+\{(?:[^\[\](){}:]++: *+\[[^\[\](){}:]*+\])++[\s,]*+\}\s*+")
_WITH_COLON = re.compile(r'\s*("[^"]*"|[^\s:",;]+) ?:(\s.*|)')


def has_colons(text: Text) -> bool:
    """Say whether the lines read `a: b c`."""
    sample = text.sample()
    is_dict = bool(sample) and sample[0].lstrip().startswith("{")
    return bool(sample) and not is_dict and all(_WITH_COLON.fullmatch(line) for line in sample)


def is_dict_of_lists(text: Text) -> bool:
    """Say whether the file reads `{0: [1, 2], 1: [0]}`, as Python and Sage print it."""
    if not _DICT_OF_LISTS.fullmatch(text.data):
        return False
    # A short dict may hold the columns of a list, or the parts of a graph or a solution.
    keys = [key.decode() for key in re.findall(rb"(\w++)['\"] *:", text.data[:100_000])]
    return not names.find(keys, _PARTS) and not (len(keys) < 5 and names.end_columns(keys))


def is_announced(text: Text) -> bool:
    """Say whether the comments are those of our `write`, or of networkx's `write_adjlist`."""
    comments = [comment for _, comment in text.opening_comments()]
    return "adjacency list" in comments or bool(comments[1:] and _TIME_STAMP.fullmatch(comments[1]))


def read(text: Text, options: Options) -> Records:
    """Read every row as a vertex and its neighbours."""
    if any(re.search(r"\s\{('.*)?\}$", line) for line in text.sample()):
        raise FormatError("lines with attributes, as in a multiline list, are no adjacency list")
    if is_dict_of_lists(text):
        entries = re.finditer(rb"[\s,{]*+([^:]++):([^\]]*+)\]", text.data)
        lines = (entry[1] + b"," + re.sub(rb"[\[\n]", b" ", entry[2]) + b"\n" for entry in entries)
        return from_rows(
            table_rows(replace(text, data=b"".join(lines)), ",", long_lines=True), text, options
        )
    if not has_colons(text):
        is_ours = text.data.startswith(f"{_ANNOUNCEMENT}\n".encode()) and b"," not in text.data
        return from_rows(
            table_rows(text, BLANK if is_ours else None, long_lines=True), text, options
        )
    for number, line in text.lines():
        if not is_comment(line) and not _WITH_COLON.fullmatch(line):
            raise FormatError(f"expected 'vertex: neighbours', not {excerpt(line)}", number)
    plain = re.sub(rb'(?m)^([ \t]*(?:"[^"\n]*"|[^\s:"]+)) ?:', rb"\1 ", text.data)
    plain = re.sub(rb'("[^"\n]*")|[,;\[\]]', lambda found: found[1] or b" ", plain)
    return from_rows(table_rows(replace(text, data=plain), BLANK, long_lines=True), text, options)


def from_rows(rows: Rows, text: Text, options: Options) -> Records:
    """Read rows that are already split."""
    rows = rows[1:] if options.header else rows
    rows.refuse(rows.column(0).missing, "the row {} has no vertex in its first cell")
    if not (options.two_sided or headers.read_comments(text).two_sided):
        records = neighbours(rows)
        if options.format is None and not is_announced(text):
            refuse_syntax(records.labels, rows.cells()[0])
        return records
    cells, owners, columns = rows.cells()
    listed = (columns > 0) & ~cells.missing
    (lefts, tails), (rights, heads) = rows.column(0).distinct(), cells[listed].distinct()
    return two_sides(lefts, rights, np.column_stack([tails[owners[listed]], heads]))


def neighbours(rows: Rows) -> Records:
    """Return the graph in which the first cell of each row is next to the others."""
    cells, owners, columns = rows.cells()
    filled = ~cells.missing
    labels, codes = cells[filled].distinct()
    owners, listed = owners[filled], columns[filled] > 0
    row_vertex = np.zeros(len(rows), np.int64)
    row_vertex[owners[~listed]] = codes[~listed]
    return Records(labels, np.column_stack([row_vertex[owners[listed]], codes[listed]]))


def write(export: Export) -> Iterator[str]:
    """Write each edge once, as networkx does."""
    labels = [quote(label) for label in export.labels]
    rows = [[label] for label in labels]
    for tail, head in export.ends.tolist():
        rows[tail].append(labels[head])
    yield _ANNOUNCEMENT
    if export.left is not None:
        export.mention_isolated(~export.left)
        yield "% bip"
        rows = [row for row, is_left in zip(rows, export.left, strict=True) if is_left]
    yield from map(" ".join, rows)
