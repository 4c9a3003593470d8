"""TSPLIB's Hamiltonian cycle problems, as an edge list or an adjacency list."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, Harmless
from mmtool.formats.options import Options
from mmtool.formats.places.sections import places_under
from mmtool.formats.records import Numbered, Records
from mmtool.formats.text.rows import words
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read the section EDGE_DATA_SECTION."""
    section = re.search(rb"(?m)^ *EDGE_DATA_SECTION[ :]*$", text.data)
    if section is None:
        raise FormatError(
            "of TSPLIB, mmtool reads only files with an EDGE_DATA_SECTION, such as HCP; "
            "tsplib95 converts the others"
        )
    head = text.data[: section.start()].decode()
    stated = dict(re.findall(r"(?m)^ *(\w+) *: *(\S*)", head))
    count = limits.declared_vertices(stated.get("DIMENSION", ""), None)
    fields = words(text.data).fields
    fields = fields[fields.starts > section.end()]
    numbers, are_whole = fields.integers()
    stop = len(fields) if are_whole.all() else int(np.argmin(are_whole))
    if stop < len(fields) and not re.fullmatch(
        r"EOF|[A-Z_]+_SECTION:?|FIXED_EDGES:?", fields.text(stop)
    ):
        fields.refuse(~are_whole, "expected a vertex number, not {}")
    if not stop or (numbers[stop - 1] != -1 and stop == len(fields)):
        raise FormatError("the edges do not end with -1; is the file cut short?")
    if b"FIXED_EDGES" in text.data:
        text.note(Harmless("ignored the fixed edges, which only say what a tour must use"))
    is_end = numbers[:stop] == -1
    vertices = fields[:stop][~is_end].vertices(count)
    if stated.get("EDGE_DATA_FORMAT") == "ADJ_LIST":
        is_head = np.concatenate([[True], is_end[:-1]])[~is_end]
        ends = np.column_stack([vertices[is_head][np.cumsum(is_head) - 1], vertices])[~is_head]
    elif len(vertices) % 2:
        raise FormatError("an edge needs two vertices", fields.line(stop - 1))
    else:
        ends = vertices.reshape(-1, 2)
    places = places_under(b"NODE_COORD_SECTION|DISPLAY_DATA_SECTION", text.data, count)
    return Records(Numbered(count), ends, coordinates=places)
