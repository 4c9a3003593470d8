"""Selectors for the hull of a network, one for each arc that is removed or taken.

A *selector* is a column that is 1 if its change is made; see `together.py`. The *hull* is the
program in `mmtool.flow.hull.model`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mmtool.cutting.program import Program, new_program
from mmtool.flow.hull.model import GETS, ROOM, SENDS, Hull
from mmtool.flow.hull.states import BACK, CUT
from mmtool.flow.hull.terms import NO_COLUMN
from mmtool.planning.changes.together import Terms


def removing(hull: Hull, arcs: np.ndarray) -> Terms:
    """Return selectors for the flows that block the network only once one of these arcs is gone.

    Take a normal solution without the arc, in which the arc counts as full. It is cut, and carries
    nothing. So the solution gives a point of the hull, but for what the selector repairs:

    - Where the hull takes the arc to be cut whenever its ends differ, the selector takes the arc's
      capacity out of the cost, and out of the balances at its ends.
    - Otherwise the arc's z is 0. Its share as a back arc is then -1, and the selector adds 1.

    The rooms of the other arcs still hold, because no removal lets more pass anywhere.
    """
    flows, own = hull.states.flows, np.arange(len(arcs))
    selector = np.full(flows.arc_count, -1)
    selector[arcs] = own
    is_implied = hull.states.occurs[:, CUT] & ~hull.states.occurs[:, BACK]
    parts = []
    for rows, places, room in map(hull.balance, (GETS, SENDS)):
        is_cut = (places % 4 == CUT) & is_implied[places // 4]
        parts.append(np.column_stack([rows, selector[places // 4], -room])[is_cut])
    rows = np.flatnonzero((hull.kind == ROOM) & (hull.subject % 4 == BACK))
    places = hull.subject[rows]
    room = np.where(hull.columns.amount[places] == NO_COLUMN, 1, hull.up[places])
    entries = np.vstack([*parts, np.column_stack([rows, selector[places // 4], room])])

    ends = flows.network.arcs[arcs].ravel()
    columns = np.searchsorted(hull.columns.nodes, ends)
    links = np.column_stack([own.repeat(2), columns, np.tile([1, 0], len(arcs))])
    cost = -hull.down[4 * arcs + CUT] * is_implied[arcs]
    is_inner = ~(flows.is_source | flows.is_sink)[ends]
    return Terms(hull.program, cost, entries[entries[:, 1] >= 0], links[is_inner])


def taking(hull: Hull, paths: Sequence[list[int]]) -> Terms:
    """Return selectors for the flows that fill one of these paths.

    These are flows of the network as it is. Each arc of a path gets a row, which says that it
    carries what the selected path needs. That row is strong only in a hull that is complete.
    """
    capacity, given = hull.states.flows.capacity, hull.program.given
    selectors = np.arange(len(paths)).repeat(list(map(len, paths)))
    arcs, rows = np.unique(np.concatenate(paths), return_inverse=True)
    amounts = np.array([capacity[path].min() for path in paths], dtype=np.int64)
    entries = np.column_stack([given + rows, selectors, -amounts[selectors]])
    return Terms(_with_loads(hull, arcs), 0 * amounts, entries, entries[:0])


def _with_loads(hull: Hull, arcs: np.ndarray) -> Program:
    """Add a row for each of these arcs, which says that it carries 0 or more."""
    columns, program = hull.columns, hull.program
    rows, places = np.arange(len(arcs)).repeat(4), (4 * arcs[:, None] + np.arange(4)).ravel()
    room = hull.up[places] * (columns.amount[places] == NO_COLUMN)
    terms = [columns.amounts(rows, places, np.ones_like(rows)), columns.shares(rows, places, room)]
    matrix, demand = columns.rows(terms, len(arcs))
    both = program.rows.matrix.above(matrix), np.append(program.rows.demand, demand)
    return new_program(program.cost, program.bounds, *both, program.equations)
