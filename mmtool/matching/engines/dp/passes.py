"""One pass over a plan with tables of a given size."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.engines.dp.estimate import ENDLESS, make_estimate
from mmtool.matching.engines.dp.plan import Plan
from mmtool.matching.engines.dp.pool import new_pool
from mmtool.matching.engines.dp.steps import EXHAUSTED, FINISHED, PAUSED, advance
from mmtool.matching.engines.dp.tables import new_tables, trace_back
from mmtool.matching.model.prices import Prices
from mmtool.runtime.compiler.jit import compiled
from mmtool.runtime.work import CALL, LONGEST_SLICE, LOOKUP, Slices

# The tables of a pass take at most this many bytes.
TABLE_MEMORY = 600 << 20


def run_pass(component: Component, plan: Plan, prices: Prices, beam: int) -> Slices[float | None]:
    """Search for a better solution, and publish it and the lower bound that the pass proves.

    Return its work, or None if it did not end within the memory.
    """
    best, halt = component.best, component.best.halt
    estimate = make_estimate(component, plan, prices)
    tables = new_tables(plan, beam, TABLE_MEMORY)
    pool = new_pool(beam, component.weights is not None, prices)
    ledger, status, total = tables.ledger[0], PAUSED, 0.0

    while status == PAUSED:
        allowed = min(prices.waste_within(best.value - 1), ENDLESS // 2)
        status = compiled(advance)(
            plan, estimate, tables, pool, allowed, int(LONGEST_SLICE / LOOKUP), halt
        )
        if halt[0]:
            break
        if status == FINISHED:
            chosen = np.zeros(component.edge_count, dtype=np.bool_)
            compiled(trace_back)(
                plan.steps, tables, np.zeros(len(tables.of_step), np.int64), chosen
            )
            component.offer(np.flatnonzero(chosen), "dp")
        # A pass that has ended leaves only the solutions that it lost for lack of room.
        waste = ENDLESS if status in (FINISHED, EXHAUSTED) else ledger["banked"]
        best.rule_out_better("dp", prices.bound(int(min(waste, ledger["ceiling"]))))
        work = 15 * CALL + LOOKUP * int(pool.settings[0]["steps"])
        total += work
        yield work
    return total if status in (FINISHED, EXHAUSTED) else None
