"""TNTP road networks: metadata in angle brackets, then `tail head capacity ... ;` links."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError
from mmtool.formats.options import Options
from mmtool.formats.records import Numbered, Records
from mmtool.formats.text.rows import words
from mmtool.formats.text.source import Text

_LENGTH_COLUMNS = {"free_flow_time": 4, "length": 3, "toll": 8}


def read(text: Text, options: Options) -> Records:
    """Read the links. The file names no terminals."""
    rows = words(text.data.replace(b";", b" "), comments="~#%")
    is_metadata = rows.starting_with("<")
    metadata, links = {}, rows[~is_metadata]
    for place in np.flatnonzero(is_metadata)[:100].tolist():
        if tagged := re.match(r"<([^>]*)>\s*(\S*)", " ".join(rows.row(place))):
            metadata[tagged[1].strip().upper()] = tagged[2], rows.line(place)
    if "NUMBER OF LINKS" not in metadata:
        raise FormatError("<NUMBER OF LINKS> is missing; a TNTP network is the file *_net.tntp")
    links.refuse(links.widths < 3, "a link needs a tail, a head and a capacity, not {}")
    if len(links) > 1 and not text.data.rstrip().endswith(b";"):
        links[-1:].refuse(links.widths[-1:] < links.widths[:-1].min(), "the link {} is cut short")
    promised, line = metadata["NUMBER OF LINKS"]
    limits.check_count(
        limits.declared(promised, "links", line), len(links), "links", line, text.note
    )
    ends = links.columns(0, 1)
    numbers, valid = ends.integers()
    ends.refuse(~valid, "expected a node number, not {}")
    count = limits.declared_vertices(*metadata.get("NUMBER OF NODES", ("0", None)))
    records = Records(Numbered(count), numbers.reshape(-1, 2) - 1, directed=True)
    nodes = np.arange(1, count + 1)
    if numbers.min(initial=1) < 1 or numbers.max(initial=0) > count:
        nodes, codes = np.unique(numbers, return_inverse=True)
        records.labels, records.ends = list(map(str, nodes.tolist())), codes.reshape(-1, 2)
    first_thru, line = metadata.get("FIRST THRU NODE", ("1", 0))
    first = limits.declared(first_thru, "the first thru node", line, limit=2**62)
    records.zones = nodes < first if first > 1 else None
    records.values["capacity"] = links.column(2)
    records.lengths = {
        name: links.column(place)
        for name, place in _LENGTH_COLUMNS.items()
        if links.widths.max(initial=0) > place
    }
    return records
