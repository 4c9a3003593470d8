"""This module solves many small systems in one call: the graphs of a sweep, or parts of a kernel.

The scheduler takes a good part of a millisecond for each, and the search itself microseconds.
"""

from __future__ import annotations

import numpy as np

from mmtool.runtime.compiler.bits import ENDLESS, widen
from mmtool.runtime.compiler.jit import as_lists, lean, sized
from mmtool.vertex_sets.search import DEPTH, IMPROVED, Stack, load, mark_path, new_stack, search
from mmtool.vertex_sets.system import System

# With no more columns than this, the compiled search ends within milliseconds.
MAX_COLUMNS = 32


def solve_blocks(system: System, spans: np.ndarray, is_cover: bool, large: bool) -> np.ndarray:
    """Return the mask of the columns of an optimum of each block. Each must have a solution.

    A row of `spans` has the first column and row of a block, and then their ends.
    """
    width, height = (spans[:, 2:] - spans[:, :2]).max(axis=0, initial=0).tolist()
    chosen = np.zeros(system.columns.height, dtype=np.bool_)
    arrays = new_stack(width, height, is_cover), system, np.ascontiguousarray(spans, np.int64)
    stack, system, spans = arrays if large else map(as_lists, arrays)
    sized(_solve_each, large)(stack, system, spans, is_cover, chosen)
    return chosen


@lean
def _solve_each(
    stack: Stack, system: System, spans: np.ndarray, is_cover: bool, chosen: np.ndarray
) -> None:
    for number in range(len(spans)):
        span = spans[number]
        load(stack, system, span, is_cover)
        record = -1 if is_cover else span[2] - span[0] + 1
        while search(stack, is_cover, record, widen(ENDLESS)) == IMPROVED:
            record = stack.tally[DEPTH]
            mark_path(stack, is_cover, chosen, span[0], span[2])
