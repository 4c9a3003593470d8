"""This module runs the swap search against the shared incumbent."""

from __future__ import annotations

from mmtool.matching.core.component import Component
from mmtool.matching.core.fusion import fused, fusion_work
from mmtool.matching.engines.local.swaps import BEST, new_swaps, repaired, set_up_work, swap
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.jit import sized
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.work import LOOKUP, STEP, Worker, next_slice


def local_search(component: Component, seed: int) -> Worker:
    """Improve the incumbent of an unweighted component by the swap search.

    The search restarts from the incumbent if that is two edges or more below `known`, the best
    value that this worker has had. On a large graph the search is never at its best everywhere at
    once. So a tenth of the work goes into fusing its current state into `mix`, which collects the
    best regions of the earlier states.
    """
    best, search, mix = component.best, None, component.mates()
    known, total, unfused = best.value, 0.0, 0.0
    while not best.proven:
        if search is None or best.value < known - 1:
            search, known = new_swaps(component, component.mates(), seed), best.value
            yield set_up_work(component)
        # Publishing a solution takes a pass over the edges, so no slice is much shorter than that.
        work = max(next_slice(total), 5 * LOOKUP * component.edge_count)
        sized(swap, large=True)(search, int(work / STEP), best.bound)
        if search.tally[BEST] < best.value and component.offer_mates(search.best_mate, "local"):
            known = best.value
        if (unfused := unfused + work) > 10 * fusion_work(component):
            if component.cost_of(mix) > best.value:
                mix = fused(component, component.mates(), mix)
            mix, unfused = fused(component, mix, repaired(search)), 0.0
            if component.offer_if_cheaper(mix, "local"):
                known = best.value
            work += fusion_work(component)
        total += work
        yield work


SWAPS = Engine[Workbench](
    "swaps",
    Gives.SOLUTIONS,
    lambda bench, run: [local_search(bench.component, run.seed)],
    fits=lambda bench: not bench.is_weighted,
    set_up=lambda bench: set_up_work(bench.component),
)
