"""Branch and bound over cuts, in exact arithmetic.

A subproblem fixes some nodes inside the source's side and some outside. The least flow that
saturates the arcs from the first to the second bounds it from below. If that flow leaves no
unsaturated path between them it is blocking, and solves the subproblem; otherwise a node on such a
path is fixed, each way in turn. No tolerance is involved, so this proves what the cut model cannot
when capacities are wide.
"""

from __future__ import annotations

import numpy as np

from mmtool.flow.core.best_flow import offer_flow
from mmtool.flow.core.flows import Flows
from mmtool.flow.engines.bounds import balance_bound
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.portfolio import Engine


def branch_on_cuts(flows: Flows, best: Incumbent) -> Engine:
    """Search depth first. Invariant: every better flow lies in a subproblem on the stack."""
    stack = [(best.bound, flows.is_source, flows.is_sink)]
    while stack and not best.proven:
        yield 1e-4 + 2e-7 * flows.arc_count
        inherited, inside, outside = stack.pop()
        bound = max(inherited, balance_bound(flows, inside, outside))
        if bound < best.value:
            stack += _children(flows, best, bound, inside, outside)
        best.raise_bound(min([best.value, *(entry[0] for entry in stack[:1])]), "branch")


def _children(
    flows: Flows, best: Incumbent, bound: int, inside: np.ndarray, outside: np.ndarray
) -> list[tuple[int, np.ndarray, np.ndarray]]:
    """Split a subproblem. Children's bounds never fall, so the stack's first is its least."""
    flow = flows.least_flow(inside[flows.tails] & outside[flows.heads])
    if flow is None or (bound := max(bound, flows.value(flow))) >= best.value:
        return []
    offer_flow(flows, best, flow, "branch")
    node = flows.node_on_leak(flows.capacity - flow, inside, outside)
    if node is None:
        return []
    return [(bound, inside, outside | node), (bound, inside | node, outside)]
