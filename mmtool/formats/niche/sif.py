"""Cytoscape's SIF: a node, a relation, and any number of other nodes."""

from __future__ import annotations

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text.quoting import BLANK, split_fields
from mmtool.formats.text.source import Text, is_comment


def read(text: Text, options: Options) -> Records:
    """Read the lines. If the file has a tab, only tabs divide them."""
    delimiter = "\t" if b"\t" in text.data else BLANK
    index: dict[str, int] = {}
    ends = []
    for number, line in text.lines():
        fields = [] if is_comment(line) else split_fields(line + delimiter, delimiter)
        if len(fields) == 2 or not all(fields):
            raise FormatError(f"expected 'node relation node ...', not {excerpt(line)}", number)
        nodes = [index.setdefault(name, len(index)) for name in fields[:1] + fields[2:]]
        ends += [(nodes[0], head) for head in nodes[1:]]
    return Records(list(index), np.array(ends, np.int64).reshape(-1, 2), directed=None)
