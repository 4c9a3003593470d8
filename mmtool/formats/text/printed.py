"""Whole lists of edges as Python, Sage and Mathematica print them, and as people type sets."""

from __future__ import annotations

import re
from dataclasses import replace

from mmtool.formats.text.source import Text

_ATOM = rb"""(?:"[^"\n]*+"|'[^'\n]*+'|\([^()\[\]{}]*+\)|[^\s,()\[\]{}'"][^,()\[\]{}\n]*+)"""
_NAME = rb"""(?:"[^"\n]*+"|[\w.\x80-\xdf]++)"""
_RULE = rb"<->|->|--|\\\[(?:Und|D)irectedEdge\]|\[(?:Und|D)irectedEdge\]"
# One edge: its two ends, and what follows them or joins them.
_EDGES = (
    re.compile(rb"[(\[{]\s*+(%s),\s*+(%s)(?:,\s*+(\{[^{}]*+\}|%s))?\s*+[)\]}]" % ((_ATOM,) * 3)),
    re.compile(rb"(?:Und|D)irectedEdge\[(%s),\s*+(%s)\]()" % (_NAME, _NAME)),
    re.compile(rb"(%s)\s*+(?:%s)\s*+(%s)()" % (_NAME, _RULE, _NAME)),
)
_OPENING = re.compile(rb"\s*+(?:[\w.\[\]]+ *= *)?(?:[\w.]+[(\[])?\s*+[(\[{]\s*+")
_CLOSING = re.compile(rb"[)\]}]\s*+[)\]]?[;.]?\s*+")
# Two rules on a line, or a triple with attributes.
_UNBRACKETED = re.compile(
    rb"\s*+(?:(?:%s *+(?:%s) *+%s[ ,]*+){2}|\([^(){}\n]++\{)" % (_NAME, _RULE, _NAME)
)
_BETWEEN = re.compile(rb"\s*+,?\s*+")
_NUMPY = re.compile(rb"np\.\w+\(([^()]*)\)")
_UNDIRECTED = re.compile(rb"<->|UndirectedEdge|\A\s*(Multi)?Edge(Data)?View")


def one_edge_a_line(text: Text) -> Text:
    """Rewrite `EdgeView([(a, b), ...])`, `{a -> b, ...}` and the like; leave anything else."""
    data = b"[%s]" % text.data if _UNBRACKETED.match(text.data) else text.data
    if not _OPENING.match(data):
        return text
    data = _NUMPY.sub(rb"\1", data)
    opening = _OPENING.match(data)
    for pattern in _EDGES:
        if opening and (edges := _all_of(pattern, data, opening.end())):
            if re.match(rb"\s*\w*MultiEdgeView", data):  # the third items are keys
                edges = [(u, v, b"") for u, v, _ in edges]
            has_dicts = any(extra.startswith(b"{") for *_, extra in edges)
            lines = [
                b" ".join([_field(u), _field(v), extra or (b"{}" if has_dicts else b"")])
                for u, v, extra in edges
            ]
            kind = [b"% sym"] if _UNDIRECTED.search(data) else []
            return replace(text, data=b"\n".join([*kind, *lines, b""]))
    return text


def _all_of(pattern: re.Pattern[bytes], data: bytes, start: int) -> list[tuple[bytes, ...]]:
    """Return the edges, if nothing but commas stands between them up to the closing bracket."""
    edges: list[tuple[bytes, ...]] = []
    while edge := pattern.match(data, start):
        extra = (edge[3] or b"").replace(b"\n", b" ")
        edges.append((edge[1], edge[2], b"" if extra == b"None" else extra))
        gap = _BETWEEN.match(data, edge.end())
        start = gap.end() if gap else edge.end()
    return edges if _CLOSING.fullmatch(data, start) else []


def _field(end: bytes) -> bytes:
    end = end.strip()
    return end if end[:1] in b"\"'" or re.fullmatch(rb"[\w.-]+", end) else b'"%s"' % end
