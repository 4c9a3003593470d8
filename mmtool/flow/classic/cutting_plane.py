"""Algorithm I of Shi and Yamamoto (1997): cut the box of capacities by conservation equations."""

from __future__ import annotations

import numpy as np

from mmtool.flow.classic.limits import CUTTING_PLANE_ARCS, require_at_most
from mmtool.flow.classic.polytope import Polytope
from mmtool.flow.classic.vertex_search import search_vertices
from mmtool.flow.core.flows import Flows
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

METHOD = "cutting-plane"


def cutting_plane(flows: Flows, best: Incumbent, run: Run) -> None:
    """Cut off each infeasible vertex by a violated equation with the fewest new arcs."""
    require_at_most(METHOD, flows.arc_count, CUTTING_PLANE_ARCS, "arcs")
    inner = np.flatnonzero(~flows.is_terminal)[:, None]
    equations = (flows.tails == inner).astype(np.int64) - (flows.heads == inner)

    def separate(polytope: Polytope, vertex: np.ndarray, _: np.ndarray) -> None:
        violated = equations[equations.astype(object) @ vertex != 0]
        new_arcs = np.count_nonzero(np.delete(violated, polytope.active, axis=1), axis=1)
        polytope.cut(violated[new_arcs.argmin()], 0, equation=True)

    search_vertices(flows, best, run, METHOD, separate)
