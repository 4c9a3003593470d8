"""The names that people give to columns and attributes."""

from __future__ import annotations

import re
from collections.abc import Iterable

CAPACITY = ("capacity", "capacities", "cap", "maxcapacity")
WEIGHT = ("weight", "weights", "value", "cost", "w", "wt", "length", "distance")
UPPER_BOUND = ("upper", "upperbound", "ub", "limit", "max", "maximum")
AMOUNT = ("amount", "flow", "units", "x")

_ENDS = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("tail", "head"),
    ("origin", "destination"),
    ("start", "end"),
    ("init", "term"),
    ("left", "right"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("row", "column"),
    ("row", "col"),
    ("u", "v"),
    ("i", "j"),
)
_MAX_NAMES = 200
_NOISE = re.compile(r"^(node|vertex)(?=..)|(?<=.)(nid|(node|vertex)?(id|name|label)?)$")
_IDENTIFIER = re.compile(r"(arc|edge|link|row)(id|no|nr|number|index)?|id|no|nr|index|key|label")
_THINGS = re.compile(
    r"(node|vertex|id|name|user|item|person|worker|job|task|student|project|author|paper|actor"
    r"|movie|plant|pollinator|gene|protein|character|city|station|customer|product)s?(id)?([12ab]?)"
)


def normal(name: str) -> str:
    """Return a name without its case, punctuation and unit: "Capacity (veh/h)" is "capacity"."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[].*", "", name)).casefold()


def find(names: Iterable[str], wanted: Iterable[str]) -> str | None:
    """Return the name that matches the earliest of `wanted`."""
    by_normal = {normal(name): name for name in reversed(list(names))}
    return next((by_normal[word] for word in wanted if word in by_normal), None)


def is_identifier(name: str) -> bool:
    """Say whether a column of this name tells the rows apart, as `id` or `arc_no` does."""
    return bool(
        _IDENTIFIER.fullmatch(normal(name)) or re.search(r"[\W_](?i:id)$|[a-z]I[dD]$", name)
    )


def end_columns(header: list[str]) -> tuple[int, int] | None:
    """Return the columns of the tails and the heads, if the header names them."""
    if len(header) > _MAX_NAMES:
        return None
    stems = [_NOISE.sub("", normal(name)) for name in header]
    for tail, head in _ENDS:
        if tail in stems and head in stems:
            return stems.index(tail), stems.index(head)
    things = [place for place, name in enumerate(header) if _THINGS.fullmatch(normal(name))]
    if len(things) > 2:  # the "id" of a row is not an end
        things = [place for place in things if normal(header[place]) != "id"]
    return (things[0], things[1]) if len(things) == 2 else None
