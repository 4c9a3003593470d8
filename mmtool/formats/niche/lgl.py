"""LGL: a line `# vertex`, and below it a line for each neighbour, with an optional weight."""

from __future__ import annotations

import re

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.source import Text

_START = re.compile(rb"\s*(# \S+[ \t]*\n\s*)++[^\s#]\S*([ \t]+[-+.\deE]+)?[ \t]*\n")


def recognises(text: Text) -> bool:
    """Say whether vertices head the lines. `# part` above `1 2` may also be a comment in a list."""
    if not _START.match(text.data):
        return False
    lines = [line.split() for line in text.data[:100_000].decode(errors="ignore").split("\n")[:-1]]
    heads = [line for line in lines if line[:1] == ["#"]]
    rows = [line for line in lines if line and line[0] != "#"]
    if len(heads) < 2 or any(len(line) != 2 for line in heads):
        return False
    if not all(len(row) == 1 or (len(row) == 2 and is_number(row[1])) for row in rows):
        return False
    if all(len(row) == 1 and not re.search("[,;|]|^[0-9]+-", row[0]) for row in rows):
        return True
    names = {row[0] for row in rows}
    are_words = not any(map(is_number, names))
    return are_words or any(head[1] in names for head in heads)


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
