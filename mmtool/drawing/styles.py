"""How each role looks.

The colours are Okabe and Ito's, which colour-blind readers can tell apart, and roles also differ in
width, dashes, fill or shape.
"""

from typing import Any

# Keyword arguments for matplotlib.
Style = dict[str, Any]

BLUE, SKY, ORANGE, VERMILION = "#0072B2", "#56B4E9", "#E69F00", "#D55E00"
GREY, INK, PAPER = "#999999", "#222222", "#FFFFFF"

# The roles "edge" and "node" need no legend.
EDGES: dict[str, Style] = {
    "edge": {"color": GREY, "linewidth": 1.0},
    "empty": {"color": GREY, "linewidth": 1.0, "linestyle": ":"},
    "carries flow": {"color": SKY, "linewidth": 1.6},
    "saturated": {"color": BLUE, "linewidth": 2.6},
    "saturated cut": {"color": ORANGE, "linewidth": 3.8},
    "matching": {"color": BLUE, "linewidth": 3.8},
    "from an edge": {"color": BLUE, "linewidth": 1.8},
    "from a vertex": {"color": ORANGE, "linewidth": 1.2, "linestyle": "--"},
    "chosen edge": {"color": BLUE, "linewidth": 3.8},
}
NODES: dict[str, Style] = {
    "node": {"marker": "o", "facecolor": PAPER, "edgecolor": INK},
    "source": {"marker": "s", "facecolor": "#FBE3B0", "edgecolor": INK},
    "sink": {"marker": "D", "facecolor": PAPER, "edgecolor": INK},
    "source's side": {"marker": "o", "facecolor": "#FBE3B0", "edgecolor": INK},
    "exposed vertex": {"marker": "s", "facecolor": PAPER, "edgecolor": ORANGE},
    "matched vertex": {"marker": "o", "facecolor": "#BFE1F6", "edgecolor": BLUE},
    "full vertex": {"marker": "o", "facecolor": SKY, "edgecolor": BLUE},
    "partly used vertex": {"marker": "D", "facecolor": "#E3F2FB", "edgecolor": BLUE},
    "unused vertex": {"marker": "s", "facecolor": PAPER, "edgecolor": ORANGE},
    "over capacity": {"marker": "o", "facecolor": "#F6C9A8", "edgecolor": VERMILION},
    "covered vertex": {"marker": "o", "facecolor": "#BFE1F6", "edgecolor": BLUE},
    "was a vertex": {"marker": "o", "facecolor": "#FBE3B0", "edgecolor": ORANGE},
    "was an edge": {"marker": "s", "facecolor": "#BFE1F6", "edgecolor": BLUE},
    "chosen vertex": {"marker": "s", "facecolor": "#BFE1F6", "edgecolor": BLUE},
}
WITNESS: Style = {"color": INK, "linewidth": 1.8, "linestyle": (0, (2, 1.5))}
LEAD: Style = {"color": INK, "linewidth": 0.5}
HALO: Style = {"color": VERMILION, "alpha": 0.45, "linewidth": 10}
LABEL_GROUND: Style = {"facecolor": PAPER, "edgecolor": "none", "pad": 0.6, "alpha": 0.85}


def rgb(code: str) -> str:
    """Spell a colour such as "#0072B2" for TikZ."""
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"
