"""DCA4MMF of Hue and Vu: the d.c. algorithm on value + t r(x), with the exact penalty t.

Each step replaces the concave r by its tangent and minimises over all flows. The tangent's slope is
at most -1 on every arc, so each step ends at a maximal flow.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mmtool.flow.classic.circulations import Circulations
from mmtool.flow.core.flows import Flows
from mmtool.runtime.incumbent import Incumbent
from mmtool.runtime.run import Run

METHOD = "dca"
# A cycle changes the value by at most 1 for each unit sent, so every penalty above 1 gives the same
# steps. This cap keeps their costs within 64 bits.
_MAX_PENALTY = 2**10


def dca(flows: Flows, best: Incumbent, run: Run) -> None:
    """Run DCA from the zero flow. The only bound is the least value of any flow."""
    least, greatest = flows.value_range()
    best.raise_bound(least, METHOD)
    circulations, zero = Circulations(flows), np.zeros_like(flows.capacity)
    above = circulations.gap(zero)[1]
    weights = circulations.weights(above < flows.capacity, above > zero)
    for flow in steps(circulations, weights, greatest - least + 1):
        run.iterations += 1
        best.offer(flow, flows.value(flow), METHOD)


def steps(circulations: Circulations, weights: np.ndarray, penalty: int) -> Iterator[np.ndarray]:
    """Yield maximal flows of falling value, until a step no longer changes the value.

    `weights` is the subgradient of -r for the first step.
    """
    flows, penalty = circulations.flows, min(max(penalty, 2), _MAX_PENALTY)
    flow, value = np.zeros_like(flows.capacity), None
    while True:
        flow = circulations.cheapest(flows.gain - penalty * weights, flow)
        if value == flows.value(flow):
            return
        value = flows.value(flow)
        yield flow
        is_open = flow < flows.capacity
        weights = circulations.weights(is_open, np.zeros_like(is_open))
