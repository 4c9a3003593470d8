"""The names that people give to columns and attributes."""

from __future__ import annotations

import re
from collections.abc import Iterable

CAPACITY = ("capacity", "capacities", "cap", "maxcapacity")
THROUGHPUT = ("bandwidth", "throughput", "maxflow", "capacité", "kapazität", "capacidad")
WEIGHT = ("weight", "weights", "value", "cost", "w", "wt", "length", "distance")
COSTS = ("cost", "costs", "length", "distance", "dist", "len", "price", "km", "miles", "duration")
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
    ("origin", "dest"),
    ("start", "end"),
    ("init", "term"),
    ("left", "right"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("subject", "object"),
    ("regulator", "target"),
    ("row", "column"),
    ("row", "col"),
    ("u", "v"),
    ("i", "j"),
)
_MAX_NAMES = 200
_NOISE = re.compile(r"^(node|vertex)(?=..)|(?<=.)(nid|(node|vertex)?(id|name|label)?)$")
_IDENTIFIER = re.compile(
    r"(arc|edge|link|row)(id|no|nr|number|index)?|id|suid|no|nr|index|key|label"
    r"|(osm|uu?|gu?|f|o|object|way|road|segment|record|trip|route)id"
)
_THINGS = re.compile(
    r"(node|vertex|id|name|user|item|person|worker|job|task|student|project|author|paper|actor"
    r"|movie|plant|pollinator|gene|protein|character|city|station|customer|product)s?(id)?([12ab]?)"
)
_ROLES = re.compile(
    r"(applicant|candidate|supervisor|advis[eo]r|tutor|teacher|mentor|mentee|pupil|course|school"
    r"|topic|place|choice|doctor|hospital|employee|shift|reviewer|driver|rider"
    r"|first|second|one|other|entity|partner|friend|neighbou?r|species|animal|host|parasite|prey"
    r"|predator|consumer|resource|drug|disease|team|home|away|winner|loser|buyer|seller|group"
    r"|member|follower|followee|citing|cited|country|airport|machine|room|exam"
    r"|target|film|ego|alter|visitor|regulator|compound|word|tag)s?(id|name)?"
)
# Twins are two names that differ only in one of these pairs of words, such as "entity1, entity2".
_TWIN_WORDS = (*_ENDS[:15], ("1", "2"), ("a", "b"), ("first", "second"))
_WORD_END = re.compile(r"[a-z](?=[A-Z])|^(?i:source|target|src|dst)")
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "url"}
_REMARKS |= {"reference", "references", "evidence", "label", "title", "color", "colour", "status"}
_GROUPINGS = {"site", "plot", "transect", "study", "sample", "network", "layer", "dataset"}
_GROUPINGS |= {"family", "season", "locality", "habitat", "treatment"}
_QUANTITIES = {"amount", "count", "quantity", "qty", "volume", "size", "units", "seats", "places"}
_QUANTITIES |= {"quota", "passengers", "score", "strength", "frequency", "flow", "total", "visits"}
_QUANTITIES |= {"c"}
_MEASURES = {"lat", "latitude", "lon", "lng", "long", "longitude", "x", "y", "z", "kph", "mph"}
_MEASURES |= {"maxspeed", "bearing", "angle", "version", "zip", "zipcode", "code", "ref"}
_LOWER_BOUND = re.compile(
    r"(lower|low|min|minimum)(bound|limit|cap|capacity|flow)?|lb|(cap|capacity|flow)(min|lower|lb)"
)
_FORWARD = {"forward", "fwd", "ab"}
_REVERSE = {"reverse", "reversed", "rev", "backward", "backwards", "back", "bwd", "ba"}
_DATES = {"date", "year", "yr", "month", "timestamp", "datetime", "ts"}
_DATES |= {"created", "updated", "since"}
_RELATION = re.compile(
    r"(edge|link|shared)?(interaction|relation|relationship|predicate|rel|type|kind)(type)?"
)


def normal(name: str) -> str:
    """Return a name without its case, punctuation and unit: "Capacity (veh/h)" is "capacity"."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[].*", "", name)).casefold()


def find(names: Iterable[str], wanted: Iterable[str]) -> str | None:
    """Return the name whose `normal` form is the earliest in `wanted`, or None."""
    by_normal = {normal(name): name for name in reversed(list(names))}
    return next((by_normal[word] for word in wanted if word in by_normal), None)


def words(name: str) -> list[str]:
    """Return the words of a name: "maxCapacity_MW" has "max", "capacity" and "mw"."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def find_word(names: Iterable[str], wanted: tuple[str, ...]) -> str | None:
    """Like `find`, but the name may also carry a unit or a prefix, as `edge_weight` does."""
    names = list(names)
    worded = (name for word in wanted if word[1:] for name in names if word in words(name))
    joined = (name for name in names if len(wanted[0]) > 5 and wanted[0] in normal(name))
    return find(names, wanted) or next(worded, None) or next(joined, None)


def capacity_among(names: Iterable[str]) -> str | None:
    """Return the name that stands for a capacity."""
    plain = [name for name in names if not (is_lower_bound(name) or is_reverse(name))]
    return find_word([name for name in plain if not is_identifier(name)], CAPACITY)


def is_lower_bound(name: str) -> bool:
    """Say whether a column of this name holds the least that an arc must carry."""
    return bool(
        _LOWER_BOUND.fullmatch(normal(name)) or _LOWER_BOUND.fullmatch("".join(words(name)[:2]))
    )


def is_reverse(name: str) -> bool:
    """Say whether a column of this name is about the way from the head to the tail."""
    return bool(_REVERSE & set(words(name))) or normal(name).startswith(("reverse", "revcap"))


def without_direction(name: str) -> str:
    """Return what `capacity`, `reverse_capacity` and `capacity_forward` have in common."""
    kept = "".join(word for word in words(name) if word not in _REVERSE | _FORWARD)
    return re.sub("^rev(erse)?", "", kept).replace("capacity", "cap")


def is_date(name: str) -> bool:
    """Say whether a column of this name tells when."""
    return bool(_DATES & set(words(name))) and "per" not in words(name)


def is_relation(name: str) -> bool:
    """Say whether a column of this name tells the kind of an edge."""
    return bool(_RELATION.fullmatch(normal(name)))


def is_remark(name: str) -> bool:
    """Say whether a column of this name only comments on an edge."""
    return bool(_REMARKS & set(words(name)))


def is_grouping(name: str) -> bool:
    """Say whether a column of this name tells where an edge was found, as "site" does."""
    return bool(_GROUPINGS & set(words(name)))


def is_quantity(name: str) -> bool:
    """Say whether a column of this name counts something, whatever its numbers look like."""
    return bool(_QUANTITIES & set(words(name))) and not is_date(name)


def is_other_measure(name: str) -> bool:
    """Say whether a column of this name holds numbers that nobody would add up, such as places."""
    return bool(_MEASURES & set(words(name)))


def is_identifier(name: str) -> bool:
    """Say whether a column of this name tells the rows apart, as `id` or `arc_no` does."""
    return bool(
        _IDENTIFIER.fullmatch(normal(name)) or re.search(r"[\W_](?i:id)$|[a-z]I[dD]$", name)
    )


def named_ends(header: list[str]) -> tuple[int, int] | None:
    """Return the columns of a usual pair of names, such as source and target."""
    if len(header) > _MAX_NAMES:
        return None
    stems = [_NOISE.sub("", normal(name)) for name in header]
    # "Source Label" is an end only where no plainer column is.
    captions = [normal(name).endswith(("label", "name")) for name in header]
    plain = ["" if caption else stem for stem, caption in zip(stems, captions, strict=True)]
    for candidates in (plain, stems):
        for tail, head in _ENDS:
            if tail in candidates and head in candidates:
                return candidates.index(tail), candidates.index(head)
    return None


def twins(header: list[str]) -> list[tuple[int, int]]:
    """Return the pairs of columns such as `sourceId` and `targetId`, or `Gene A` and `Gene B`.

    Names that go on to a third, as `sp1`, `sp2` and `sp3` do, are no twins.
    """
    spaced = (_WORD_END.sub(r"\g<0> ", name[:200]) for name in header[:_MAX_NAMES])
    parts = [tuple(re.findall(r"[^\W\d_]+|\d+", name.casefold())) for name in spaced]
    places = {name: place for place, name in reversed(list(enumerate(parts)))}
    found = []
    for place, name in enumerate(parts):
        for one, other in _TWIN_WORDS if len("".join(name)) > 3 and len(name) > 1 else ():
            twin, third = (
                tuple(new if word == one else word for word in name)
                for new in (other, {"1": "3", "a": "c"}.get(one, ""))
            )
            if one in name and twin in places and third not in places:
                found.append((place, places[twin]))
    return found


def node_key(header: list[str]) -> int | None:
    """Return the column of the ids, if the likeliest two ends are only a node's id and its name."""
    ends = end_columns(header) or ((0, 1) if len(header) == 2 else ())
    keys = [k for k in ends if normal(header[k]) in ("id", "node", "nodeid", "vertex")]
    has_caption = any(normal(header[k]) in ("name", "label", "title") for k in ends)
    return keys[0] if keys and has_caption else None


def are_roles(header: list[str]) -> bool:
    """Say whether the first two names are words for vertices, such as "student" and "project"."""
    return all(
        _ROLES.fullmatch(name) or _THINGS.fullmatch(name) for name in map(normal, header[:2])
    )


def end_columns(header: list[str]) -> tuple[int, int] | None:
    """Return the columns of the tails and the heads, or None.

    They have a usual pair of names, or are the only two with names such as "user" and "item".
    """
    if (found := named_ends(header)) or len(header) > _MAX_NAMES:
        return found
    things = [place for place, name in enumerate(header) if _THINGS.fullmatch(normal(name))]
    if len(things) > 2:  # the "id" of a row is not an end
        things = [place for place in things if normal(header[place]) != "id"]
    return (things[0], things[1]) if len(things) == 2 else None
