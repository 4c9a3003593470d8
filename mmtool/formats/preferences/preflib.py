"""This module reads the preferences of PrefLib (Mattei and Walsh 2013) as a two-sided graph.

A line `3: 1,{2,4}` stands for three voters, who each list the alternatives 1, 2 and 4. Each edge
has the `rank` of its alternative or its group. Files from before 2022 have no comments. They start
with the alternatives and a line of counts, and have a comma in place of the colon.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from mmtool.formats import limits
from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Options
from mmtool.formats.records import Records, two_sides
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.source import Text, is_comment

_ITEM = r"(?:\d{1,9}+|\{(?:\d{1,9}+(?:,\d{1,9}+)*+)?+\})"
_BALLOT = re.compile(rf"(\d{{1,12}})(?:[:,]({_ITEM}(?:,{_ITEM})*+)?)", re.ASCII)
_STATEMENT = re.compile(r"#\s*+([A-Z]++(?: [A-Z]++)*+) *+(\d{0,9}+) *+:(.*)")
# The counts of voters may expand a file to this many edges or vertices, plus one for each byte.
_FREE_SIZE = 5_000_000


@dataclass
class _Head:
    """`stated` has the text and the line of each statement, such as "NUMBER VOTERS"."""

    stated: dict[str, tuple[str, int]] = field(default_factory=dict)
    names: dict[int, str] = field(default_factory=dict)
    categories: list[str] = field(default_factory=list)


def read(text: Text, options: Options) -> Records:
    """Read the voters, who are called "voter 1" and so on, against the alternatives."""
    head, lines = _head(text)
    most = min(_FREE_SIZE + len(text.data), limits.MAX_VERTICES)
    declared, line = head.stated.get("NUMBER ALTERNATIVES", ("", 0))
    count = limits.declared(declared, "alternatives", line, most) if line else most
    voters, ballots, size = [], [], 0
    for number, content in lines:
        weight, ballot = _ballot(content, number, count)
        size += weight * max(len(ballot), 1)
        if size > most:
            raise FormatError(f"the counts of voters make more than {most:,} edges", number)
        voters.append(weight)
        ballots.append(np.array(list(ballot.items()), np.int64).reshape(-1, 2))
    if "NUMBER VOTERS" in head.stated:
        promised, place = head.stated["NUMBER VOTERS"]
        promise = limits.declared(promised, "voters", place)
        limits.check_count(promise, sum(voters), "voters", place, text.note)
    if not ballots:
        raise FormatError("the PrefLib file holds no preferences")
    listed = np.concatenate([np.tile(b, (n, 1)) for b, n in zip(ballots, voters, strict=True)])
    owners = np.repeat(np.arange(sum(voters)), np.repeat(list(map(len, ballots)), voters))
    count = count if line else int(listed[:, 0].max(initial=0))
    lefts = [f"voter {number}" for number in range(1, sum(voters) + 1)]
    records = two_sides(
        lefts, _labels(head, count, text), np.column_stack([owners, listed[:, 0] - 1])
    )
    records.values["rank"] = Fields.of_counts(listed[:, 1])
    if len(head.categories) > 1:
        text.note(f"every category makes edges: {', '.join(map(excerpt, head.categories[:8]))}")
    if len(listed) == count * len(lefts):
        text.note("every voter lists every alternative, so the graph is complete bipartite")
    return records


def _head(text: Text) -> tuple[_Head, Iterator[tuple[int, str]]]:
    """Return what the file states about itself, and the lines of the voters."""
    head = _Head()
    for number, line in text.lines():
        if found := _STATEMENT.match(line.strip()):
            if found[1] == "ALTERNATIVE NAME" and found[2]:
                head.names[int(found[2])] = found[3].strip()
            elif found[1] == "CATEGORY NAME":
                head.categories.append(found[3].strip())
            else:
                head.stated[found[1]] = found[3].strip(), number
    lines = ((number, line.strip()) for number, line in text.lines() if not is_comment(line))
    if not "".join(text.sample(1)).strip().isdecimal():
        return head, lines
    number, declared = next(lines)
    head.stated["NUMBER ALTERNATIVES"] = declared, number
    count = limits.declared(declared, "alternatives", number)
    for place, (number, line) in enumerate(islice(lines, count + 1), 1):
        first, _, rest = line.partition(",")
        if place > count:
            head.stated["NUMBER VOTERS"] = first.strip(), number
        elif first.strip() == str(place):
            head.names[place] = rest.strip().strip('"')
        else:
            raise FormatError(
                f"expected PrefLib's alternative {place}, not {excerpt(line)}", number
            )
    return head, lines


def _ballot(line: str, number: int, count: int) -> tuple[int, dict[int, int]]:
    """Return the number of voters on a line, and the rank of each alternative that they list."""
    found = _BALLOT.fullmatch(re.sub(r" ?([:,{}]) ?", r"\1", " ".join(line.split())))
    if found is None:
        raise FormatError(f"expected PrefLib's 'count: 1,2,{{3,4}}', not {excerpt(line)}", number)
    ranks: dict[int, int] = {}
    for rank, group in enumerate(re.findall(r"\{[^}]*\}|\d+", found[2] or ""), 1):
        for alternative in map(int, re.findall(r"\d+", group)):
            if not 1 <= alternative <= count:
                raise FormatError(f"the alternative {alternative} is outside 1..{count}", number)
            ranks.setdefault(alternative, rank)
    return int(found[1]), ranks


def _labels(head: _Head, count: int, text: Text) -> list[str]:
    labels = [head.names.get(number) or str(number) for number in range(1, count + 1)]
    if len(set(labels)) == count:
        return labels
    text.note("some alternatives share a name, so all go by their numbers")
    return list(map(str, range(1, count + 1)))
