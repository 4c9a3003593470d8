"""This module runs the bitset searches in slices, against the shared incumbent."""

from __future__ import annotations

import numpy as np

from mmtool.matching.core.blossom import STEPS, new_forest
from mmtool.matching.core.interpreter import interpreter
from mmtool.matching.engines.bitset.colouring import search_colouring, start_colouring
from mmtool.matching.engines.bitset.state import (
    EXHAUSTED,
    IMPROVED,
    PART,
    PARTS,
    RUNNING,
    WORK,
    share_done,
)
from mmtool.matching.engines.bitset.two_sided import search_two_sided, start_two_sided
from mmtool.matching.engines.bitset.weighted import weighted_search
from mmtool.matching.orders.by_degree import MOST_VERTICES
from mmtool.matching.workbench import Workbench
from mmtool.runtime.compiler.jit import as_lists, compiled
from mmtool.runtime.engine import Engine, Gives
from mmtool.runtime.run import Run
from mmtool.runtime.work import CALL, FIRST_SLICE, LOOKUP, STEP, Worker, next_slice

# Each part has a stack of its own, so their number is limited.
_MOST_PARTS = 8


def branch_and_bound(bench: Workbench, large: bool = True, parts: int = 1) -> list[Worker]:
    """Return workers that share the search of an unweighted component between them.

    Once all have ended, the incumbent is proven optimal. They take the same steps, and report the
    same work, whether they are compiled (`large`) or not.
    """
    unfinished = set(range(parts))
    return [_search_part(bench, large, part, parts, unfinished) for part in range(parts)]


def _briefly(bench: Workbench, _run: Run) -> list[Worker]:
    large = bench.component.large or interpreter.is_closed
    if bench.is_weighted:
        return [weighted_search(bench.component, large, is_brief=True)]
    return branch_and_bound(bench, large)


BITSET = Engine[Workbench](
    "bitset",
    Gives.BOUNDS,
    lambda bench, run: branch_and_bound(bench, parts=min(run.threads, _MOST_PARTS)),
    fits=lambda bench: not bench.is_weighted and bench.free_count <= MOST_VERTICES,
    set_up=lambda bench: 10 * CALL + LOOKUP / 2 * bench.free_count**2,
)
WEIGHTED_BITSET = Engine[Workbench](
    "bitset",
    Gives.BOUNDS,
    lambda bench, run: [weighted_search(bench.component)],
    fits=lambda bench: bench.is_weighted and bench.free_count <= MOST_VERTICES,
)
# This form is interpreted while the process has no use for numba.
BRIEF_BITSET = Engine("bitset", Gives.BOUNDS, _briefly)


def _search_part(
    bench: Workbench, large: bool, part: int, parts: int, unfinished: set[int]
) -> Worker:
    component = bench.component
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
    best, status, total, done = component.best, RUNNING, 0.0, 0.0
    while status != EXHAUSTED and not best.proven:
        stack.tally[WORK] = forest.tally[STEPS] = 0
        steps = int(next_slice(total) / STEP)
        status = (compiled(search) if large else search)(
            graph, stack, forest, extra, best.value - 1, steps
        )
        if status == IMPROVED:
            component.offer_mates(np.asarray(forest.mate), "branch")
        elif status == EXHAUSTED:
            unfinished.discard(part)
            if not unfinished:
                best.rule_out_better("branch")
        steps = int(stack.tally[WORK] + forest.tally[STEPS])
        interpreter.charge(0 if large else steps)
        work = CALL + STEP * steps
        total += work
        done = 1.0 if status == EXHAUSTED else max(done, share_done(stack))
        if not part and total > 5 * FIRST_SLICE:  # Before that the estimate says little.
            bench.searched_share = done
        yield work
