"""A picture as the bytes of a file, with no display and no pyplot."""

from __future__ import annotations

import io
import logging
import warnings
from typing import Any

from mmtool.drawing.page import inches
from mmtool.drawing.scenes import scene_of
from mmtool.drawing.tikz import tikz_lines


def rendered(subject: Any, format: str, **details: Any) -> bytes:
    """Draw what `scene_of` takes, as "png", "svg", "pdf" or "tex". SVG keeps labels as text."""
    scene, content = scene_of(subject, **details), io.BytesIO()
    if format == "tex":
        return "".join(line + "\n" for line in tikz_lines(scene)).encode(errors="replace")
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.figure import Figure

    from mmtool.drawing.painting import paint

    with warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none"}):
        warnings.simplefilter("ignore")  # The font may lack a label's glyphs.
        figure = Figure(figsize=inches(scene))
        paint(scene, figure.add_subplot())
        figure.savefig(content, format=format, dpi=110, bbox_inches="tight")
    return content.getvalue()
