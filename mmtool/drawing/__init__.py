"""Pictures on a matplotlib axis. matplotlib is imported only when one is drawn."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mmtool.extras import require_extra
from reductions.aliases import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["draw"]


def draw(
    subject: Any,
    ax: Axes | None = None,
    *,
    solution: Solution = None,
    problem: str | None = None,
    pos: Mapping[Hashable, Sequence[float]] | str | os.PathLike[str] | None = None,
    labels: bool = True,
) -> Axes:
    """Draw a result, an instance or a `Reduced` on a matplotlib axis.

    Beyond 400 nodes or 2,000 edges a result is drawn as its bounds over time, and a rejection as
    the surroundings of its witness. With coordinates the limits are 20,000 and 80,000.

    Parameters
    ----------
    subject : result, instance or Reduced
        An instance is a `Graph`, a `Network`, or anything that `minimum_maximal_matching` takes.
    ax : matplotlib axis, optional
        By default pyplot's current one.
    solution, problem : optional
        A claim, which is drawn with its verdict and with a rejection's witness.
    pos : dict or path, optional
        The places of the nodes, as in networkx, or a file with lines of `node x y`. By default the
        instance's own coordinates count, such as the node attribute "pos", or "x" and "y".
    labels : bool
        False leaves out the texts at the nodes and on the edges.

    Returns
    -------
    matplotlib axis

    Raises
    ------
    InputError
        If the `plot` extra is missing, the subject cannot be drawn, or `pos` has a fault.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> draw([(1, 2), (2, 3), (3, 4)], Figure().add_subplot(), solution=[(1, 2)]).get_title()
    'rejected: not maximal: edge 3 -- 4 can be added'
    """
    require_extra("matplotlib", "plot", "mmtool.draw")
    from mmtool.drawing.painting import paint
    from mmtool.drawing.scenes import scene_of

    scene = scene_of(subject, solution, problem, pos=pos, labels=labels)
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.gca()
    paint(scene, ax)
    return ax
