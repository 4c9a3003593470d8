"""Running the swap search against the shared incumbent."""

from __future__ import annotations

from mmtool.matching.core.component import Component
from mmtool.matching.engines.local.swaps import BEST, new_swaps, swap
from mmtool.runtime.jit import compiled
from mmtool.runtime.patience import Patience
from mmtool.runtime.portfolio import Engine

SECONDS_PER_STEP = 3e-9
FIRST_SLICE, LONGEST_SLICE = 4e-4, 0.02


def local_search(component: Component, seed: int, persist: bool = False) -> Engine:
    """Improve an unweighted component's incumbent; start afresh from it if it is well ahead."""
    best, search = component.best, None
    one_pass = 1e-7 * component.edge_count
    patience = Patience(1e-3 + 1e-5 * component.vertex_count + 10 * one_pass, persist)
    while not (patience.exhausted or best.proven):
        if search is None or best.value < search.tally[BEST] - 1:
            search = new_swaps(component, component.mates(), seed)
            patience.succeeded()
            yield 2e-4 + 3 * one_pass
        work = max(min(FIRST_SLICE + patience.total / 4, LONGEST_SLICE), one_pass)
        compiled(swap)(search, int(work / SECONDS_PER_STEP), best.bound)
        if search.tally[BEST] < best.value:
            component.offer_mates(search.best_mate, "local")
            patience.succeeded()
        yield patience.charge(work)
