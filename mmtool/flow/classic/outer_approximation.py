"""Algorithm II of Shi and Yamamoto (1997): cut the box of capacities by Hoffman's conditions."""

from __future__ import annotations

import numpy as np

from mmtool.flow.classic.limits import OUTER_APPROXIMATION_ARCS, require_at_most
from mmtool.flow.classic.polytope import Polytope
from mmtool.flow.classic.vertex_search import search_vertices
from mmtool.flow.core.flows import Flows
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

METHOD = "outer-approximation"


def outer_approximation(flows: Flows, best: Incumbent, run: Run) -> None:
    """Cut off each infeasible vertex by the Hoffman condition that it violates.

    A maximum flow finds a set of nodes. The cut says that the lower bounds on the arcs into the set
    add up to at most the capacity of the arcs out of it.
    """
    require_at_most(METHOD, flows.arc_count, OUTER_APPROXIMATION_ARCS, "arcs")

    def separate(polytope: Polytope, _: np.ndarray, inside: np.ndarray) -> None:
        capacity = int(flows.capacity[flows.leaving(inside)].sum())
        polytope.cut(flows.leaving(~inside).astype(np.int64), capacity)

    search_vertices(flows, best, run, METHOD, separate)
