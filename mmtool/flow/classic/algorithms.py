"""The published algorithms by the name of their method.

Each algorithm gets a network and an incumbent without a solution. Every arc of the network lies on
a cycle through the terminals, once those are merged into one node. The algorithm offers maximal
flows, raises the bound, and counts `run.iterations`.
"""

from mmtool.flow.classic.complementarity import complementarity
from mmtool.flow.classic.cutting_plane import cutting_plane
from mmtool.flow.classic.dca import dca
from mmtool.flow.classic.level_descent import level_descent
from mmtool.flow.classic.outer_approximation import outer_approximation
from mmtool.flow.classic.simplicial import simplicial

ALGORITHMS = {
    "complementarity": complementarity,
    "cutting-plane": cutting_plane,
    "outer-approximation": outer_approximation,
    "dca": dca,
    "simplicial": simplicial,
    "level-descent": level_descent,
}
