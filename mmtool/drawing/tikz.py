"""A picture as TikZ, to be `\\input` in a paper. It needs no TikZ library, and no matplotlib."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.drawing import styles
from mmtool.drawing.lettering import Label
from mmtool.drawing.page import POINTS_PER_INCH, Page, inches, lay_out, limits, trimmed
from mmtool.drawing.scenes import Scene
from mmtool.formats.errors import counted
from mmtool.formats.text.quoting import printable
from reductions import InputError, Network

# The width of a column of text, in points. A larger picture is scaled down to it.
_TEXT_WIDTH = 430
# A larger map would come near the end of TeX's memory.
_MAX_NODES, _MAX_EDGES = 1500, 5000
_ANCHORS = {0: "center", 1: "west", -1: "east"}
_SHAPES = {"o": "circle", "s": "scale=0.85", "D": "scale=0.85, rotate=45"}
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "-": "{-}"}
)


def tikz_lines(scene: Scene) -> Iterator[str]:
    """Yield a `tikzpicture` with a style for each role. An export beside the scene is left out."""
    scenes = [one for one in (scene, scene.beside) if isinstance(one, Scene)]
    for one in scenes:
        _check_size(one)
    width, height = (POINTS_PER_INCH * length for length in inches(scene))
    size = complex(width / len(scenes), height)
    yield from (f"% {printable(line)}" for line in scene.title.split("\n"))
    scale = min(1.0, _TEXT_WIDTH / width)
    yield rf"\begin{{tikzpicture}}[x=1pt, y=1pt, scale={scale:.2f}, transform shape, >=stealth,"
    pages = [lay_out(one, size, np.ones(one.instance.node_count, dtype=bool)) for one in scenes]
    yield from _styles(scenes, scale * min(page.thinning for page in pages))
    yield "]"
    for number, (one, page) in enumerate(zip(scenes, pages, strict=True)):
        if page.left_out:
            yield f"% no room for {counted(page.left_out, 'label')}"
        yield rf"\begin{{scope}}[xshift={1.1 * number * size.real:.0f}pt]"
        yield from _edges(one, page)
        yield from _nodes(one, page)
        yield from map(_text, page.labels)
        yield r"\end{scope}"
    yield r"\end{tikzpicture}"


def _check_size(scene: Scene) -> None:
    nodes, edges = map(min, limits(scene), (_MAX_NODES, _MAX_EDGES))
    if scene.instance.node_count > nodes or len(scene.ends) > edges:
        raise InputError(f"too large for TikZ: the limit is {nodes:,} nodes and {edges:,} edges")


def _styles(scenes: list[Scene], scale: float) -> Iterator[str]:
    used = {role for one in scenes for role in (*one.edge_roles, *one.node_roles)}
    lines = {role: style for role, style in styles.EDGES.items() if role in used}
    for role, style in (lines | {"halo": styles.HALO, "stray": styles.WITNESS}).items():
        look = f"draw={styles.rgb(style['color'])}, line width={scale * style['linewidth']:.2f}pt"
        look += ", dotted" * ("linestyle" in style) + ", opacity=0.45" * ("alpha" in style)
        yield f"  {_key(role)}/.style={{{look}}},"
    for role, style in styles.NODES.items():
        if role in used:
            shape = _SHAPES[style["marker"]]
            colours = (
                f"draw={styles.rgb(style['edgecolor'])}, fill={styles.rgb(style['facecolor'])}"
            )
            yield f"  {_key(role)}/.style={{{shape}, {colours}, inner sep=0pt}},"


def _edges(scene: Scene, page: Page) -> Iterator[str]:
    for path in page.paths[len(page.edges) :]:
        yield from (rf"\draw[{_key(role)}] {_polyline(path)};" for role in ("halo", "stray"))
    drawn = zip(page.edges.tolist(), page.paths, strict=False)
    layers = list(styles.EDGES)  # The edges of a solution lie on top.
    for edge, path in sorted(drawn, key=lambda pair: layers.index(scene.edge_roles[pair[0]])):
        if scene.edge_faults[edge]:
            yield rf"\draw[{_key('halo')}] {_polyline(path)};"
        style = _key(scene.edge_roles[edge])
        if isinstance(scene.instance, Network):
            style, path = style + ", ->", trimmed(path, 1.2 * page.radius)
        yield rf"\draw[{style}] {_polyline(path)};"
    for lead in (label.lead for label in page.labels if label.lead is not None):
        yield rf"\draw[very thin] {_polyline(lead)};"


def _nodes(scene: Scene, page: Page) -> Iterator[str]:
    for node, point in zip(page.nodes.tolist(), page.points, strict=True):
        if scene.node_faults[node]:
            yield rf"\draw[{_key('halo')}] {_at(point)} circle ({page.radius:.1f});"
        role = scene.node_roles[node]
        style = f"{_key(role)}, minimum size={2 * page.radius_of(role):.1f}pt"
        yield rf"\node[{style}] at {_at(point)} {{}};"


def _text(label: Label) -> str:
    """Sizes are shares of the document's 10 pt, which any font has."""
    options = f"anchor={_ANCHORS[label.side]}, scale={label.size / 10:.2f}, inner sep=0.5pt"
    options += "" if label.is_inside else ", fill=white"
    return rf"\node[{options}] at {_at(label.place)} {{{label.text.translate(_ESCAPES)}}};"


def _polyline(path: np.ndarray) -> str:
    return " -- ".join(map(_at, path))


def _at(point: complex) -> str:
    return f"({point.real:.1f},{point.imag:.1f})"


def _key(role: str) -> str:
    return "mm " + role.replace("'", "")
