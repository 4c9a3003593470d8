"""Where everything of a scene lies on the page, for matplotlib and TikZ alike.

Places are complex numbers, in printer's points from the middle of the page.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from mmtool.drawing import captions, layouts, routing, styles
from mmtool.drawing.facing import Facing
from mmtool.drawing.lettering import Ink, Label, Sheet, half_box, point_at
from mmtool.drawing.scenes import Scene

MAX_NODES, MAX_EDGES = 400, 2000
# A map needs no layout and has straight edges, so it may be much larger.
MAX_MAP_NODES, MAX_MAP_EDGES = 20_000, 80_000
NODES_AROUND_WITNESS = 40
# The page gets this many points of each inch of a figure. The title and the legend have the rest.
POINTS_PER_INCH = 0.77 * 72
# Nodes make way only in a picture with at most this many edges.
_MAX_MOVED_EDGES = 400
# An edge keeps this many radii from a node's centre. A square's corner lies at 1.2.
_CLEARANCE = 1.6
# Labels that are this wide on average, in points, do not fit well between the edges.
_LONG_LABEL = 45
_LEAST_RADIUS, _TERMINAL_RADIUS = 0.5, 5.5


@dataclass(frozen=True)
class Page:
    """The geometry of a picture: the `points` of its `nodes`, and the `paths` of its `edges`.

    After the paths of the edges come those of the scene's stray edges. The point z on the page is
    `origin + unit * z` in the caller's coordinates. `left_out` counts the labels without room.
    """

    nodes: np.ndarray
    edges: np.ndarray
    points: np.ndarray
    radius: float
    paths: list[np.ndarray]
    origin: complex
    unit: float
    labels: list[Label] = field(default_factory=list)
    left_out: int = 0

    @property
    def thinning(self) -> float:
        """The factor on the width of lines, which are thinner between small nodes."""
        return float(np.clip(0.2 + self.radius / 10, 0.6, 1))

    def radius_of(self, role: str) -> float:
        """Return a node's radius. Terminals are enlarged if the nodes are too many to label."""
        stands_out = role in ("source", "sink") and len(self.nodes) > captions.MAX_LABELLED_NODES
        return max(self.radius, _TERMINAL_RADIUS * stands_out)


def limits(scene: Scene) -> tuple[int, int]:
    """Return the most nodes and edges that can be drawn."""
    return (MAX_NODES, MAX_EDGES) if scene.places is None else (MAX_MAP_NODES, MAX_MAP_EDGES)


def fits(scene: Scene) -> bool:
    """Say whether the instance is small enough to draw."""
    nodes, edges = limits(scene)
    return scene.instance.node_count <= nodes and len(scene.ends) <= edges


def inches(scene: Scene) -> tuple[float, float]:
    """Return the size of a picture that has room for the nodes and the texts."""
    sizes = [_inches(one) for one in (scene, scene.beside) if isinstance(one, Scene) and fits(one)]
    excerpt = _height(0 if scene.history else NODES_AROUND_WITNESS)
    width, height = np.max(sizes or [(1.4 * excerpt, excerpt)], axis=0).tolist()
    if scene.beside is None:
        return width, height
    is_wordy = _label_width(scene) > _LONG_LABEL
    return 2.1 * width if is_wordy else 2.2 * height, height


def _inches(scene: Scene) -> tuple[float, float]:
    nodes, edges = np.arange(scene.instance.node_count), np.flatnonzero(scene.is_drawn)
    numbers = len(captions.edge_texts(scene, edges))
    if facing := _whole_layout(scene)[2]:
        size = facing.size / POINTS_PER_INCH
        return size.real, max(size.imag, _height(numbers), 4.2)
    height = _height(len(nodes) * max(1, _label_width(scene) / _LONG_LABEL) + numbers)
    if scene.places is None or not len(nodes):
        return 1.4 * height, height
    across, up = np.ptp(scene.places, axis=0)
    shape = float(np.clip(across / up, 0.6, 2)) if 0 < across < 2 * up else 2 if across else 0.6
    return height * (1.4 * shape) ** 0.5, height * (1.4 / shape) ** 0.5


def _height(things: float) -> float:
    return float(np.clip(1.6 + things**0.5, 4.2, 11))


def _label_width(scene: Scene) -> float:
    """Return the mean width of the labels beside the nodes."""
    texts = captions.node_texts(scene, np.arange(scene.instance.node_count))[1].values()
    return sum(2 * half_box(text, captions.FONTS[0]).real for text in texts) / max(len(texts), 1)


def _whole_layout(scene: Scene) -> tuple[np.ndarray, bool, Facing | None]:
    """Return the places of all nodes, whether they form columns, and the `Facing`, if any."""
    if scene.places is not None:
        return scene.places, False, None
    if scene.layout is None:
        scene.layout = layouts.places(scene.instance, _label_width(scene) > _LONG_LABEL)
    places, in_columns = scene.layout
    texts = captions.node_texts(scene, np.arange(len(places)))[1]
    facing = Facing.of(scene.instance, places[:, 0], texts) if in_columns else None
    return places, in_columns, facing


def lay_out(scene: Scene, size: complex, shown: np.ndarray) -> Page:
    """Fit the `shown` nodes into a page of this size. The scene's own places keep their shape."""
    nodes = np.flatnonzero(shown)
    edges = np.flatnonzero(shown[scene.ends].all(axis=1) & scene.is_drawn)
    strays = np.array(scene.stray_edges, dtype=np.int64).reshape(-1, 2)
    place = shown.cumsum() - 1
    ends = place[np.concatenate([scene.ends[edges], strays[shown[strays].all(axis=1)]])]
    if shown.all():
        places, in_columns, facing = _whole_layout(scene)
    else:
        places, in_columns, facing = layouts.free_places(len(nodes), ends), False, None
    label_width = _label_width(scene)
    points, origin, unit = _fitted(places, size - min(label_width, 0.2 * size.real), in_columns)
    points = facing.arranged(places[:, 1], size) if facing else points
    radius = float(
        np.clip(65 / max(len(nodes), 1) ** 0.5, 3, 7 if label_width > _LONG_LABEL else 10)
    )
    if places is scene.places:
        radius, paths = _map(points, ends, radius)
    else:
        if not in_columns and 0 < len(ends) <= _MAX_MOVED_EDGES:
            simple = np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]]), axis=0)
            points = routing.make_way(points, simple, 1.2 * _CLEARANCE * radius)
        radius = min(radius, routing.gaps(points).min(initial=np.inf) / (2 * _CLEARANCE))
        paths = routing.routes(points, ends, _CLEARANCE * radius)
    paths = facing.shelved(paths, ends, size) if facing else paths
    return _labelled(Page(nodes, edges, points, radius, paths, origin, unit), scene, size, facing)


def _map(points: np.ndarray, ends: np.ndarray, radius: float) -> tuple[float, list[np.ndarray]]:
    """Return the nodes' radius and the edges' paths for a *map*: a scene with given places.

    A few nodes that lie close together do not shrink all the others.
    """
    room = np.sort(routing.gaps(points)) / (2 * _CLEARANCE)
    if len(room):
        usual = max(room[len(room) // 4], _LEAST_RADIUS)
        radius = min(radius, usual, max(room[0], captions.HOLDING_RADIUS))
    if len(points) > MAX_NODES or len(ends) > MAX_EDGES:
        return radius, routing.lanes(points, ends, radius)
    return radius, routing.routes(points, ends, _CLEARANCE * radius)


def _labelled(page: Page, scene: Scene, size: complex, facing: Facing | None) -> Page:
    inner, outer = captions.node_texts(scene, page.nodes, page.radius)
    numbers = captions.edge_texts(scene, page.edges)
    labels: list[Label | None] = [*captions.inside_nodes(inner, page.points, page.radius)]
    if outer or numbers:
        widths = [styles.EDGES[role]["linewidth"] for role in scene.edge_roles[page.edges]]
        ink = Ink(size, page.paths, widths)
        wishes = facing.wishes if facing else np.zeros(len(page.nodes))
        font = facing.font(size) if facing else captions.FONTS[0]
        beside, sheet = captions.beside_nodes(
            outer, wishes, font, lambda: Sheet(size, page.points, page.radius, ink)
        )
        labels = [*captions.on_edges(numbers, page.paths, widths, sheet), *labels, *beside]
    return replace(page, labels=list(filter(None, labels)), left_out=labels.count(None))


def trimmed(path: np.ndarray, gap: float) -> np.ndarray:
    """Return a polyline without its last stretch, so that an arrow ends at a node's rim."""
    along = np.append(0, abs(np.diff(path)).cumsum())
    end = max(along[-1] - gap, along[-1] / 2)
    return np.append(path[: max(1, (along < end).sum())], point_at(path, end))


def _fitted(places: np.ndarray, size: complex, stretch: bool) -> tuple[np.ndarray, complex, float]:
    """Scale the places to the page. Return the points, and the `origin` and `unit` of `Page`.

    With `stretch`, the two axes are scaled separately.
    """
    if not len(places):
        return np.zeros(0, dtype=complex), 0, 1.0
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    units = np.ptp(places, axis=0) / (0.88 * np.array([size.real, size.imag]))
    unit = float(units.max()) or 1.0
    points = (places - middle) / (np.where(units > 0, units, 1) if stretch else unit)
    return points @ np.array([1, 1j]), complex(*middle), unit
