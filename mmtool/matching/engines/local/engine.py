"""Running the swap search against the shared incumbent."""

from __future__ import annotations

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.local.swaps import BEST, new_swaps, swap
from mmtool.runtime.jit import sized
from mmtool.runtime.patience import Patience
from mmtool.runtime.portfolio import Engine


def local_search(component: Component, seed: int, persist: bool = False) -> Engine:
    """Improve an unweighted component's incumbent; start afresh from it if it is well ahead."""
    best, search = component.best, None
    one_pass = tuning.PASS_PER_EDGE * component.edge_count
    warm_up = tuning.SWAP_WARM_UP.of(component.vertex_count) + tuning.WARM_UP_PASSES * one_pass
    patience = Patience(warm_up, persist)
    while not (patience.exhausted or best.proven):
        if search is None or best.value < search.tally[BEST] - 1:
            search = new_swaps(component, component.mates(), seed)
            patience.succeeded()
            yield tuning.SWAP_SET_UP + 3 * one_pass
        work = max(min(tuning.FIRST_SLICE + patience.total / 4, tuning.LONGEST_SLICE), one_pass)
        sized(swap, large=True)(search, int(work / tuning.SWAP_STEP), best.bound)
        if search.tally[BEST] < best.value:
            component.offer_mates(search.best_mate, "local")
            patience.succeeded()
        yield patience.charge(work)
