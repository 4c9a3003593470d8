"""This separator narrows a row by the conflicts of a column, for independent domination.

If the column u is chosen, a row R that lacks u must be hit by a column that is not in conflict with
u. So the variables of those columns add up to at least the variable of u. A proof needs no
derivation for such a cut: it states the cut, and the checker confirms it by unit propagation.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.cuts.finder import LEAST_VIOLATION, Request, Separator
from mmtool.cutting.program import STATED, Rows, plain_rows
from mmtool.cutting.sparse import Sparse
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import compiled, inlined, lean
from mmtool.vertex_sets.system import System

# Places in `_Narrowing.tally`.
CUTS, STEPS = 0, 1


class _Narrowing(NamedTuple):
    """The state of the search for cuts, which takes one column u at a time.

    `total` is the sum of the `point` over each row. `lost` is the part of that sum on columns in
    conflict with u, and `reached` lists the rows where it is not 0. `rival_of[w] == u` marks the
    columns w in conflict with u.
    """

    system: System
    point: np.ndarray
    total: np.ndarray
    lost: np.ndarray
    reached: np.ndarray
    rival_of: np.ndarray
    cuts: Sparse
    tally: np.ndarray


def narrowed_rows(system: System) -> Separator:
    """Return the separator for a system with conflicts."""

    def find(request: Request) -> tuple[Rows, int]:
        point, height, room = request.point, system.rows.height, 2 * system.size
        cuts = Sparse(*(np.zeros(size, np.int32) for size in (room, room, room)))
        scratch = np.zeros(height), np.zeros(height, np.int64), np.full(len(point), -1)
        state = _Narrowing(
            system, point, system.rows.times(point), *scratch, cuts, np.zeros(2, int)
        )
        seeds = request.random.permutation(np.flatnonzero(point > LEAST_VIOLATION))
        compiled(_narrow)(state, seeds, request.steps)
        count, end = state.tally[CUTS], cuts.first[state.tally[CUTS]]
        found = Sparse(cuts.first[: count + 1], cuts.column[:end], cuts.value[:end])
        return plain_rows(found, np.zeros(count), STATED), int(state.tally[STEPS])

    return Separator(find, is_cheap=True)


@lean
def _narrow(state: _Narrowing, seeds: np.ndarray, steps: int) -> None:
    """Add the violated cuts of each seed column. Invariant: `lost` is 0 between seeds."""
    for u in seeds:
        if state.tally[STEPS] > steps:
            return
        for place in range(_list_losses(state, u)):
            row = state.reached[place]
            if state.total[row] - state.lost[row] < state.point[u] - LEAST_VIOLATION:
                _add_cut(state, row, u)
            state.lost[row] = 0


@inlined
def _list_losses(state: _Narrowing, u: int) -> int:
    """Fill in `lost` and `reached` for a column, and return the number of those rows."""
    (_, columns, conflicts), count = state.system, 0
    for place in range(conflicts.first[u], conflicts.first[u + 1]):
        rival = conflicts.column[place]
        state.rival_of[rival] = u
        if state.point[rival] > 0:
            for entry in range(columns.first[rival], columns.first[rival + 1]):
                row = columns.column[entry]
                if state.lost[row] == 0:
                    state.reached[count], count = row, count + 1
                state.lost[row] += state.point[rival]
            state.tally[STEPS] += columns.first[rival + 1] - columns.first[rival]
    return count


@inlined
def _add_cut(state: _Narrowing, row: int, u: int) -> None:
    """Store a cut if there is room. No row that holds u gets here, since it is not violated."""
    rows, cuts = state.system.rows, state.cuts
    end = widen(cuts.first[state.tally[CUTS]])
    if end + rows.first[row + 1] - rows.first[row] >= len(cuts.column) - 1:
        return
    for place in range(rows.first[row], rows.first[row + 1]):
        if state.rival_of[rows.column[place]] != u:
            cuts.column[end], cuts.value[end], end = rows.column[place], 1, end + 1
    cuts.column[end], cuts.value[end] = u, -1
    state.tally[CUTS] += 1
    cuts.first[state.tally[CUTS]] = end + 1
