"""Running a search in slices against the shared incumbent."""

from __future__ import annotations

import numpy as np

from mmtool.matching import tuning
from mmtool.matching.core.blossom import STEPS, new_forest
from mmtool.matching.core.component import Component
from mmtool.matching.engines.bitset.colouring import search_colouring, start_colouring
from mmtool.matching.engines.bitset.state import EXHAUSTED, IMPROVED, PART, PARTS, RUNNING, WORK
from mmtool.matching.engines.bitset.two_sided import search_two_sided, start_two_sided
from mmtool.runtime.jit import as_lists, compiled
from mmtool.runtime.portfolio import Engine


def branch_and_bound(component: Component, large: bool = True, parts: int = 1) -> list[Engine]:
    """Return engines that share the search of an unweighted component between them.

    Once all have ended, the incumbent is proven optimal. They take the same steps, and report the
    same work, whether they are compiled (`large`) or not.
    """
    parts = min(parts, tuning.MAX_BITSET_PARTS)
    unfinished = set(range(parts))
    return [_search_part(component, large, part, parts, unfinished) for part in range(parts)]


def _search_part(
    component: Component, large: bool, part: int, parts: int, unfinished: set[int]
) -> Engine:
    search = search_colouring if component.left is None else search_two_sided
    stack, extra = (
        start_colouring(component)
        if component.left is None
        else start_two_sided(component, component.left)
    )
    stack.tally[PART], stack.tally[PARTS] = part, parts
    graph, forest = component.adjacency, new_forest(component.vertex_count)
    if not large:
        # A Python integer has no sign bit to clear, so the words must be read as unsigned.
        stack = stack._replace(
            conflicts=stack.conflicts.view(np.uint64), open_set=stack.open_set.view(np.uint64)
        )
        graph, stack, forest, extra = map(as_lists, (graph, stack, forest, extra))
    best, status, total = component.best, RUNNING, 0.0
    while status != EXHAUSTED and not best.proven:
        stack.tally[WORK] = forest.tally[STEPS] = 0
        steps = int(min(tuning.FIRST_SLICE + total / 2, tuning.LONGEST_SLICE) / tuning.BITSET_STEP)
        status = (compiled(search) if large else search)(
            graph, stack, forest, extra, best.value - 1, steps
        )
        if status == IMPROVED:
            component.offer_mates(np.asarray(forest.mate), "branch")
        elif status == EXHAUSTED:
            unfinished.discard(part)
            if not unfinished:
                best.rule_out_better("branch")
        work = tuning.BITSET_CALL + tuning.BITSET_STEP * int(
            stack.tally[WORK] + forest.tally[STEPS]
        )
        total += work
        yield work
