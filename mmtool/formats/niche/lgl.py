"""LGL: a line `# vertex`, and below it a line for each neighbour, with an optional weight."""

from __future__ import annotations

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.source import Text


def read(text: Text, options: Options) -> Records:
    """Read the graph."""
    index: dict[str, int] = {}
    tail, ends, weights, lines = None, [], [], []
    for number, line in text.lines():
        fields = line.replace("#", "# ", line.startswith("#")).split()
        if len(fields) == 2 and fields[0] == "#":
            tail = index.setdefault(fields[1], len(index))
        elif tail is None or len(fields) not in (1, 2) or not all(map(is_number, fields[1:])):
            raise FormatError(
                f"expected '# vertex' or 'vertex weight', not {excerpt(line)}", number
            )
        else:
            ends.append((tail, index.setdefault(fields[0], len(index))))
            weights.append("".join(fields[1:]))
            lines.append(number)
    values = {"weight": Fields.of(weights, lines)} if any(weights) else {}
    return Records(
        list(index), np.array(ends, np.int64).reshape(-1, 2), values, weights_optional=True
    )
