"""SteinLib's STP, also as PACE 2018 has it. The sections Graph and Coordinates count."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, Harmless, excerpt
from mmtool.formats.options import Options
from mmtool.formats.places.sections import places_under
from mmtool.formats.records import Numbered, Records
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.rows import words
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read the edges and arcs, with their weights."""
    section = re.search(rb"(?ims)^ *section +graph\s*?$(.*?)^ *end\b", text.data)
    if section is None:
        raise FormatError("there is no 'SECTION Graph' with its 'END'; is the file cut short?")
    for name in map(bytes.decode, re.findall(rb"(?im)^ *section +(\w.{0,40})", text.data)):
        if name.strip().lower() not in ("graph", "comment", "comments", "coordinates"):
            note = f"ignored the section {excerpt(name.strip())}"
            text.note(Harmless(note) if name.lower().startswith("terminals") else note)
    rows = words(b"\n" * text.data.count(b"\n", 0, section.start(1)) + section[1], comments="#")
    tags = rows.column(0)
    is_edge = rows.starting_with("aAeE") & (tags.stops - tags.starts == 1)
    edges, others = rows[is_edge], rows[~is_edge]
    keys = [key.lower() for key in others.column(0).texts()]
    others.refuse(~np.isin(keys, ["nodes", "edges", "arcs"]), "unexpected line {}")
    stated = {key: (others.row(k)[-1], others.line(k)) for k, key in enumerate(keys)}
    if "nodes" not in stated:
        raise FormatError("the line 'Nodes n' is missing")
    count, directed = limits.declared_vertices(*stated["nodes"]), edges.starting_with("aA")
    is_pair = directed & (edges.widths > 4)  # The line `A u v there back` has two arcs.
    arcs = int(directed.sum())
    found = {"edges": len(edges) - arcs * ("arcs" in stated), "arcs": arcs}
    for what in (key for key in found if key in stated):
        promised, line = limits.declared(stated[what][0], what, stated[what][1]), stated[what][1]
        if promised != found[what] + is_pair.sum():
            limits.check_count(promised, found[what], what, line, text.note)
    ends = edges.columns(1, 2).vertices(count).reshape(-1, 2)
    ends, directed = np.vstack([ends, ends[is_pair, ::-1]]), np.append(directed, directed[is_pair])
    weights = Fields.joined([edges.column(3), edges[is_pair].column(4)])
    values = {"weight": weights} if (edges.widths > 3).any() else {}
    places = places_under(b"section +coordinates", text.data, count)
    return Records(Numbered(count), ends, values, directed, coordinates=places)
