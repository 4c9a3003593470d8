"""Drawing the nodes and edges of a scene."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.transforms import Affine2D

from mmtool.drawing import styles
from mmtool.drawing.scenes import Scene
from mmtool.formats.text.quoting import printable
from reductions import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_LABELLED_NODES, MAX_LABELLED_EDGES = 130, 90
_LONGEST_LABEL = 24


class Diagram:
    """Draws the `shown` nodes of a scene at `points`, with the edges between them."""

    def __init__(self, scene: Scene, ax: Axes, points: np.ndarray, shown: np.ndarray) -> None:
        self.scene, self.ax, self.points = scene, ax, points
        self.nodes = np.flatnonzero(shown)
        self.edges = np.flatnonzero(shown[scene.ends].all(axis=1))
        self.diameter = float(np.clip(130 / max(len(self.nodes), 1) ** 0.5, 6, 20))
        self._thinning = min(1.0, 0.3 + self.diameter / 20)

    def draw(self, in_columns: bool) -> None:
        """Draw everything, and the legend."""
        self.ax.set_axis_off()
        self.ax.margins(0.1)
        self.ax.set_aspect("auto" if in_columns else "equal", adjustable="datalim")
        if in_columns:
            tallest = np.unique(self.points[:, 0], return_counts=True)[1].max()
            room = 72 * self.ax.bbox.height / self.ax.figure.dpi / 1.2
            self.diameter = float(np.clip(0.8 * room / tallest, 5, self.diameter))
        self._draw_nodes()
        if isinstance(self.scene.instance, Network):
            self._draw_arcs()
        else:
            self._draw_edges()
        for pair in self.scene.stray_edges:
            for style in (styles.HALO, styles.WITNESS):
                self.ax.plot(*self.points[list(pair)].T, zorder=1, **style)
        if len(self.nodes) <= MAX_LABELLED_NODES:
            self._label_nodes(in_columns and not isinstance(self.scene.instance, Network))
        self._draw_legend()

    def _draw_nodes(self) -> None:
        roles, area = self.scene.node_roles[self.nodes], self.diameter**2
        for role in set(roles):
            own = self.points[self.nodes[roles == role]]
            look = {"linewidths": 1.4, "zorder": 3, "clip_on": False, **styles.NODES[role]}
            self.ax.scatter(*own.T, s=area, **look)
        faulty = self.points[self.scene.node_faults]
        self.ax.scatter(*faulty.T, s=3.5 * area, zorder=1, **styles.HALO | {"linewidth": 0})

    def _style(self, role: str) -> styles.Style:
        return styles.EDGES[role] | {"linewidth": self._thinning * styles.EDGES[role]["linewidth"]}

    def _draw_edges(self) -> None:
        scene, segments = self.scene, self.points[self.scene.ends[self.edges]]
        for role in styles.EDGES:
            own = segments[scene.edge_roles[self.edges] == role]
            self.ax.add_collection(LineCollection(own, zorder=2, **self._style(role)))
        faulty = segments[scene.edge_faults[self.edges]]
        self.ax.add_collection(LineCollection(faulty, zorder=1, **styles.HALO))
        for edge, (start, end) in zip(self.edges.tolist(), segments, strict=True):
            self._label_edge(edge, 0.58 * start + 0.42 * end)

    def _draw_arcs(self) -> None:
        """An arc bends if it has company, or would run through a node."""
        scene, earlier = self.scene, Counter[tuple[int, int]]()
        present = set(map(tuple, scene.ends[self.edges].tolist()))
        span = np.maximum(np.ptp(self.points[self.nodes], axis=0), 1e-9)
        plane = (self.points / span) @ [1, 1j]
        for arc in self.edges.tolist():
            tail, head = scene.ends[arc].tolist()
            along = (plane[self.nodes] - plane[tail]) / ((plane[head] - plane[tail]) or 1)
            blocked = ((abs(along.imag) < 0.04) & (abs(along.real - 0.5) < 0.49)).any()
            bend = 0.25 if blocked else 0.1 * ((head, tail) in present)
            bend += 0.2 * earlier[tail, head]
            earlier[tail, head] += 1
            style = self._style(scene.edge_roles[arc])
            if tail == head:
                self._draw_loop(arc, self.points[tail], self.diameter * (1.2 + bend), style)
                continue
            if scene.edge_faults[arc]:
                self._arrow(tail, head, bend, styles.HALO | {"arrowstyle": "-", "zorder": 1})
            self._arrow(tail, head, bend, style | {"arrowstyle": "-|>", "zorder": 2})
            self._label_edge(arc, _PointOn(self.ax, self.points[[tail, head]], bend))

    def _arrow(self, tail: int, head: int, bend: float, style: styles.Style) -> None:
        gap = self.diameter / 2 + 2
        arrow = FancyArrowPatch(
            *map(tuple, self.points[[tail, head]]),
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=0.6 * self.diameter,
            shrinkA=gap,
            shrinkB=gap,
            **style,
        )
        self.ax.add_artist(arrow)

    def _draw_loop(self, arc: int, point: np.ndarray, size: float, style: styles.Style) -> None:
        ring = {"boxstyle": "circle", "facecolor": "none", "edgecolor": style["color"]}
        text = self.scene.texts[arc] if self.scene.texts else "  "
        self.ax.annotate(
            text, point, (0, size * 0.8), textcoords="offset points", bbox=ring, **_centred(7)
        )

    def _label_edge(self, edge: int, where: Any) -> None:
        if self.scene.texts and len(self.edges) <= MAX_LABELLED_EDGES:
            place = {"xy": (0, 0), "xycoords": where} if callable(where) else {"xy": where}
            look = {"bbox": styles.LABEL_GROUND, "zorder": 4, **_centred(7.5)}
            self.ax.annotate(self.scene.texts[edge], **place, **look)

    def _label_nodes(self, outwards: bool) -> None:
        """Short labels go inside their nodes; long ones go above, or outside two columns."""
        labels = [shortened(self.scene.instance.labels[node]) for node in self.nodes.tolist()]
        inside = max(map(len, labels), default=0) <= 3
        size = min(9.0, self.diameter / 2) if inside else 8.0
        for label, point in zip(labels, self.points[self.nodes], strict=True):
            look, shift, gap = _centred(size), (0.0, 0.0), self.diameter / 2 + 4
            if not inside and outwards:
                look["ha"], shift = ("left", (gap, 0)) if point[0] else ("right", (-gap, 0))
            elif not inside:
                look["va"], shift = "bottom", (0, gap - 2)
                look["bbox"] = styles.LABEL_GROUND
            self.ax.annotate(label, point, shift, textcoords="offset points", zorder=5, **look)

    def _draw_legend(self) -> None:
        scene, handles = self.scene, []
        for role in (r for r in styles.EDGES if r != "edge" and r in scene.edge_roles[self.edges]):
            handles.append(Line2D([], [], label=role, **styles.EDGES[role]))
        for role in (r for r in styles.NODES if r != "node" and r in scene.node_roles[self.nodes]):
            marker, face, rim = styles.NODES[role].values()
            handles.append(
                Line2D([], [], label=role, ls="", marker=marker, mfc=face, mec=rim, ms=8)
            )
        if scene.node_faults.any() or scene.edge_faults.any() or scene.stray_edges:
            handles.append(Line2D([], [], label="witness", **styles.HALO))
        if handles:
            below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.0)}
            self.ax.legend(handles=handles, ncols=4, frameon=False, fontsize=9, **below)


class _PointOn:
    """Where a label sits on a bent arc. The bend is on the page, so this is asked when drawing."""

    def __init__(self, ax: Axes, ends: np.ndarray, bend: float) -> None:
        self._ax, self._ends, self._bend = ax, ends, bend

    def __call__(self, renderer: Any) -> Any:
        start, end = self._ax.transData.transform(self._ends) @ [1, 1j]
        control, share = (start + end) / 2 - 1j * self._bend * (end - start), 0.36
        point = (1 - share) ** 2 * start + 2 * share * (1 - share) * control + share**2 * end
        return Affine2D().translate(point.real, point.imag)


def shortened(label: object) -> str:
    """Return a label as printable text of bounded length."""
    text = printable(str(label))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def _centred(size: float) -> styles.Style:
    """Labels are the user's text, never mathematics or TeX."""
    return {"ha": "center", "va": "center", "fontsize": size, "parse_math": False, "usetex": False}
