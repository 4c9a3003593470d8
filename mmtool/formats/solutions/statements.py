"""The `key: value` lines that may stand among the rows of a solution file."""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import replace

from mmtool.formats.capacities import RECORDED, Entry, Stated, whole
from mmtool.formats.errors import FormatError
from mmtool.formats.options import as_named, each
from mmtool.formats.solutions.claim import SWITCHES, Claim
from mmtool.formats.text.numbers import decimal_mark, is_amount, parse_amount
from mmtool.formats.text.quoting import ARROWS, BLANK, field_pattern, split_fields, unquote
from reductions.names import SOLVABLE, TRAITS

_VALUE = r"(?:total |claimed |objective |flow )?(?:value|size|cardinality|objective|total|weight)"
_HEADINGS = ("matching", "flow", "edges", "vertices")
_KEYS = (
    "problem|instance|status|(?:lower|upper)[ _]bound|time|method|source|sink|column|options"
    "|length|capacity|capacities|typical|best case|worst to best"
    f"|maximum flow|saturated cut|maximality|schedule|statistics|engine|path|{'|'.join(_HEADINGS)}"
)
_STATEMENT = re.compile(rf"({_VALUE}|{_KEYS})(?:\s*[:=]\s*|[\s,;]+)(.*?)[\s,;]*", re.IGNORECASE)


def take_statement(
    claim: Claim, number: int, line: str, labels: Container[str], in_comment: bool = False
) -> bool:
    """Record `value: 3` or another line of a summary in the claim; say whether it was one."""
    found = _STATEMENT.fullmatch(line)
    if found is None:
        return False
    key, stated = found[1].lower().replace("_", " "), found[2]
    if re.fullmatch(_VALUE, key) or key == "lower bound":
        is_totals_row = key == "total" and not re.search("[:=]", line)
        if not is_amount(stated) or is_totals_row or (in_comment and key == "weight"):
            return False
        amount = parse_amount(stated, key, number, decimal_mark([stated], ";") or ".")
        setattr(claim, "lower_bound" if key == "lower bound" else "value", amount)
    elif not re.match(r"\s*[:=]", line[len(key) :]):
        return False
    elif key == "problem":
        claim.problem = named_problem(stated)
    elif key == "path" and not in_comment:
        _take_path(claim, number, stated)
    elif key == "options":
        claim.switches = {s for s in SWITCHES if "--" + s.replace("_", "-") in stated.split()}
    elif key in _HEADINGS:
        return not stated
    elif key in ("column", "length"):
        setattr(claim, key, unquote(stated, BLANK))
    elif key == "capacity":
        _take_capacity(claim, number, split_fields(stated, BLANK))
    elif key in ("source", "sink") and (label := unquote(stated, BLANK)) in labels:
        setattr(claim, key, as_named([*each(getattr(claim, key)), label]))
    return True


def named_problem(words: str) -> str | None:
    """Return the problem whose name, the longest if there are several, stands in these words."""
    letters = re.sub(r"[\W_]", "", words.lower())
    found = [name for name in SOLVABLE if name.replace("-", "") in letters]
    found += [n for n in SOLVABLE if re.sub(r"\W", "", TRAITS[n].title) in letters]
    return max(found, key=len, default=None)


def _take_capacity(claim: Claim, number: int, fields: list[str]) -> None:
    """Take a number for all the vertices, or a vertex and its own number."""
    stated = claim.capacity = claim.capacity or Stated(RECORDED)
    if len(fields) > 1:
        stated.entries.append(Entry(fields, number))
    else:
        claim.capacity = replace(stated, usual=whole("".join(fields), number))


def _take_path(claim: Claim, number: int, stated: str) -> None:
    """Take `s -> a -> t 5`; the arrows are optional."""
    fields = field_pattern(BLANK).findall(stated)
    if len(fields) < 3:
        raise FormatError("expected 'path: s a ... t amount'", number)
    nodes = [unquote(field, BLANK) for field in fields[:-1] if field not in ARROWS]
    amount = parse_amount(fields[-1], "amount", number, decimal_mark(fields[-1:], ";") or ".")
    claim.paths.append((nodes, amount))
    claim.problem = "uflow"
