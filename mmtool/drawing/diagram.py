"""Drawing a page with matplotlib. Shapes are in the axis's own units, so resizing keeps it true."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D

from mmtool.drawing import styles
from mmtool.drawing.page import EDGE_FONT, lay_out, node_labels, point_at, trimmed
from mmtool.drawing.scenes import Scene
from reductions import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)
_OUTLINES = {"o": _CIRCLE, "s": 1.2 * _CIRCLE[6::12], "D": 1.2 * _CIRCLE[::12]}
_ALIGNMENTS = {1: {"ha": "left"}, -1: {"ha": "right"}, 1j: {"va": "bottom"}, -1j: {"va": "top"}}


class Diagram:
    """Draws the `shown` nodes of a scene, with the edges between them."""

    def __init__(
        self, scene: Scene, ax: Axes, shown: np.ndarray, given: np.ndarray | None = None
    ) -> None:
        self.scene, self.ax = scene, ax
        self._size = 72 * complex(*ax.bbox.size) / ax.figure.dpi
        self.page = lay_out(scene, self._size, shown, given)
        self._thinning = min(1.0, 0.2 + self.page.radius / 10)

    def draw(self) -> None:
        """Draw everything, and the legend."""
        everything = np.concatenate([self.page.points, *self.page.paths])
        margin = 2 * self.page.radius * (1 + 1j)
        corners = [everything - margin, everything + margin, [-self._size / 2, self._size / 2]]
        self.ax.update_datalim(self._xy(np.concatenate(corners)))
        self.ax.set_axis_off()
        self.ax.margins(0)
        self.ax.set_aspect("equal", adjustable="datalim")
        self._draw_edges()
        self._draw_nodes()
        for edge, spot in self.page.spots.items():
            look = {"bbox": styles.LABEL_GROUND, "zorder": 4, **_centred(EDGE_FONT)}
            self.ax.annotate(self.scene.texts[edge], tuple(self._xy(spot)), **look)
        self._label_nodes()
        self._draw_legend()

    def _xy(self, places: np.ndarray | complex) -> np.ndarray:
        data = self.page.origin + self.page.unit * np.asarray(places)
        return np.stack([data.real, data.imag], axis=-1)

    def _shapes(self, outlines: np.ndarray, look: styles.Style) -> None:
        self.ax.add_collection(PolyCollection(list(self._xy(outlines)), clip_on=False, **look))

    def _lines(self, paths: list[np.ndarray], look: styles.Style) -> None:
        self.ax.add_collection(LineCollection(list(map(self._xy, paths)), clip_on=False, **look))

    def _draw_nodes(self) -> None:
        page, roles = self.page, self.scene.node_roles[self.page.nodes]
        for role in sorted(set(roles)):
            look = styles.NODES[role] | {"linewidth": 1.4 * self._thinning, "zorder": 3}
            outline = page.radius * _OUTLINES[str(look.pop("marker"))]
            self._shapes(page.points[roles == role, None] + outline, look | {"gid": "nodes"})
        faulty = page.points[self.scene.node_faults[page.nodes], None]
        self._shapes(faulty + 1.9 * page.radius * _CIRCLE, styles.HALO | {"linewidth": 0})

    def _draw_edges(self) -> None:
        scene, page = self.scene, self.page
        paths, strays = page.paths[: len(page.edges)], page.paths[len(page.edges) :]
        faulty = [paths[number] for number in np.flatnonzero(scene.edge_faults[page.edges])]
        self._lines(faulty + strays, styles.HALO | {"zorder": 1})
        self._lines(strays, styles.WITNESS | {"zorder": 1})
        for role, style in styles.EDGES.items():
            own = [paths[number] for number in np.flatnonzero(scene.edge_roles[page.edges] == role)]
            width = self._thinning * style["linewidth"]
            if own and isinstance(scene.instance, Network):
                length = 0.5 * page.radius + 1.5 * width
                tips = [trimmed(path, 1.2 * page.radius) for path in own]
                own = [trimmed(path, 0.9 * length) for path in tips]
                heads = np.array([_arrowhead(path, length) for path in tips])
                self._shapes(heads, {"color": style["color"], "linewidth": 0, "zorder": 2})
            self._lines(own, style | {"linewidth": width, "zorder": 2, "gid": "edges"})

    def _label_nodes(self) -> None:
        page = self.page
        for (label, direction), point in zip(
            node_labels(self.scene, page), page.points, strict=False
        ):
            look = _centred(min(9.0, page.radius * (1.15 if len(label) < 3 else 0.9)))
            if direction:
                look = _centred(8.0) | _ALIGNMENTS[direction] | {"bbox": styles.LABEL_GROUND}
            place = self._xy(point + direction * (1.2 * page.radius + 2))
            self.ax.annotate(label, tuple(place), zorder=5, annotation_clip=False, **look)

    def _draw_legend(self) -> None:
        scene, handles = self.scene, []
        for role in (
            r for r in styles.EDGES if r != "edge" and r in scene.edge_roles[self.page.edges]
        ):
            handles.append(Line2D([], [], label=role, **styles.EDGES[role]))
        for role in (
            r for r in styles.NODES if r != "node" and r in scene.node_roles[self.page.nodes]
        ):
            marker, face, rim = styles.NODES[role].values()
            handles.append(
                Line2D([], [], label=role, ls="", marker=marker, mfc=face, mec=rim, ms=8)
            )
        if scene.node_faults.any() or scene.edge_faults.any() or scene.stray_edges:
            handles.append(Line2D([], [], label="witness", **styles.HALO))
        if handles:
            below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.0)}
            self.ax.legend(handles=handles, ncols=4, frameon=False, fontsize=9, **below)


def _arrowhead(path: np.ndarray, length: float) -> np.ndarray:
    back = point_at(path[::-1], length) - path[-1]
    return path[-1] + back * np.array([0, 1 + 0.42j, 1 - 0.42j])


def _centred(size: float) -> styles.Style:
    """Labels are the user's text, never mathematics or TeX."""
    return {"ha": "center", "va": "center", "fontsize": size, "parse_math": False, "usetex": False}
