"""Where everything of a scene lies on the page, for matplotlib and TikZ alike.

Places are complex numbers, in printer's points from the middle of the page.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mmtool.drawing import layouts, routing
from mmtool.drawing.scenes import Scene
from mmtool.formats.text.quoting import printable
from reductions import Network

MAX_NODES, MAX_EDGES = 400, 2000
NODES_AROUND_WITNESS = 40
MAX_LABELLED_NODES, MAX_LABELLED_EDGES = 130, 90
EDGE_FONT = 7.5
_LONGEST_LABEL = 24
# Nodes make way only in a picture with at most this many edges.
_MAX_MOVED_EDGES = 400
# An edge keeps this many radii from a node's centre. A square's corner lies at 1.2.
_CLEARANCE = 1.6


@dataclass(frozen=True)
class Page:
    """`paths` belong to `edges`, and go on with the scene's stray edges. `spots` hold texts.

    The place z stands for `origin + unit * z` among the places that the caller gave.
    """

    nodes: np.ndarray
    edges: np.ndarray
    points: np.ndarray
    radius: float
    paths: list[np.ndarray]
    spots: dict[int, complex]
    in_columns: bool
    origin: complex
    unit: float


def fits(scene: Scene) -> bool:
    """Say whether the instance is small enough to draw."""
    return scene.instance.node_count <= MAX_NODES and len(scene.ends) <= MAX_EDGES


def inches(scene: Scene) -> tuple[float, float]:
    """Return the size of a picture that has room for the nodes and the texts."""
    drawn = [one for one in (scene, scene.beside) if isinstance(one, Scene) and fits(one)]
    excerpt = 0 if scene.history else NODES_AROUND_WITNESS
    things = max((one.instance.node_count + len(_texts(one)) for one in drawn), default=excerpt)
    height = float(np.clip(1.6 + 1.0 * things**0.5, 4.2, 11))
    return height * (1.4 if scene.beside is None else 2.2), height


def lay_out(
    scene: Scene, size: complex, shown: np.ndarray, given: np.ndarray | None = None
) -> Page:
    """Fit the `shown` nodes into a page of this size. `given` places keep their shape."""
    nodes, edges = np.flatnonzero(shown), np.flatnonzero(shown[scene.ends].all(axis=1))
    strays = np.array(scene.stray_edges, dtype=np.int64).reshape(-1, 2)
    place = shown.cumsum() - 1
    ends = place[np.concatenate([scene.ends[edges], strays[shown[strays].all(axis=1)]])]
    if given is not None:
        places, in_columns = given, False
    elif shown.all():
        places, in_columns = layouts.places(scene.instance)
    else:
        places, in_columns = layouts.free_places(len(nodes), ends), False
    points, origin, unit = _fitted(places, size, in_columns)
    radius = float(np.clip(65 / max(len(nodes), 1) ** 0.5, 3, 10))
    if given is None and not in_columns and 0 < len(ends) <= _MAX_MOVED_EDGES:
        simple = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]]), axis=0)
        points = routing.make_way(points, simple, 1.2 * _CLEARANCE * radius)
    radius = min(radius, routing.least_gap(points) / (2 * _CLEARANCE))
    paths = routing.routes(points, ends, _CLEARANCE * radius)
    texts = _texts(scene)
    labelled = {number: texts[edge] for number, edge in enumerate(edges.tolist()) if edge in texts}
    spots = _spots(labelled, paths, points, radius)
    spots = {int(edges[number]): spot for number, spot in sorted(spots.items())}
    return Page(nodes, edges, points, radius, paths, spots, in_columns, origin, unit)


def node_labels(scene: Scene, page: Page) -> list[tuple[str, complex]]:
    """Return each label with its direction from the node: 0 for inside, else where is room."""
    if len(page.nodes) > MAX_LABELLED_NODES:
        return []
    names = scene.instance.labels if scene.names is None else scene.names
    labels = [shortened(names[node]) for node in page.nodes.tolist()]
    if max(map(len, labels), default=0) <= 3:
        return [(label, 0) for label in labels]
    if page.in_columns and not isinstance(scene.instance, Network):
        return list(zip(labels, np.where(page.points.real > 0, 1, -1).tolist(), strict=True))
    lines = np.concatenate([page.points, *map(_dotted, page.paths)])
    sides, placed = np.array([1j, -1j, 1, -1]), []
    for label, point in zip(labels, page.points, strict=True):
        half = _half_box(label)
        offsets = 1.2 * page.radius * sides + half.real * sides.real + 1j * half.imag * sides.imag
        placed.append((label, complex(sides[_overlaps(point + offsets, lines, half).argmin()])))
    return placed


def shortened(label: object) -> str:
    """Return a label as printable text of bounded length."""
    text = printable(str(label))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def point_at(path: np.ndarray, distance: float | np.ndarray) -> np.ndarray:
    """Return the places so far along a polyline."""
    return np.interp(distance, np.append(0, abs(np.diff(path)).cumsum()), path)


def trimmed(path: np.ndarray, gap: float) -> np.ndarray:
    """Return a polyline without its last stretch, so that an arrow ends at a node's rim."""
    along = np.append(0, abs(np.diff(path)).cumsum())
    end = max(along[-1] - gap, along[-1] / 2)
    return np.append(path[along < end], point_at(path, end))


def _texts(scene: Scene) -> dict[int, str]:
    texts = {edge: text for edge, text in enumerate(scene.texts) if text}
    return texts if len(texts) <= MAX_LABELLED_EDGES else {}


def _fitted(places: np.ndarray, size: complex, stretch: bool) -> tuple[np.ndarray, complex, float]:
    if not len(places):
        return np.zeros(0, dtype=complex), 0, 1.0
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    units = np.ptp(places, axis=0) / (0.88 * np.array([size.real, size.imag]))
    unit = float(units.max()) or 1.0
    points = (places - middle) / (np.where(units > 0, units, 1) if stretch else unit)
    return points @ np.array([1, 1j]), complex(*middle), unit


def _spots(
    texts: dict[int, str], paths: list[np.ndarray], points: np.ndarray, radius: float
) -> dict[int, complex]:
    """Put each text on its path where it covers least: nodes and texts count most, then edges."""
    if not texts:
        return {}
    lengths = [abs(np.diff(path)).sum() for path in paths]
    dots = list(map(_dotted, paths))
    owner, lines = np.repeat(np.arange(len(dots)), list(map(len, dots))), np.concatenate(dots)
    boxes, halves, spots = points, np.full(len(points), 1.4 * radius * (1 + 1j)), {}
    shares = np.array([0.45, 0.38, 0.55, 0.31, 0.62, 0.25, 0.69, 0.19, 0.76, 0.13])
    for number in sorted(texts, key=lengths.__getitem__):
        half = _half_box(texts[number])
        places = point_at(paths[number], shares * lengths[number])
        cost = 30 * _overlaps(places, boxes, halves + half)
        cost += _overlaps(places, lines[owner != number], half)
        spots[number] = complex(places[cost.argmin()])
        boxes, halves = np.append(boxes, spots[number]), np.append(halves, half)
    return spots


def _dotted(path: np.ndarray) -> np.ndarray:
    return point_at(path, np.arange(0, abs(np.diff(path)).sum(), 4))


def _half_box(text: str) -> complex:
    return EDGE_FONT * (0.33 * len(text) + 0.6j)


def _overlaps(places: np.ndarray, others: np.ndarray, reach: np.ndarray | complex) -> np.ndarray:
    apart = places[:, None] - others
    return ((abs(apart.real) < reach.real) & (abs(apart.imag) < reach.imag)).sum(axis=1)
