"""METIS: `n m [fmt [ncon]]`, then one line of neighbours for each vertex, blank if it has none."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError
from mmtool.formats.export import Export
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records
from mmtool.formats.text.rows import Rows, words
from mmtool.formats.text.source import Text

SUFFIXES = (".graph", ".metis")
_BLANKS_ON_TOP = 100  # blank lines among the opening comments
_HEADER = re.compile(r"\s*([0-9]{1,30})\s+([0-9]{1,30})(\s+0*[01]{1,3}(\s+[0-9]+)?)?\s*", re.ASCII)


def could_be(text: Text) -> bool:
    """Say cheaply whether the first line is a header that fits the length of the file."""
    header = _HEADER.fullmatch("".join(text.sample(1)))
    if header is None:
        return False
    data, n, m = text.data, int(header[1]), int(header[2])
    if not 0 < n <= data.count(b"\n") or 4 * m > len(data):
        return False
    return data.strip().count(b"\n") - data.count(b"%") - data.count(b"#") <= n + _BLANKS_ON_TOP


def is_named(text: Text) -> bool:
    """Say whether the extension and the shape point here, so that a fault is this format's."""
    sample = text.sample()
    if text.suffix not in SUFFIXES or not _HEADER.fullmatch("".join(sample[:1])):
        return False
    widths = {len(line.split()) for line in sample[1:]}
    return widths not in ({2}, {3}) or len(sample[0].split()) > min(widths)


def is_cut_short(text: Text) -> bool:
    """Say whether uneven lines that list each other stop before the declared vertices do."""
    lines = [line for line in text.data[:100_000].split(b"\n")[:-1] if not line.startswith(b"%")]
    header = _HEADER.fullmatch(lines[0].decode()) if lines else None
    if header is None or int(header[1]) < text.data.count(b"\n"):
        return False
    if not all(re.fullmatch(rb"[\d \t]*", line) for line in lines[1:]):
        return False
    skipped, step = _line_layout(lines[0].decode().split()[2:3], 1)
    listed = [[int(word[:30]) for word in line.split()[skipped::step]] for line in lines[1:]]
    pairs = {(vertex, other) for vertex, row in enumerate(listed, 1) for other in row}
    if not all(0 < other <= int(header[1]) and other != vertex for vertex, other in pairs):
        return False
    mutual = [(other, vertex) in pairs for vertex, other in pairs if other <= len(listed)]
    return len({len(row) for row in listed if row}) > 1 and bool(mutual) and all(mutual)


def read(text: Text, options: Options) -> Records:
    """Read the graph, which must list every edge from both ends."""
    everything = words(text.data)
    comments = everything.starting_with("%#")
    rows = everything[~comments]
    if not len(rows) or not _HEADER.fullmatch(" ".join(rows.row(0))):
        raise FormatError(
            "expected the header 'n m [fmt [ncon]]'", rows.line(0) if len(rows) else 1
        )
    line = rows.line(0)
    n, m, *flags = rows.row(0)
    count, promised = limits.declared_vertices(n, line), limits.declared(m, "edges", line)
    skipped, step = _line_layout(flags, line)
    body = rows[1:]
    vertices = _vertex_of_rows(everything, comments)
    body.refuse(vertices >= count, f"more lines than the {count} vertices declared: {{}}")
    uneven = (body.widths < skipped) | ((body.widths - skipped) % step != 0)
    body.refuse(uneven, "a weight is missing in {}")
    cells, owners, columns = body.cells()
    listed = np.flatnonzero((columns >= skipped) & ((columns - skipped) % step == 0))
    tails, heads = vertices[owners[listed]], cells[listed].vertices(count)
    loops = int((tails == heads).sum())
    if len(listed) not in (2 * promised, 2 * promised - loops, 2 * promised + loops):
        found = f"the lines list {len(listed)} neighbours, not twice as many"
        raise FormatError(f"declares {promised} edges, but {found}; is it cut short?", line)
    forth, back = tails * count + heads, heads * count + tails
    if not np.array_equal(np.sort(forth), np.sort(back)):
        cells[listed].refuse(~np.isin(back, forth), "vertex {} does not list this vertex in return")
    once = tails <= heads
    records = Records(Numbered(count), np.column_stack([tails, heads])[once])
    if step == 2:
        records.values["weight"] = cells[listed[once] + 1]
    if skipped:
        text.note("ignored the vertex weights")
    return records


def _line_layout(flags: list[str], line: int) -> tuple[int, int]:
    """Return how many numbers precede the neighbours, and how many each neighbour takes."""
    sizes, vertex_weights, edge_weights = map(int, (flags[0] if flags else "").zfill(3)[-3:])
    constraints = limits.declared(flags[1], "vertex weights", line) if len(flags) > 1 else 1
    return sizes + vertex_weights * max(constraints, 1), 1 + edge_weights


def _vertex_of_rows(everything: Rows, comments: np.ndarray) -> np.ndarray:
    """Blank lines count as vertices, and comments do not."""
    newlines = np.flatnonzero(np.frombuffer(everything.fields.data, np.uint8) == ord("\n"))
    lines = np.searchsorted(newlines, everything.column(0).starts) - np.cumsum(comments)
    lines = lines[~comments]
    return lines[1:] - lines[0] - 1


def write(export: Export) -> Iterator[str]:
    """Write the graph. The format has only positive whole weights."""
    if not all(value.isdigit() and value != "0" for value in export.values):
        raise FormatError("METIS holds only positive whole weights; choose another format")
    numbers = export.numbers()
    neighbours: dict[str, list[str]] = {number: [] for number in Numbered(len(numbers))}
    for edge, (u, v) in enumerate(export.ends.tolist()):
        weight = export.values[edge : edge + 1]
        neighbours[numbers[u]] += [numbers[v], *weight]
        neighbours[numbers[v]] += [numbers[u], *weight]
    yield f"{len(numbers)} {len(export.ends)}" + (" 1" if export.values else "")
    yield from map(" ".join, neighbours.values())
