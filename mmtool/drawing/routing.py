"""Keeping edges away from the nodes that are not their ends. Points are complex numbers.

The *clearance* is the distance that an edge should keep from such a node. First the nodes are moved
a little, if their places are not given. Then edges bend. If no bend helps, the edge swerves round
each node in its way, which always succeeds if the nodes are two clearances apart.
"""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np
from scipy.spatial import KDTree

_ALONG = np.linspace(0, 1, 25)
# How far a curve's middle lies from the straight line, as a share of its length.
_BENDS = [
    side * size for size in (0.03, 0.06, 0.1, 0.14, 0.2, 0.27, 0.35, 0.45) for side in (1, -1)
]
_DIRECTIONS = np.exp(2j * np.pi * (np.arange(8) + 2) / 8)
_ROUNDS_OF_MOVES = 6


def distances(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Return a matrix of distances, with a row for each point and a column for each segment."""
    steps, offsets = ends - starts, points[:, None] - starts
    share = (offsets * steps.conj()).real / np.maximum(abs(steps) ** 2, 1e-12)
    return abs(offsets - np.clip(share, 0, 1) * steps)


def gaps(points: np.ndarray) -> np.ndarray:
    """Return the distance from each place to the nearest other one. Equal places count as one."""
    places = np.unique(points.round(6))
    plane = np.column_stack([places.real, places.imag])
    return KDTree(plane).query(plane, k=2)[0][:, 1] if len(places) > 1 else np.zeros(0)


def make_way(points: np.ndarray, edges: np.ndarray, clearance: float) -> np.ndarray:
    """Move nodes a little, one at a time, off each other and off the straight edges."""
    points, steps = points.copy(), np.outer([0.4, 0.9, 1.6], _DIRECTIONS).ravel() * clearance
    for _ in range(_ROUNDS_OF_MOVES):
        for node in range(len(points)):
            here = points[node : node + 1]
            if _crowding(points, edges, node, here, clearance)[0] > 0:
                places = here + np.append(0, steps)
                crowding = _crowding(points, edges, node, places, clearance)
                points[node] = places[np.argmin(crowding + 0.02 * abs(places - here))]
    return points


def _crowding(
    points: np.ndarray, edges: np.ndarray, node: int, places: np.ndarray, clearance: float
) -> np.ndarray:
    """Return, for each of the `places`, how much clearance would be lacking with the node there."""
    is_own = (edges == node).any(axis=1)
    others = np.delete(np.arange(len(points)), node)
    apart = distances(places, *points[edges[~is_own]].T)
    total = np.maximum(clearance - apart, 0).sum(axis=1)
    total += 3 * np.maximum(2 * clearance - abs(places[:, None] - points[others]), 0).sum(axis=1)
    for neighbour in edges[is_own].sum(axis=1) - node:
        apart = distances(points[others[others != neighbour]], places, points[neighbour])
        total += np.maximum(clearance - apart, 0).sum(axis=0)
    return total


def routes(points: np.ndarray, edges: np.ndarray, clearance: float) -> list[np.ndarray]:
    """Return a polyline for each edge. Edges between the same two nodes get different ones."""
    pairs = np.sort(edges).tolist()
    company, taken = Counter(map(tuple, pairs)), defaultdict[tuple[int, int], list[float]](list)
    paths = []
    for (low, high), tail in zip(pairs, edges[:, 0].tolist(), strict=True):
        others, used = np.delete(points, [low, high]), taken[low, high]
        if low == high:
            paths.append(_loop(points[low], others, clearance, len(used)))
            used.append(0)
            continue
        bends = [0.0, *_BENDS] if company[low, high] == 1 else _BENDS[2:]
        free = [bend for bend in bends if all(abs(bend - other) > 0.1 for other in used)]
        path, bend = _route(points[low], points[high], others, clearance, free)
        used.append(bend)
        paths.append(path if tail == low else path[::-1])
    return paths


def lanes(points: np.ndarray, edges: np.ndarray, radius: float) -> list[np.ndarray]:
    """Return straight lines for a large map. On a two-way road each arc keeps to its right."""
    lines, count = points[edges], len(points)
    is_two_way = np.isin(edges @ [count, 1], edges @ [1, count])
    rightwards = -1j * np.exp(1j * np.angle(np.diff(lines)))
    paths = list(lines + 0.5 * radius * rightwards * is_two_way[:, None])
    for loop in np.flatnonzero(edges[:, 0] == edges[:, 1]).tolist():
        paths[loop] = _loop(lines[loop, 0], points[:0], 2 * radius, 0)
    return paths


def _route(
    start: complex, end: complex, others: np.ndarray, clearance: float, bends: list[float]
) -> tuple[np.ndarray, float]:
    """Return an edge's path and its bend.

    Take the first bend that leaves ample room, or else the first that leaves enough, or else
    swerve.
    """
    others = others[abs(others - (start + end) / 2) < 0.6 * abs(end - start) + 2 * clearance]
    # On a map a node may lie so close to an end that no path could avoid it.
    others = others[np.minimum(abs(others - start), abs(others - end)) > 1.5 * clearance]
    enough = None
    for bend in bends:
        along = _ALONG if bend else _ALONG[[0, -1]]
        path = start + (end - start) * (along - 4j * bend * along * (1 - along))
        room = distances(others, path[:-1], path[1:]).min(initial=np.inf)
        if room >= (1.25 if bend else 1) * clearance:
            return path, bend
        if room >= clearance and enough is None:
            enough = path, bend
    return enough or (_swerving(start, end, others, clearance), 0.0)


def _swerving(start: complex, end: complex, others: np.ndarray, clearance: float) -> np.ndarray:
    """Go straight, but follow the rim of each node's clearance, on its nearer side."""
    length = abs(end - start)
    direction = (end - start) / length if length else 1
    near = (others - start) / direction
    near = near[(abs(near.imag) < clearance) & (near.real > 0) & (near.real < length)]
    parts = [np.zeros(1, dtype=complex)]
    for centre in np.sort(near):
        reach = np.arccos(abs(centre.imag) / clearance)
        side = -1j if centre.imag > 0 else 1j
        turns = np.linspace(reach, -reach, 13) * side.imag
        parts.append(centre + clearance * side * np.exp(1j * turns))
    return start + direction * np.concatenate([*parts, [length]])


def _loop(point: complex, others: np.ndarray, clearance: float, earlier: int) -> np.ndarray:
    """Return a circle through the node, as large and as far from the others as fits."""
    for radius in (clearance, 0.75 * clearance, 0.5 * clearance):
        centres = point + radius * np.roll(_DIRECTIONS, 3 * earlier)
        room = abs(centres[:, None] - others).min(axis=1, initial=3 * clearance)
        if room.max() >= radius + clearance:
            break
    centre = centres[room.argmax()]
    return centre + (point - centre) * np.exp(2j * np.pi * _ALONG)
