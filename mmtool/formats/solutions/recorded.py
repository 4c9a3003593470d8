"""What a stored result says about how its instance was read.

This part is needed before the instance can be read. The rest of the result is parsed afterwards.
"""

from __future__ import annotations

import html
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mmtool.formats.solutions.claim import SWITCHES
from mmtool.formats.text.source import Text

_OPTIONS_LINE = re.compile(rb'(?m)(?:^[# ]*options:|^ *options "|key="options">)([^<\n]*)')
_SIZE_LINE = re.compile(rb"(?m)^[# ]*instance: (\d{1,12}) \w+, (\d{1,12}) ")
_SUMMARY_BYTES = 2000
_STRING = r'("(?:[^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*+")'
READING = ("header", "index", "ends", "sheet", "member")
_TEXTS = READING[2:]


@dataclass(frozen=True)
class Recorded:
    """The reading options of a stored result, and what identifies its instance.

    `size` counts the nodes and the edges. `graph6` is the instance itself, in a row of a sweep.
    """

    header: bool | None = None
    index: int | None = None
    size: tuple[int, int] | None = None
    graph6: str | None = None
    ends: str | None = None
    sheet: str | None = None
    member: str | None = None
    two_sided: bool = False


def as_flags(values: Mapping[str, Any]) -> list[str]:
    """Spell the switches, and the reading options of a result as they are typed."""
    flags = ["--" + name.replace("_", "-") for name in SWITCHES if values.get(name)]
    if values.get("header") is not None:
        flags.append("--header" if values["header"] else "--no-header")
    if values.get("index") is not None:
        flags.append(f"--index {values['index']}")
    texts = [name for name in _TEXTS if values.get(name) is not None]
    return flags + [f"--{name} {json.dumps(values[name])}" for name in texts]


def recorded(solution: Text) -> Recorded:
    """Find the reading options in a JSON result, or in the summary above plain lines."""
    data = solution.data
    if b'"format_version"' in data:
        # A result has labels only in arrays and after colons, so these can only be its keys.
        stated = re.search(rb'"header": *(true|false)', data)
        header = stated and stated[1] == b"true"
        index = re.search(rb'"index": *(\d{1,12})\b', data)
        size = re.search(rb'"nodes": *(\d{1,12}),\s*"edges": *(\d{1,12})\b', data)
        graph6 = re.search(rb'"graph6": *"([ -~]+?)"', data)
        content, pattern = data.decode(), '"{}": *'
        two_sided = '"two_sided": *true'
    else:
        line = b"".join(_OPTIONS_LINE.findall(data[:_SUMMARY_BYTES]))
        stated = re.search(rb"--(no-)?header", line)
        header = stated and not stated[1]
        index, graph6 = re.search(rb"--index (\d{1,12})\b", line), None
        size = _SIZE_LINE.search(data[:_SUMMARY_BYTES])
        content, pattern = html.unescape(line.decode(errors="ignore")), "--{} "
        two_sided = "--two-sided"
    found = [re.search(pattern.format(name) + _STRING, content) for name in _TEXTS]
    ends, sheet, member = (one and json.loads(one[1]) for one in found)
    return Recorded(
        header,
        index and int(index[1]),
        size and (int(size[1]), int(size[2])),
        graph6 and graph6[1].decode().replace("\\\\", "\\"),
        ends,
        sheet,
        member,
        two_sided=bool(re.search(two_sided, content)),
    )
