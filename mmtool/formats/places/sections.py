"""The sections in which SteinLib and TSPLIB give each numbered node a place."""

from __future__ import annotations

import re

import numpy as np

from reductions import coordinates

_ROW = rb"\s*+(?:D{2,3}[ \t]++)?(\d{1,18}+)[ \t]++(\S++)[ \t]++(\S++).*+"


def places_under(heading: bytes, data: bytes, count: int) -> np.ndarray | None:
    """Return the places in the lines `number x y` below a heading, which may start with DD."""
    section = re.search(rb"(?im)^ *(?:%s)[ :]*$((?:%s)+)" % (heading, _ROW), data)
    if section is None:
        return None
    places = {int(node): place for node, *place in re.findall(b"(?i)" + _ROW, section[1])}
    return coordinates.held(places[node] for node in range(1, count + 1))
