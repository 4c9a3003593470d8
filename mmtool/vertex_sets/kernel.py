"""This module shrinks a system by rules that keep some optimal solution.

A column is *open* until it is taken or barred, and a row is open until it is hit or dropped. The
rules speak only of what is open.

1. The only column of a row is taken, which bars the columns in conflict with it.
2. A row is dropped if it contains another, since whatever hits that one hits it too.
3. A column is barred if it is in conflict with every column of some row.
4. A column u is barred if it has no row. It is also barred if another column v is in all the rows
   of u, and is in conflict only with u and with columns that u is in conflict with (Weihe 1998). In
   a solution, v can then take the place of u.
5. Call two columns *partners* if they make up a row. Without conflicts, v is taken if it has a
   partner u whose rows each hold v or another partner of v. A solution without v has all those
   partners, so v can take the place of u. For a cover this is the rule of domination.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.cutting.sparse import Sparse
from mmtool.matching.core.adjacency import find_place
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import as_lists, inlined, lean, sized
from mmtool.vertex_sets.system import System

# An entry of the journal has three numbers. The first is one of these, for the rules 3, 4 and 5.
# The second is the column that is barred, or that gives way. The third is the column that takes its
# place, or NOBODY.
BLOCKED, REPLACED, PARTNERED = 0, 1, 2
NOBODY = -1
# Places in `_State.tally`. The queue holds the items from `HEAD` up to `TAIL`, modulo its length.
HEAD, TAIL, ENTRIES, STEPS_LEFT = 0, 1, 2, 3
# The rules end after so many steps for each entry of the system, which keeps their time linear.
_STEPS_PER_ENTRY = 300


class Kernel(NamedTuple):
    """The masks say what is still open and what is taken.

    `chosen` is the given solution, changed by the rules so that it obeys them. `journal` has the
    uses of the rules 3 to 5, for a proof.
    """

    open_columns: np.ndarray
    open_rows: np.ndarray
    taken: np.ndarray
    chosen: np.ndarray
    journal: np.ndarray


class _State(NamedTuple):
    """`column_size` and `row_size` count the open rows of a column, and the reverse.

    The queue has the columns and rows to which a rule may newly apply, the rows numbered after the
    columns. `mark[w] == v` says that w is v or one of its partners.
    """

    system: System
    is_cover: bool
    kernel: Kernel
    column_size: np.ndarray
    row_size: np.ndarray
    queue: np.ndarray
    is_queued: np.ndarray
    mark: np.ndarray
    tally: np.ndarray


def shrunk(
    system: System, is_cover: bool, chosen: np.ndarray, large: bool, halt: np.ndarray
) -> Kernel:
    """Apply the rules until none fits, or `halt[0]` is set. An empty row shows infeasibility."""
    width, items = system.columns.height, system.columns.height + system.rows.height
    masks = np.ones(width, np.bool_), np.ones(items - width, np.bool_), np.zeros(width, np.bool_)
    state = _State(
        system,
        is_cover,
        Kernel(*masks, chosen.copy(), np.zeros((width, 3), dtype=np.int64)),
        system.columns.lengths,
        system.rows.lengths,
        np.arange(items),
        np.ones(items, np.bool_),
        np.full(width, NOBODY),
        np.array([0, items, 0, _STEPS_PER_ENTRY * system.size]),
    )
    state = state if large else as_lists(state)
    sized(_shrink, large)(state, halt)
    left = Kernel(*map(np.asarray, state.kernel))
    return left._replace(journal=left.journal[: state.tally[ENTRIES]])


@lean
def _shrink(state: _State, halt: np.ndarray) -> None:
    """Apply the rules 1 to 4 from the queue, and rule 5 in passes until one changes nothing."""
    _empty_queue(state, halt)
    before = -1
    while before < state.tally[ENTRIES] and not len(state.system.conflicts.column):
        before = state.tally[ENTRIES]
        for column in range(len(state.mark)):
            if state.kernel.open_columns[column] and state.tally[STEPS_LEFT] > 0:
                _try_partners(state, column)
                _empty_queue(state, halt)


@lean
def _empty_queue(state: _State, halt: np.ndarray) -> None:
    """Try the rules 1 to 4 on each item of the queue.

    Once the steps are used up, only rows of one column and columns of no row are dealt with.
    """
    tally, width = state.tally, len(state.mark)
    while tally[HEAD] < tally[TAIL]:
        if halt[0]:
            tally[STEPS_LEFT] = 0
        item = state.queue[tally[HEAD] % len(state.queue)]
        state.is_queued[item] = False
        tally[HEAD] += 1
        if item >= width and state.kernel.open_rows[item - width]:
            _try_row(state, item - width)
        elif item < width and state.kernel.open_columns[item]:
            _try_column(state, item)


@inlined
def _enqueue(state: _State, item: int) -> None:
    if not state.is_queued[item]:
        state.is_queued[item], state.queue[state.tally[TAIL] % len(state.queue)] = True, item
        state.tally[TAIL] += 1


@lean
def _close_row(state: _State, row: int) -> None:
    rows, state.kernel.open_rows[row] = state.system.rows, False
    for place in range(rows.first[row], rows.first[row + 1]):
        state.column_size[rows.column[place]] -= 1
        _enqueue(state, widen(rows.column[place]))


@lean
def _close_column(state: _State, column: int) -> None:
    columns, state.kernel.open_columns[column] = state.system.columns, False
    for place in range(columns.first[column], columns.first[column + 1]):
        state.row_size[columns.column[place]] -= 1
        _enqueue(state, len(state.mark) + columns.column[place])


@lean
def _take(state: _State, column: int) -> None:
    columns, conflicts, kernel = state.system.columns, state.system.conflicts, state.kernel
    kernel.open_columns[column], kernel.taken[column] = False, True
    for place in range(columns.first[column], columns.first[column + 1]):
        if kernel.open_rows[columns.column[place]]:
            _close_row(state, widen(columns.column[place]))
    for place in range(conflicts.first[column], conflicts.first[column + 1]):
        if kernel.open_columns[conflicts.column[place]]:
            _close_column(state, widen(conflicts.column[place]))


@lean
def _apply(state: _State, rule: int, leaving: int, entering: int) -> None:
    """Note a rule in the journal, make the solution obey it, and close its column."""
    chosen, entry = state.kernel.chosen, state.kernel.journal[state.tally[ENTRIES]]
    entry[0], entry[1], entry[2] = rule, leaving, entering
    state.tally[ENTRIES] += 1
    breaks_rule = not chosen[entering] if rule == PARTNERED else chosen[leaving]
    if breaks_rule:
        chosen[leaving] = False
        if entering != NOBODY:
            chosen[entering] = True
    if rule == PARTNERED:
        _take(state, entering)
    else:
        _close_column(state, leaving)


@lean
def _rarest(state: _State, lines: Sparse, line: int, is_open: np.ndarray, size: np.ndarray) -> int:
    """Return the open member of least `size` in a line, which must have an open member.

    A *line* is one list of a system: the columns of a row, or the rows or conflicts of a column.
    """
    rarest = NOBODY
    for place in range(lines.first[line], lines.first[line + 1]):
        member = widen(lines.column[place])
        if is_open[member] and (rarest == NOBODY or size[member] < size[rarest]):
            rarest = member
    state.tally[STEPS_LEFT] -= lines.first[line + 1] - lines.first[line]
    return rarest


@lean
def _lies_in(
    state: _State, lines: Sparse, line: int, is_open: np.ndarray, others: Sparse, other: int
) -> bool:
    """Say whether every open member of a line of `lines` is in the `other` line of `others`."""
    low, high = widen(others.first[other]), widen(others.first[other + 1])
    for place in range(lines.first[line], lines.first[line + 1]):
        state.tally[STEPS_LEFT] -= 1
        member = lines.column[place]
        if is_open[member]:
            low = find_place(others.column, low, high, member) + 1
            if not low:
                return False
    return True


@lean
def _try_row(state: _State, row: int) -> None:
    """Apply the rules 1 to 3 to a row.

    A row or a list of conflicts that contains this row also contains its rarest column, so only
    those are tried.
    """
    (rows, _, conflicts), kernel, size = state.system, state.kernel, state.row_size
    if not size[row] or (size[row] > 1 and state.tally[STEPS_LEFT] <= 0):
        return
    rarest = _rarest(state, rows, row, kernel.open_columns, state.column_size)
    if size[row] == 1:
        _take(state, rarest)
        return
    if not state.is_cover:  # No edge contains another.
        _drop_supersets(state, row, rarest)
    for place in range(conflicts.first[rarest], conflicts.first[rarest + 1]):
        other = widen(conflicts.column[place])
        if kernel.open_columns[other] and _lies_in(
            state, rows, row, kernel.open_columns, conflicts, other
        ):
            _apply(state, widen(BLOCKED), other, widen(NOBODY))


@inlined
def _drop_supersets(state: _State, row: int, rarest: int) -> None:
    (rows, columns, _), kernel, size = state.system, state.kernel, state.row_size
    state.tally[STEPS_LEFT] -= columns.first[rarest + 1] - columns.first[rarest]
    for place in range(columns.first[rarest], columns.first[rarest + 1]):
        other = widen(columns.column[place])
        is_candidate = other != row and kernel.open_rows[other] and size[other] >= size[row]
        if is_candidate and _lies_in(state, rows, row, kernel.open_columns, rows, other):
            _close_row(state, other)


@lean
def _try_column(state: _State, column: int) -> None:
    """Apply rule 4. A column that has all the rows of this one is also in its shortest row."""
    (rows, columns, _), kernel, size = state.system, state.kernel, state.column_size
    if not size[column]:
        _apply(state, widen(REPLACED), column, widen(NOBODY))
    if not size[column] or state.tally[STEPS_LEFT] <= 0:
        return
    shortest = _rarest(state, columns, column, kernel.open_rows, state.row_size)
    state.tally[STEPS_LEFT] -= rows.first[shortest + 1] - rows.first[shortest]
    for place in range(rows.first[shortest], rows.first[shortest + 1]):
        other = widen(rows.column[place])
        is_candidate = (
            other != column and kernel.open_columns[other] and size[other] >= size[column]
        )
        if is_candidate and _can_replace(state, other, column):
            _apply(state, widen(REPLACED), column, other)
            return


@inlined
def _can_replace(state: _State, entering: int, leaving: int) -> bool:
    (_, columns, conflicts), kernel = state.system, state.kernel
    if not _lies_in(state, columns, leaving, kernel.open_rows, columns, entering):
        return False
    kernel.open_columns[leaving] = False  # A conflict between the two does no harm.
    fits = _lies_in(state, conflicts, entering, kernel.open_columns, conflicts, leaving)
    kernel.open_columns[leaving] = True
    return fits


@lean
def _partner_in(state: _State, row: int, column: int) -> int:
    """Return the other column of an open row of two, and `NOBODY` for any other row."""
    rows = state.system.rows
    if state.kernel.open_rows[row] and state.row_size[row] == 2:
        for place in range(rows.first[row], rows.first[row + 1]):
            if rows.column[place] != column and state.kernel.open_columns[rows.column[place]]:
                return widen(rows.column[place])
    return NOBODY


@lean
def _try_partners(state: _State, column: int) -> None:
    """Apply rule 5, with this column as v.

    The marks of an earlier pass are not cleared. A column that was a partner of v then is still in
    every solution without v, which is all that the rule needs.
    """
    columns, state.mark[column] = state.system.columns, column
    first, end = columns.first[column], columns.first[column + 1]
    state.tally[STEPS_LEFT] -= 4 * (end - first)
    for place in range(first, end):
        partner = _partner_in(state, widen(columns.column[place]), column)
        if partner != NOBODY:
            state.mark[partner] = column
    for place in range(first, end):
        partner = _partner_in(state, widen(columns.column[place]), column)
        if partner != NOBODY and _is_spare(state, partner, column):
            _apply(state, widen(PARTNERED), partner, column)
            return


@inlined
def _is_spare(state: _State, partner: int, column: int) -> bool:
    """Say whether each open row of the partner has another member that the column has marked."""
    rows, columns, _ = state.system
    for place in range(columns.first[partner], columns.first[partner + 1]):
        row = columns.column[place]
        is_hit = not state.kernel.open_rows[row]
        for entry in range(rows.first[row], rows.first[row] if is_hit else rows.first[row + 1]):
            member = rows.column[entry]
            state.tally[STEPS_LEFT] -= 1
            is_hit = is_hit or (member != partner and state.mark[member] == column)
        if not is_hit:
            return False
    return True
