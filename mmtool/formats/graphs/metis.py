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
HEADER = re.compile(
    r"\s*([0-9]{1,30})\s+([0-9]{1,30})(\s+0*[01]{1,3}(\s+[0-9]{1,4})?)?\s*", re.ASCII
)


def read(text: Text, options: Options) -> Records:
    """Read the graph, which must list every edge from both ends."""
    everything = words(text.data)
    comments = everything.starting_with("%#")
    rows = everything[~comments]
    if not len(rows) or not HEADER.fullmatch(" ".join(rows.row(0))):
        raise FormatError(
            "expected the header 'n m [fmt [ncon]]'", rows.line(0) if len(rows) else 1
        )
    line = rows.line(0)
    n, m, *flags = rows.row(0)
    count, promised = limits.declared_vertices(n, line), limits.declared(m, "edges", line)
    skipped, step = line_layout(flags, line)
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


def line_layout(flags: list[str], line: int) -> tuple[int, int]:
    """Return how many numbers precede the neighbours, and how many each neighbour takes."""
    sizes, vertex_weights, edge_weights = map(int, (flags[0] if flags else "").zfill(3)[-3:])
    constraints = limits.declared(flags[1], "vertex weights", line) if len(flags) > 1 else 1
    return sizes + vertex_weights * max(constraints, 1), 1 + edge_weights


def _vertex_of_rows(everything: Rows, comments: np.ndarray) -> np.ndarray:
    """Return the vertex of each row below the header. Blank lines count, and comments do not."""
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
