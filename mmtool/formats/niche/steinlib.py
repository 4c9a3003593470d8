"""SteinLib's STP, also as PACE 2018 has it. The sections Graph and Coordinates count."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError
from mmtool.formats.options import Options
from mmtool.formats.places.sections import places_under
from mmtool.formats.records import Numbered, Records
from mmtool.formats.text.rows import words
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read the edges and arcs, with their weights."""
    section = re.search(rb"(?ims)^ *section +graph\s*?$(.*?)^ *end\b", text.data)
    if section is None:
        raise FormatError("there is no 'SECTION Graph' with its 'END'; is the file cut short?")
    if re.search(rb"(?im)^ *section +(node *weights|maximum *degrees)\b", text.data):
        text.note("ignored the weights or the limits of the nodes")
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
    for what, found in (("edges", ~directed), ("arcs", directed)):
        if what in stated:
            promised, line = stated[what]
            promised_count = limits.declared(promised, what, line)
            limits.check_count(promised_count, int(found.sum()), what, line, text.note)
    ends = edges.columns(1, 2).vertices(count).reshape(-1, 2)
    values = {"weight": edges.column(3)} if (edges.widths > 3).any() else {}
    places = places_under(b"section +coordinates", text.data, count)
    return Records(Numbered(count), ends, values, directed, coordinates=places)
