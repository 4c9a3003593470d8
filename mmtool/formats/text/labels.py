"""Labels that are not what they seem: missing values, look-alikes, and pieces of another syntax."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import compress

import numpy as np

from mmtool.formats.errors import FormatError, Note, counted, excerpt
from mmtool.formats.records import Records
from mmtool.formats.text.fields import Fields
from mmtool.formats.text.numbers import is_number
from mmtool.formats.text.quoting import BLANK, FAILED_CELLS, MISSING
from mmtool.formats.text.rows import Rows

_NEVER_NAMES = ("#N/A", "<NA>", "\\N", "")
_QUOTES = list(b"\"'")
_SIGN = re.compile(r"(?m)^(?:[=:{}\[\]()]|:=|<?[-=]+>|.*[:=,;]|[a-zA-Z]+=.*)$")
_HAS_ARROW = re.compile(r"\w *<?-+> *\w|\d--\d")
_FIGURES = re.compile(
    r"(?i)(n|m|(num(ber)?_?(of)?_?)?(nodes|vertices|edges|arcs)|order|size|graph|dimension|diameter"
    r"|radius|girth|density|total|source|sink|target|begin|end)"
)


def without_missing_ends(records: Records, ends: Fields, note: Note) -> None:
    """Remove the edges to NA, nan and the like. Their other ends stay, as vertices."""
    suspects = MISSING.intersection(records.labels)
    if not suspects:
        return
    places = [place for place, label in enumerate(records.labels) if label in suspects]
    others = ~np.isin(records.ends, places)
    is_quoted = np.isin(ends.initials(), _QUOTES).reshape(-1, 2)
    names = [label for label in records.labels if label not in suspects]
    stands_out = bool(names) and (all(map(is_number, names)) or is_quoted[others].all())
    are_codes = all(len(name) <= 3 for name in names)
    absent = np.zeros_like(others)
    for place in places:
        label, here = records.labels[place], records.ends == place
        # A table of vertices and their partners gives NA to those that have none.
        partners = records.ends[here[:, 1], 0]
        is_filler = not (here[:, 0].any() or np.isin(partners, records.ends[others.all(1)]).any())
        if label in _NEVER_NAMES:
            absent |= here & ~(is_quoted & bool(label))
        elif stands_out or (is_filler and not are_codes):
            absent |= here & ~is_quoted
        if (here & ~absent & (~is_quoted | (label in _NEVER_NAMES))).any():
            note(f"took {excerpt(label)} as a vertex; if it marks a missing end, remove its lines")
    lost = absent[:, 0] | absent[:, 1]
    if lost.any():
        first = int(np.argmax(absent.ravel()))
        note(
            f"skipped {counted(int(lost.sum()), 'line')} with a missing end, first "
            f"{excerpt(ends.text(first))} on line {ends.line(first)}; quote a vertex of that name"
        )
        kept = np.bincount(records.ends[~absent], minlength=len(records.labels)) > 0
        records.labels = [label for label, keep in zip(records.labels, kept, strict=True) if keep]
        records.left = None if records.left is None else records.left[kept]
        records.ends = (np.cumsum(kept) - 1)[records.ends[~lost]]
        records.values = {name: fields[~lost] for name, fields in records.values.items()}


def refuse_misfits(records: Records, ends: Fields) -> None:
    """Refuse the first line whose ends belong to another syntax, or state a figure."""
    refuse_syntax(records.labels, ends)
    _refuse_lines(_figures(records) | _later_header(records), ends)


def refuse_failed_cells(labels: Sequence[str], data: bytes, unless_quoted: bool) -> None:
    """Refuse a label that only says that a formula in a spreadsheet has failed."""
    for label in sorted(FAILED_CELLS.intersection(labels) if b"#" in data else ()):
        if not (unless_quoted and b'"%s"' % label.encode() in data):
            line = data.count(b"\n", 0, data.find(label.encode())) + 1
            raise FormatError(f"a cell holds {excerpt(label)} in place of a vertex", line)


def refuse_list_of_nodes(rows: Rows) -> None:
    """Refuse rows that first describe each node, and then list the edges between those nodes.

    The two blocks must differ in their width, or in the kind of their second cells. Otherwise the
    first could as well be edges to leaves.
    """
    if len(rows) < 4 or _kind(rows.row(1)) == _kind(rows.row(len(rows) - 1)):
        return
    codes = rows.columns(0, 1).distinct()[1].reshape(-1, 2)
    for first in (0, 1):  # A line of counts may stand on top.
        tails = codes[first:, 0]
        firsts = np.sort(np.unique(tails, return_index=True)[1])
        count = int((firsts == np.arange(len(firsts))).sum())
        nodes, edges = tails[:count], codes[first + count :]
        if count < 3 or not len(edges) or not np.isin(edges, nodes).all():
            continue
        kinds = {_kind(rows.row(place)) for place in range(first, first + min(count, 100))}
        if _kind(rows.row(first + count)) not in kinds:
            cause = f"the lines above {rows.shown(first + count)} look like a list of nodes"
            advice = "remove them, or give --format edgelist if they are edges"
            raise FormatError(f"{cause}; {advice}", rows.line(first + count))


def _kind(row: list[str]) -> tuple[int, bool, bool]:
    """Return a row's width, and whether its second cell is a number and has a decimal point."""
    second = "".join(row[1:2])
    return len(row), is_number(second), is_number(second) and "." in second


def refuse_syntax(labels: Sequence[str], ends: Fields) -> None:
    """Refuse labels such as `=`, `name:` or `[(1`, which a list has only in quotes."""
    joined = "\n".join(labels)
    misfits: set[str] = set()
    if any(bracket in joined for bracket in "([{"):
        depths = [sum(map(v.count, "([{")) - sum(map(v.count, ")]}")) for v in labels]
        is_cut = min(depths) < 0 < max(depths)
        unbalanced = (label for label, depth in zip(labels, depths, strict=True) if depth)
        misfits |= {label for label in unbalanced if is_cut or label[0] in "([{"}
    if ">" in joined or "--" in joined:
        misfits |= set(filter(_HAS_ARROW.search, labels))
    if ends.delimiter == BLANK and any(sign in joined for sign in "=:,;>{}[]()"):
        misfits |= set(_SIGN.findall(joined))
    _refuse_lines(misfits, ends)


def _refuse_lines(misfits: set[str], ends: Fields) -> None:
    if not misfits:
        return
    faulty = ends.passing(lambda text: text in misfits) & ~np.isin(ends.initials(), _QUOTES)
    if faulty.any():
        position = int(np.argmax(faulty))
        start = ends.data.rfind(b"\n", 0, int(ends.starts[position])) + 1
        line = ends.data[start : ends.data.index(b"\n", start)].decode().strip()
        cause = "is not an edge (--format edgelist takes the first two fields of each line)"
        raise FormatError(f"{excerpt(line)} {cause}", ends.line(position))


def _later_header(records: Records) -> set[str]:
    """Return the words of a line such as `source,target` that starts a second table."""
    for pair in (("source", "target"), ("Source", "Target"), ("from", "to")):
        if pair[0] in records.labels and pair[1] in records.labels:
            is_named = np.isin(records.ends, [records.labels.index(word) for word in pair])
            if is_named.sum() == 2 and is_named[1:].all(axis=1).any():
                return set(pair)
    return set()


def _figures(records: Records) -> set[str]:
    """Return the words of lines such as `nodes 5` among edges that are all numbers."""
    letters = "".join(records.labels).encode().translate(None, b"0123456789")
    if not letters or len(letters) > 200 or len(records.ends) < 3:
        return set()
    words = {place: label for place, label in enumerate(records.labels) if not is_number(label)}
    plain = ~np.isin(records.ends, list(words))
    if not plain[:, 1].all() or 2 * plain[:, 0].sum() <= len(plain):
        return set()
    found = {label for label in words.values() if _FIGURES.fullmatch(label)}
    return set() if {label.lower() for label in found} == {"source"} else found


def mention_lookalikes(labels: Sequence[str], left: np.ndarray | None, note: Note) -> None:
    """Name two labels that differ only in case, blanks, a final `.` or `.0`, or in Unicode."""
    if left is not None:
        for side in (left, ~left):
            mention_lookalikes(list(compress(labels, side)), None, note)
        return
    joined = "\0".join(labels) + "\0"
    plain = joined if joined.isascii() else unicodedata.normalize("NFKC", joined)
    plain = plain.casefold().replace(" ", "").replace(".0\0", "\0").replace(".\0", "\0")
    if plain == joined:
        return
    keys = plain.split("\0")[:-1]
    if len(set(keys)) < len(keys):
        seen: dict[str, str] = {}
        for key, label in zip(keys, labels, strict=False):
            if (other := seen.setdefault(key, label)) != label:
                note(f"{other!a} and {label!a} look alike, but are different vertices")
                return
