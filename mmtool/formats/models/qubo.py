"""The QUBO format of qbsolv, and assignments of bits."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.models.values import is_json, json_numbers
from mmtool.formats.text.source import Text, is_comment
from reductions.problems.models.qubo import Qubo

_REMARK = re.compile(r"c\s|.*(bits, +find|Energy of solution|Number of Partitioned|seconds of)")
_NAME = re.compile(r"x?(\d{1,18})")


def write(qubo: Qubo) -> Iterator[str]:
    """Write `i i weight` for each variable, and then `i j weight` for each coupler."""
    count = len(qubo.linear)
    yield f"p qubo 0 {count} {count} {len(qubo.pairs)}"
    yield from (f"{i} {i} {weight}" for i, weight in enumerate(qubo.linear.tolist()))
    for i, j, weight in zip(*qubo.pairs.T.tolist(), qubo.couplings.tolist(), strict=True):
        yield f"{i} {j} {weight}"


def read_bits(text: Text) -> dict[int, Any] | list[Any]:
    """Read the bits in order, with or without separators; lines of `variable bit`; or JSON."""
    if is_json(text):
        content = json_numbers(text)
        if isinstance(content, list):
            return content
        return {_variable(name, None): bit for name, bit in content.items()}
    rows = [
        (number, re.split(r"[\s,;:=]+", line.strip(" \t,;")))
        for number, line in text.lines()
        if not is_comment(line) and not _REMARK.match(line)
    ]
    if len(rows) > 1 and all(len(words) == 2 for _, words in rows):
        named = {_variable(name, number): _bit(bit, number) for number, (name, bit) in rows}
        if len(named) < len(rows):
            raise FormatError("a variable has two values")
        return named
    return [_bit(bit, number) for number, words in rows for bit in "".join(words)]


def _variable(name: str, line: int | None) -> int:
    found = _NAME.fullmatch(name)
    if found is None:
        raise FormatError(f"expected the number of a variable, not {excerpt(name)}", line)
    return int(found[1])


def _bit(text: str, line: int) -> int:
    if text not in ("0", "1"):
        raise FormatError(f"expected 0 or 1, not {excerpt(text)}", line)
    return int(text)
