"""Brackets, arrows and commas that people and programs put round their edges."""

from __future__ import annotations

import re
from dataclasses import replace

from mmtool.formats.text import names
from mmtool.formats.text.quoting import quote
from mmtool.formats.text.source import Text

# A pattern that the whole of every line matches, and how to remove the decoration.
_AROUND_LINES = (
    (
        r"\s*(?:[(\[{][^()\[\]{}]*,[^()\[\]{}]*[)\]}]|\[ *[-\d.]+ [-\d. ]+\]),?\s*",
        rb"(?m)^[ \t]*[(\[{](.*)[)\]}],?[ \t]*$",
        rb"\1",
    ),
    (r"[^;]*\s[^;]*;\s*", rb"(?m);[ \t]*$", b""),
    (r"\s*[^\s,;\"]+ *(?:->|--) *[^\s,;\"]+: *[\d.]+\s*", rb"(?m): *([\d.]+[ \t]*)$", rb" \1"),
    (r"\s*[^\s,;\"]+ *(?:->|--) *[^\s,;\"]+(?: +\S+)?\s*", rb"(?m)^(.*?)(?:->|--)", rb"\1 "),
    (r"\s*\d+-\d+\s*", rb"(?m)^([ \t]*\d+)-", rb"\1 "),
)
_PAIR = rb"[(\[{]([^()\[\]{},]++,[^()\[\]{}]++)[)\]}]"
_PAIRS = re.compile(
    rb"\s*+(?:\w+ *= *)?[(\[{](?:\s*+%s\s*+,?+)++\s*+[)\]}]\s*+|\s*+(?:%s[ ,]*+){3,}+\s*+"
    % (_PAIR, _PAIR)
)
_MARKDOWN_RULE = re.compile(r"[ |:]*+-{3,}+[ :]*+\|[-|: ]*+")
_DASHED = re.compile(rb"\s*+(?:\w++-\w++, *+){2,}+\w++-\w++\s*+")


def undecorated(text: Text) -> Text:
    """Return plain lines for `(a, b)`, `a b;`, `a -> b`, `[(a, b), (b, c)]` and the like."""
    text = _one_edge_a_line(text)
    if _has_tuples(text.sample(50)):
        text = replace(text, data=re.sub(rb"\([^()\n]*\)", rb'"\g<0>"', text.data))
    text = _with_header_like_rows(text)
    for rule in filter(_MARKDOWN_RULE.fullmatch, text.sample(2)[1:]):
        text = replace(text, data=text.data.replace(rule.encode(), b"", 1))
    for shape, pattern, replacement in _AROUND_LINES:
        sample = text.sample(50)
        if sample and all(len(line) < 500 and re.fullmatch(shape, line) for line in sample):
            text = replace(text, data=re.sub(pattern, replacement, text.data))
    if _commas_end_lines(text.sample(50)):
        text = replace(text, data=re.sub(rb"(?m),[ \t]*$", b"", text.data))
    return text


def _one_edge_a_line(text: Text) -> Text:
    if _PAIRS.fullmatch(text.data):
        pairs = (pair.replace(b"\n", b" ") for pair in re.findall(_PAIR, text.data))
        return replace(text, data=b"\n".join(pairs) + b"\n")
    if _DASHED.fullmatch(text.data):
        return replace(text, data=text.data.replace(b",", b"\n").replace(b"-", b" "))
    return text


def _has_tuples(sample: list[str]) -> bool:
    """Say whether the vertices are tuples, as in networkx's grids: `(0, 0) (0, 1)`."""
    several = [bool(re.match(r"\s*\([^()]*\)\s+\([^()]*\)", line)) for line in sample]
    lone = [bool(re.fullmatch(r"\s*\([^()]*\)\s*", line)) for line in sample]
    return any(several) and all(a or b for a, b in zip(several, lone, strict=True))


def _with_header_like_rows(text: Text) -> Text:
    """Remove the commas of a header `from, to` above rows that are divided by blanks."""
    header, *rows = text.sample(50) or [""]
    cells = [cell.strip() for cell in re.split("[,;]", header)]
    if not rows or any(re.search("[,;]", row) or len(row.split()) != len(cells) for row in rows):
        return text
    if not names.end_columns(cells):
        return text
    plain = " ".join(map(quote, cells))
    return replace(text, data=text.data.replace(header.encode(), plain.encode(), 1))


def _commas_end_lines(sample: list[str]) -> bool:
    """Say whether the lines read `a b,`; the last one may lack its comma."""
    ended = [line.rstrip().endswith(",") for line in sample]
    spaced = all(re.fullmatch(r"\s*[^\s,]+( +[^\s,]+)+,?\s*", line[:500]) for line in sample)
    return spaced and any(ended) and all(ended[:-1])
