"""Which texts a picture has, and in what order and size they get their places."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mmtool.drawing.lettering import Label, Sheet, shortened
from mmtool.drawing.scenes import Scene

MAX_LABELLED_NODES, MAX_LABELLED_EDGES = 130, 90
# The sizes for the labels beside the nodes. A smaller one is tried while some find no room.
FONTS = (8.0, 7.0, 6.0, 5.0)
_EDGE_FONT = 7.5
# A text on an edge below this length, in points, would hide most of it.
_SHORT_EDGE = 40
# A node holds a name of up to three letters, if it has at least this radius.
HOLDING_RADIUS = 5.0


def node_texts(
    scene: Scene, nodes: np.ndarray, radius: float = np.inf
) -> tuple[dict[int, str], dict[int, str]]:
    """Return the texts inside the nodes and those beside them, keyed by the index in `nodes`."""
    if not scene.with_labels or len(nodes) > MAX_LABELLED_NODES:
        return {}, {}
    every = scene.instance.labels if scene.names is None else scene.names
    names = [shortened(every[node]) for node in nodes.tolist()]
    loads = [scene.loads.get(node, "") for node in nodes.tolist()]
    if radius >= HOLDING_RADIUS and max(map(len, names), default=0) <= 3:
        return _filled(names), _filled(loads)
    pairs = zip(names, loads, strict=True)
    return {}, _filled([f"{name} ({load})" if load else name for name, load in pairs])


def edge_texts(scene: Scene, edges: np.ndarray) -> dict[int, str]:
    """Return the texts on the edges, keyed by the index in `edges`."""
    if not (scene.with_labels and scene.texts):
        return {}
    texts = _filled([scene.texts[edge] for edge in edges.tolist()])
    return texts if len(texts) <= MAX_LABELLED_EDGES else {}


def inside_nodes(texts: dict[int, str], points: np.ndarray, radius: float) -> list[Label]:
    """Write each text as large as its node allows."""
    sizes = {node: radius * (1.15 if len(text) < 3 else 0.9) for node, text in texts.items()}
    return [Label(texts[v], points[v], min(9.0, size), is_inside=True) for v, size in sizes.items()]


def beside_nodes(
    texts: dict[int, str], wishes: np.ndarray, largest: float, new_sheet: Callable[[], Sheet]
) -> tuple[list[Label | None], Sheet]:
    """Place the texts beside their nodes, in the largest font in which all find room.

    Return the labels, with None for a text without room, and the sheet that holds them. `wishes`
    has the preferred direction for each node, or 0. Texts with a wish are placed first, then long
    ones.
    """
    order = sorted(texts, key=lambda node: (not wishes[node], -len(texts[node])))
    for size in (largest, *(size for size in FONTS if size < largest)):
        sheet = new_sheet()
        labels = {node: sheet.beside(node, texts[node], size, wishes[node]) for node in order}
        if all(labels.values()):
            break
    return [labels[node] for node in texts], sheet


def on_edges(
    texts: dict[int, str], paths: list[np.ndarray], widths: list[float], sheet: Sheet
) -> list[Label | None]:
    """Place the texts on their edges, with None for a text without room.

    The wide edges of a solution come first, and then the short edges, which have least room.
    """
    order = sorted(texts, key=lambda edge: (-widths[edge], abs(np.diff(paths[edge])).sum()))
    labels = {edge: _on_edge(texts[edge], paths[edge], sheet) for edge in order}
    return [labels[edge] for edge in texts]


def _on_edge(text: str, path: np.ndarray, sheet: Sheet) -> Label | None:
    is_short = abs(np.diff(path)).sum() < _SHORT_EDGE
    ways = (sheet.alongside, sheet.along) if is_short else (sheet.along, sheet.alongside)
    tries = (way(path, text, size) for size in (_EDGE_FONT, FONTS[-1]) for way in ways)
    return next(filter(None, tries), None)


def _filled(texts: list[str]) -> dict[int, str]:
    return {place: text for place, text in enumerate(texts) if text}
