"""Choosing a network's source and sink."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.formats.errors import FormatError, excerpt
from mmtool.formats.options import Named, Options, each
from mmtool.formats.records import Records

_USUAL_NAMES = (("s", "t"), ("source", "sink"), ("source", "target"), ("src", "sink"))
BY_NAME = "by its name"
_ROLES = ("source", "sink")


def choose(
    records: Records, arcs: np.ndarray, options: Options
) -> tuple[list[list[int]], list[str]]:
    """Return the sources and the sinks, and a remark on each one that had to be inferred."""
    labels = records.labels
    chosen, remarks = [], []
    for end, named in enumerate(_stated(records, options)):
        role = _ROLES[end]
        if named is None:
            node, reason = default(labels, arcs, end)
            if node is None:
                raise FormatError(f"the file names no {role}; give --source and --sink")
            remarks.append(f"{labels[node]} as the {role} ({reason})")
            chosen.append([node])
            continue
        for label in each(named):
            if label not in labels:
                raise FormatError(f"the {role} {excerpt(label)} is not a node of the network")
        chosen.append([labels.index(label) for label in each(named)])
    return chosen, remarks


def are_known(records: Records, options: Options) -> bool:
    """Say whether both terminals are given, stated or evident."""
    arcs = records.arcs()[0]
    return all(
        label is not None or default(records.labels, arcs, end)[0] is not None
        for end, label in enumerate(_stated(records, options))
    )


def _stated(records: Records, options: Options) -> tuple[Named, Named]:
    return (
        records.source if options.source is None else options.source,
        records.sink if options.sink is None else options.sink,
    )


def default(labels: Sequence[str], arcs: np.ndarray, end: int) -> tuple[int | None, str]:
    """Return the evident source (`end` 0) or sink (`end` 1), if there is one, and why."""
    spellings = (str.lower, str.upper, str.title)
    pairs = [tuple(map(spell, pair)) for pair in _USUAL_NAMES for spell in spellings]
    present = [pair for pair in pairs if pair[end] in labels]
    for pair in present:
        if pair[1 - end] in labels:
            return labels.index(pair[end]), BY_NAME
    proper = arcs[arcs[:, 0] != arcs[:, 1]]
    candidates = np.setdiff1d(proper[:, end], proper[:, 1 - end])
    if len(candidates) == 1:
        return int(candidates[0]), f"the only node that no arc {('enters', 'leaves')[end]}"
    return (labels.index(present[0][end]), BY_NAME) if present else (None, "")
