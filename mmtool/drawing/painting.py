"""Choosing the kind of picture for a scene, by its size."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from mmtool.drawing import styles
from mmtool.drawing.diagram import Diagram
from mmtool.drawing.lettering import shortened
from mmtool.drawing.page import NODES_AROUND_WITNESS, fits, limits
from mmtool.drawing.scenes import Scene
from mmtool.formats.errors import counted
from mmtool.formats.text.quoting import printable
from mmtool.reports import Progress
from reductions.aliases import Instance
from reductions.problems.models.maxsat import Formula
from reductions.problems.models.qubo import Qubo

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_DOTS, _MAX_NAMED_VARIABLES = 200_000, 45


def paint(scene: Scene, ax: Axes) -> None:
    """Draw the scene. If it has something `beside` it, the axis is divided in two."""
    if scene.beside is not None:
        ax.set_axis_off()
        ax, right = ax.inset_axes([0, 0, 0.42, 1]), ax.inset_axes([0.48, 0, 0.52, 1])
        if isinstance(scene.beside, Scene):
            paint(scene.beside, right)
        else:
            _paint_model(scene.beside, scene.variables, right)
    title, everything = scene.title, np.ones(scene.instance.node_count, dtype=bool)
    if fits(scene):
        title += _paint_diagram(scene, ax, everything)
    elif scene.history:
        _paint_bounds(scene.history, ax)
    elif (shown := _around_witness(scene)).any():
        title += _paint_diagram(scene, ax, shown)
        title += f"\n(only {shown.sum()} nodes near the witness are shown)"
    else:
        ax.set_axis_off()
        limit = "too large to draw: the limit is {:,} nodes and {:,} edges".format(*limits(scene))
        ax.text(0.5, 0.5, textwrap.fill(limit, 36), ha="center", transform=ax.transAxes)
    lines = [textwrap.fill(printable(line), 72, max_lines=3) for line in title.split("\n")]
    ax.set_title("\n".join(lines), fontsize=11, pad=12, parse_math=False, usetex=False)


def _paint_diagram(scene: Scene, ax: Axes, shown: np.ndarray) -> str:
    """Draw the `shown` nodes. Return a further line for the title if labels are missing."""
    diagram = Diagram(scene, ax, shown)
    diagram.draw()
    missing = diagram.page.left_out
    return f"\n(no room for {counted(missing, 'label')})" if missing else ""


def _around_witness(scene: Scene) -> np.ndarray:
    """Return the mask of the witness's nodes and their nearest neighbours."""
    ends, shown = scene.ends, np.zeros(scene.instance.node_count, dtype=bool)
    named = [np.flatnonzero(scene.node_faults), ends[scene.edge_faults].ravel()]
    reached = np.concatenate([*named, np.array(scene.stray_edges, dtype=np.int64).ravel()])
    for _ in range(3):
        new = np.array(list(dict.fromkeys(reached[~shown[reached]].tolist())), dtype=np.int64)
        shown[new[: NODES_AROUND_WITNESS - shown.sum()]] = True
        reached = ends[shown[ends].any(axis=1)].ravel()
    return shown


def _paint_bounds(history: tuple[Progress, ...], ax: Axes) -> None:
    side = "lower" if history[-1].upper_bound is None else "upper"
    curves = (
        ("value", "best solution", styles.BLUE, "-"),
        (f"{side}_bound", f"{side} bound", styles.ORANGE, "--"),
    )
    for key, label, colour, dashes in curves:
        known = [(max(p.seconds, 1e-3), getattr(p, key)) for p in history]
        times, numbers = zip(*((t, float(n)) for t, n in known if n is not None), strict=True)
        ax.step(times, numbers, dashes, where="post", marker=".", color=colour, label=label)
    if history[-1].seconds > 30 * history[0].seconds:
        ax.set_xscale("log")
    ax.set(xlabel="seconds (the instance is too large to draw)", ylabel="value")
    ax.grid(alpha=0.25)
    ax.legend()


def _paint_model(model: Instance, variables: list[str], ax: Axes) -> None:
    """Show where the coefficients of an export are."""
    if isinstance(model, Qubo):
        diagonal = np.arange(len(model.linear))
        rows, columns = (np.append(diagonal, side) for side in model.pairs.T)
    elif isinstance(model, Formula):
        rows, places = np.nonzero(model.hard)
        columns = np.abs(model.hard[rows, places])
    else:
        rows, columns = model.rows + 1, model.columns + 1
    step = len(rows) // _MAX_DOTS + 1
    size = float(np.clip(150 / (1 + max(rows.max(initial=0), columns.max(initial=0))), 0.5, 7))
    ax.plot(
        columns[::step],
        rows[::step],
        "s",
        ms=size,
        mew=0,
        color=styles.BLUE,
        rasterized=len(rows) > 5000,
    )
    ax.invert_yaxis()
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_major_locator().set_params(integer=True)
    if 0 < len(variables) <= _MAX_NAMED_VARIABLES:
        ticks = np.arange(len(variables)) + (not isinstance(model, Qubo))
        names = list(map(shortened, variables))
        ax.set_xticks(ticks, names, rotation=90, fontsize=7, parse_math=False, usetex=False)
    ax.set(xlabel="variable", ylabel="variable" if isinstance(model, Qubo) else "constraint")
    ax.set_title(repr(model).strip("<>").partition(" with ")[2], fontsize=11)
