"""Finding where the graphs in a plain file start and end.

A file may close with a line such as `-1 -1`, list invariants below a graph, or hold several graphs.
A *span* is the start and the stop of one graph, in bytes.
"""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import islice, pairwise

from mmtool.formats.errors import counted, excerpt
from mmtool.formats.text.source import Text

_NUMERIC_START = re.compile(r"\s*\d[\d\s:,.;]*")
_INVARIANT = re.compile(rb"(?m)^[ \t]*(?!(?i:source|sink)\b)([A-Za-z][^:=\n]{2,}) *[:=] *(\S.*)$")
_TERMINATOR = re.compile(rb"\n[ \t]*(-1(?:[ \t,;]+-1){0,2}|EOF|END|end)\s*\Z")
_GAP = re.compile(rb"\n(?:[ \t]*\n)+")
_TAIL = 1000
_MAX_FIRST_GRAPH = 2**20  # bytes; a long list is not searched to its end for a blank line
Span = tuple[int, int]


def without_trailers(text: Text) -> Text:
    """Blank out a last line such as `-1 -1`, and lines such as `Girth: 5` below rows of numbers."""
    first = text.sample(1)
    if not first or not _NUMERIC_START.fullmatch(first[0]):
        return text
    data = text.data
    end = _TERMINATOR.search(data, max(0, len(data) - _TAIL))
    if end and not re.search(rb"(?m)^[ \t]*(?:\S+[ \t,;]+)?-1\b", data[: end.start()]):
        text.note(f"took the last line, {excerpt(end[1].decode())}, as the end of the list")
        data = data[: end.start() + 1]
    if _INVARIANT.match(data[-_TAIL:].rstrip().rpartition(b"\n")[2]):
        rest, found = _INVARIANT.sub(b"", data), _INVARIANT.findall(data)
        lists_neighbours = any(re.fullmatch(rb"\d+( +\d+)+ *", value) for _, value in found)
        if not lists_neighbours and not re.search(rb"(?m)^[^#%\n]*[A-Za-z]", rest):
            shown = excerpt(b": ".join(found[0]).decode())
            text.note(f"skipped {counted(len(found), 'line')} of invariants, first {shown}")
            data = rest
    return text if data is text.data else replace(text, data=data)


def graph_spans(text: Text) -> list[Span]:
    """Return where each graph stands, if the file plainly holds several; else nothing."""
    data, first = text.data, text.sample(1)
    if not first or not _NUMERIC_START.fullmatch(first[0].replace("[", "").replace("]", "")):
        return []
    if _GAP.search(data, 0, _MAX_FIRST_GRAPH):
        cuts = [0, *(gap.end() for gap in _GAP.finditer(data)), len(data)]
        spans = [span for span in pairwise(cuts) if _has_rows(data, span)]
        if len(spans) > 1:
            if all(_is_matrix(_rows(data, span)) for span in spans):
                return spans if any(len(_rows(data, span)) > 2 for span in spans) else []
            head = _rows(data, spans[0])[0][0]
            if all(_is_adjacency(_rows(data, span), head) for span in spans):
                return spans
    return _stacked_spans(data) or _counted_spans(data)


def only(text: Text, span: Span) -> Text:
    """Return the text of one span, with blank lines above it so that the line numbers stay."""
    above = b"\n" * text.data.count(b"\n", 0, span[0])
    return replace(text, data=above + text.data[span[0] : span[1]])


def _has_rows(data: bytes, span: Span) -> bool:
    return bool(re.compile(rb"(?m)^[ \t]*[^\s#%]").search(data, *span))


def _rows(data: bytes, span: Span) -> list[list[bytes]]:
    lines = data[span[0] : span[1]].replace(b",", b" ").splitlines()
    return [row for row in map(bytes.split, lines) if row and row[0][:1] not in b"#%"]


def _is_matrix(rows: list[list[bytes]]) -> bool:
    """Say whether the rows are a square with zeros on its diagonal, perhaps below its size."""
    rows = rows[1:] if rows[0] == [b"%d" % (len(rows) - 1)] else rows
    return all(len(row) == len(rows) and row[k] in (b"0", b"0.0") for k, row in enumerate(rows))


def _is_adjacency(rows: list[list[bytes]], head: bytes) -> bool:
    """Say whether the rows are a whole adjacency list that starts at the vertex `head`."""
    heads = {row[0].rstrip(b":") for row in rows}
    if rows[0][0] != head or len(heads) < len(rows):
        return False
    is_closed = all(field in heads for row in rows for field in row[1:])
    return head.endswith(b":") or (is_closed and any(len(row) != 2 for row in rows))


def _stacked_spans(data: bytes) -> list[Span]:
    """Find symmetric matrices of one size with no line between them."""
    size = len(data[: data.index(b"\n")].replace(b",", b" ").split())
    if size < 3 or not re.match(rb" *0\b", data):
        return []
    lines, spans = re.finditer(rb".*\S.*\n", data), []
    while block := list(islice(lines, size)):
        spans.append((block[0].start(), block[-1].end()))
        rows = _rows(data, spans[-1])
        if len(rows) != size or not _is_matrix(rows):
            return []
        if rows != list(map(list, zip(*rows, strict=False))):
            return []
    return spans if len(spans) > 1 else []


def _counted_spans(data: bytes) -> list[Span]:
    """Find graphs that each start with a line `n m`. A first line may count the graphs."""
    top = re.match(rb"\s*(?:(\d{1,9})[ \t]*\n\s*)?(\d{1,9})[ \t]+(\d{1,9})[ \t]*\n", data)
    # The lists of one small graph must not cost a pass over the lines of a large file.
    if top is None or int(top[3]) + 2 >= data.count(b"\n"):
        return []
    lines = re.compile(rb"\S.*\n").finditer(data, top.start(2))
    spans: list[Span] = []
    for line in lines:
        counts = line[0].split()
        if len(counts) != 2 or not all(count.isdigit() and len(count) < 10 for count in counts):
            return []
        n, m = map(int, counts)
        if n == m == 0 and next(lines, None) is None:
            break
        last = line
        for _ in range(m):
            edge = next(lines, None)
            ends = edge[0].split()[:2] if edge else []
            if edge is None or not all(len(v) < 10 and v.isdigit() and int(v) <= n for v in ends):
                return []
            last = edge
        if m < 2 and top[1] is None:
            return []
        spans.append((line.start(), last.end()))
    return spans if len(spans) > 1 and top[1] in (None, b"%d" % len(spans)) else []
