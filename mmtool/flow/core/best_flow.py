"""Offering flows and cuts to the incumbent, which always holds a maximal flow."""

import numpy as np

from mmtool.flow.core.flows import Flows
from mmtool.runtime.incumbent import Incumbent


def offer_flow(flows: Flows, best: Incumbent, flow: np.ndarray, method: str) -> bool:
    """Complete a feasible flow, and keep it if it is the best so far."""
    maximal = flows.complete(flow)
    return best.offer(maximal, flows.value(maximal), method)


def offer_cut(flows: Flows, best: Incumbent, inside: np.ndarray, method: str) -> bool:
    """Offer the least flow that saturates the arcs leaving `inside`, if there is one."""
    flow = flows.least_flow(flows.leaving(inside))
    return flow is not None and offer_flow(flows, best, flow, method)
