"""This module runs the swap search against the shared incumbent."""

from __future__ import annotations

from mmtool.matching.core.component import Component
from mmtool.matching.engines.local.swaps import BEST, new_swaps, set_up_work, swap
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.jit import sized
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.work import LOOKUP, STEP, Worker, next_slice


def local_search(component: Component, seed: int) -> Worker:
    """Improve an unweighted component's incumbent, and start afresh from it if it is well ahead."""
    best, search, total = component.best, None, 0.0
    while not best.proven:
        if search is None or best.value < search.tally[BEST] - 1:
            search = new_swaps(component, component.mates(), seed)
            yield set_up_work(component)
        # Publishing a solution takes a pass over the edges, so no slice is much shorter than that.
        work = max(next_slice(total), 5 * LOOKUP * component.edge_count)
        sized(swap, large=True)(search, int(work / STEP), best.bound)
        if search.tally[BEST] < best.value:
            component.offer_mates(search.best_mate, "local")
        total += work
        yield work


SWAPS = Engine[Workbench](
    "swaps",
    Gives.SOLUTIONS,
    lambda bench, run: [local_search(bench.component, run.seed)],
    fits=lambda bench: not bench.is_weighted,
    set_up=lambda bench: set_up_work(bench.component),
)
