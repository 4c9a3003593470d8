"""The places of nodes, which only pictures use: an array with a row (x, y) for each node."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

# Beyond this size the arithmetic of a drawing could overflow.
LARGEST = 1e100
_PLANE = (("x", "y"), ("easting", "northing"))
_GLOBE = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
_NOISE = re.compile(r"[(\[].*|[\W_]|coord(inate)?|pos(ition)?|node")


def axes_among(names: Iterable[Any]) -> tuple[str, str, bool] | None:
    """Find the two names that stand for x and y, and say if they are longitude and latitude."""
    plain = {_NOISE.sub("", name.lower()): name for name in names if isinstance(name, str)}
    for x, y in (*_PLANE, *_GLOBE):
        if x in plain and y in plain:
            return plain[x], plain[y], (x, y) in _GLOBE
    return None


def of_attributes(nodes: Sequence[Any]) -> np.ndarray | None:
    """Return the places in the nodes' attributes: in `pos`, or in two such as `x` and `y`."""
    if not len(nodes) or not isinstance(nodes[0], Mapping):
        return None
    found = held(_pair(node["pos"]) for node in nodes)
    if found is None and (axes := axes_among(nodes[0])):
        x, y, are_degrees = axes
        return held(((node[x], node[y]) for node in nodes), are_degrees)
    return found


def held(
    pairs: Iterable[Sequence[Any]], are_degrees: bool = False, is_screen: bool = False
) -> np.ndarray | None:
    """Return the pairs as the array that an instance stores, or None if they are of no use.

    They are of no use if a number is missing or huge, or if at most half of the places are
    distinct. Programs that know no places often write the same one for every node. With
    `is_screen`, the given y grows downwards, and is flipped.
    """
    try:
        points = np.array([(float(x), float(y)) for x, y in pairs]).reshape(-1, 2)
    except (LookupError, TypeError, ValueError, OverflowError):
        return None
    if not (abs(points) < LARGEST).all() or 2 * len(np.unique(points @ [1, 1j])) <= len(points):
        return None
    return points * [1, -1] if is_screen else projected(points, are_degrees)


def projected(points: np.ndarray, are_degrees: bool = False) -> np.ndarray:
    """Scale longitudes to their length at the middle latitude. Other coordinates stay as they are.

    Without `are_degrees`, the points are taken for degrees if they are in range, are not all whole,
    and lie further from the equator than they reach from south to north.
    """
    if not len(points) or (abs(points) > [360, 90]).any():
        return points
    south, north = points[:, 1].min(), points[:, 1].max()
    if are_degrees or ((points % 1).any() and north - south < min(abs(south), abs(north))):
        return points * [np.cos(np.radians((south + north) / 2)), 1]
    return points


def _pair(place: Any) -> Sequence[Any]:
    """Return the x and y of a `pos` attribute, and drop any height.

    The attribute may be text, such as Graphviz's "1,2!".
    """
    return (re.findall(r"[^\s,!()\[\]]+", place) if isinstance(place, str) else list(place))[:2]
