"""Drawing a page with matplotlib. Shapes are in the axis's own units, so they scale with it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D

from mmtool.drawing import styles
from mmtool.drawing.lettering import point_at
from mmtool.drawing.page import lay_out, trimmed
from mmtool.drawing.scenes import Scene
from reductions import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)
_OUTLINES = {"o": _CIRCLE, "s": 1.2 * _CIRCLE[6::12], "D": 1.2 * _CIRCLE[::12]}
_ALIGNMENTS = {1: "left", 0: "center", -1: "right"}
# Labels are the user's text, never mathematics or TeX.
_PLAIN_TEXT: styles.Style = {"parse_math": False, "usetex": False, "va": "center"}


class Diagram:
    """Draws the `shown` nodes of a scene, with the edges between them."""

    def __init__(self, scene: Scene, ax: Axes, shown: np.ndarray) -> None:
        self.scene, self.ax = scene, ax
        self._size = 72 * complex(*ax.bbox.size) / ax.figure.dpi
        self.page = lay_out(scene, self._size, shown)

    def draw(self) -> None:
        """Draw everything, and the legend."""
        everything = np.concatenate([self.page.points, *self.page.paths])
        margin = 2 * self.page.radius * (1 + 1j)
        half = self._size / 2
        corners = np.concatenate([everything - margin, everything + margin, [-half, half]])
        self.ax.update_datalim(self._xy(corners))
        self.ax.set_axis_off()
        self.ax.margins(0)
        self.ax.set_aspect("equal", adjustable="datalim")
        self._draw_edges()
        self._draw_nodes()
        # Edges that bend beyond the page shrink the picture, so the texts must shrink too.
        self._write(min(2 * half.real / np.ptp(corners.real), 2 * half.imag / np.ptp(corners.imag)))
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
            radius = page.radius_of(role)
            look = styles.NODES[role] | {"linewidth": min(1.4, 0.2 + radius / 7)}
            look["zorder"] = 3 + (radius > page.radius)
            outline = radius * _OUTLINES[str(look.pop("marker"))]
            self._shapes(page.points[roles == role, None] + outline, look | {"gid": "nodes"})
        faulty = page.points[self.scene.node_faults[page.nodes], None]
        self._shapes(faulty + max(1.9 * page.radius, 6) * _CIRCLE, styles.HALO | {"linewidth": 0})

    def _draw_edges(self) -> None:
        scene, page = self.scene, self.page
        paths, strays = page.paths[: len(page.edges)], page.paths[len(page.edges) :]
        faulty = [paths[number] for number in np.flatnonzero(scene.edge_faults[page.edges])]
        self._lines(faulty + strays, styles.HALO | {"zorder": 1})
        self._lines(strays, styles.WITNESS | {"zorder": 1})
        for role, style in styles.EDGES.items():
            own = [paths[number] for number in np.flatnonzero(scene.edge_roles[page.edges] == role)]
            width = page.thinning * style["linewidth"]
            if own and isinstance(scene.instance, Network):
                length = 0.5 * page.radius + 1.5 * width
                tips = [trimmed(path, 1.2 * page.radius) for path in own]
                own = [trimmed(path, 0.9 * length) for path in tips]
                heads = np.array([_arrowhead(path, length) for path in tips])
                self._shapes(heads, {"color": style["color"], "linewidth": 0, "zorder": 2})
            self._lines(own, style | {"linewidth": width, "zorder": 2, "gid": "edges"})

    def _write(self, scale: float) -> None:
        labels = self.page.labels
        self._lines([label.lead for label in labels if label.lead is not None], styles.LEAD)
        for label in labels:
            look = {"ha": _ALIGNMENTS[label.side], "fontsize": scale * label.size, **_PLAIN_TEXT}
            look["bbox"] = None if label.is_inside else styles.LABEL_GROUND
            place = tuple(self._xy(label.place))
            self.ax.annotate(label.text, place, zorder=5, annotation_clip=False, **look)

    def _draw_legend(self) -> None:
        scene, handles = self.scene, []
        edge_roles = set(scene.edge_roles[self.page.edges]) - {"edge"}
        node_roles = set(scene.node_roles[self.page.nodes]) - {"node"}
        for role in (role for role in styles.EDGES if role in edge_roles):
            handles.append(Line2D([], [], label=role, **styles.EDGES[role]))
        for role in (role for role in styles.NODES if role in node_roles):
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
