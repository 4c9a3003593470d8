"""The places that a caller gives the nodes, in whatever form."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from mmtool.formats.places.positions import Positions, read_positions
from mmtool.formats.text.source import Path
from reductions import Graph, InputError, Network
from reductions.coordinates import LARGEST

Places = Mapping[Hashable, Sequence[float]] | Path | Positions


def given_places(instance: Graph | Network, pos: Places) -> np.ndarray:
    """Return a row (x, y) for each node."""
    if isinstance(pos, str | os.PathLike):
        pos = read_positions(pos)
    if isinstance(pos, Positions):
        return pos.of(instance)
    if not hasattr(pos, "keys"):
        raise InputError(f"pos is a dict of places or a file's path, not {type(pos).__name__}")
    return np.array([_place(pos, label) for label in instance.labels]).reshape(-1, 2)


def _place(pos: Mapping[Hashable, Sequence[float]], label: Hashable) -> tuple[float, float]:
    if label not in pos:
        raise InputError(f"pos has no place for the node {label!r}")
    try:
        x, y = map(float, pos[label])
    except (TypeError, ValueError, OverflowError):
        x = y = np.nan
    if not (abs(x) < LARGEST and abs(y) < LARGEST):
        raise InputError(f"pos needs two finite numbers for the node {label!r}, not {pos[label]!r}")
    return x, y
