"""What Algorithms I and II of Shi and Yamamoto (1997) share.

gamma(l), the greatest value of a flow above l, is concave, and -inf outside L, the lower bounds
that some flow meets. So its minimum over a polytope that holds all flows is at a vertex, and is a
lower bound. Once no vertex lies outside L, that minimum is the optimum.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from mmtool.flow.classic.limits import MAX_VERTICES
from mmtool.flow.classic.polytope import Polytope, TooManyVertices
from mmtool.flow.core.best_flow import offer_cut
from mmtool.flow.core.flows import Flows
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

# Cuts a vertex off the polytope, given the vertex's numerators and a set that it overfills.
Separator = Callable[[Polytope, np.ndarray, np.ndarray], None]


def search_vertices(
    flows: Flows, best: Incumbent, run: Run, method: str, separate: Separator
) -> None:
    """Cut off vertices outside L until none is left. An iteration is one cut.

    gamma only falls as l grows (their Lemma 2.6), so only the highest vertices are evaluated.
    Invariant: `known` holds vertices in L, and the incumbent is at most gamma at each of them.
    """
    polytope, known = Polytope(flows.capacity, run.halt), set[tuple[int, ...]]()
    refined = {1: flows}

    def outside_l() -> tuple[np.ndarray, np.ndarray] | None:
        for row in polytope.highest().tolist():
            numerators, denominator = polytope.vertex(row)
            if (key := (denominator, *numerators.tolist())) in known:
                continue
            if denominator not in refined:
                refined[denominator] = flows.refined(denominator)
            fine = refined[denominator]
            flow, inside = fine.most_flow(numerators.astype(fine.capacity.dtype))
            if flow is None:
                return numerators, inside
            known.add(key)
            if Fraction(fine.value(flow), denominator) < best.value:
                offer_cut(flows, best, fine.source_side(flow), method)
        return None

    try:
        while (violation := outside_l()) is not None:
            if best.proven:
                return
            run.iterations += 1
            separate(polytope, *violation)
    except TooManyVertices:
        run.say(f"{method} stopped at its limit of {MAX_VERTICES:,} vertices")
    else:
        best.rule_out_better(method)
