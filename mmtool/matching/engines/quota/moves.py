"""What a step can do to a state, and what that wastes.

A state leaves an instance of its own: the undecided vertices that are not covered, with the needy
ones forced. The prices bound its cost by the sum of each row's price times what the row still
*demands* there. A move wastes its own cost, plus what it adds to that bound. This is never
negative, because each demand is the least that the row's own vertices allow.

Only a few bits of a state bear on that, so the moves are worked out once for each pattern of them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.quota.route import FULL, QUOTAS, Route
from mmtool.runtime.compiler.bits import popcount, widen, wrapping_product
from mmtool.runtime.compiler.jit import inlined, lean

# A state has the bits of its `covered` and `needy` vertices, and what is left of its `quotas`. Its
# `trail` has three fields. The highest is its cost. The next is the number of its ancestor in the
# last stored table. The lowest has a bit for each step since then, which is set if the step exposed
# its vertex. A move has the same fields, with what it adds or takes.
STATE = np.dtype([(name, np.int64) for name in ("covered", "needy", "quotas", "trail")])
ANCESTOR_SHIFT, COST_SHIFT = 16, 40
MOST_STATES = 1 << COST_SHIFT - ANCESTOR_SHIFT
# The moves for one pattern at one step are `moves[start:end]`. A vacant cell has the step -1.
PATTERN = np.dtype(
    [
        *((name, np.int64) for name in ("covered", "needy", "step")),
        *((name, np.uint32) for name in ("start", "end")),
    ]
)
CELL_BITS = 12
# The most moves for a pattern: one for each bit, exposing the vertex or paying for it.
MOST_MOVES = 64
# Places in `Memo.tally`.
PATTERNS, MOVES, ROWS_READ = 0, 1, 2


class Memo(NamedTuple):
    """A hash table of patterns, which is emptied when it fills. `waste` is working space."""

    cells: np.ndarray
    moves: np.ndarray
    tally: np.ndarray
    waste: np.ndarray


def new_memo() -> Memo:
    """Return an empty memo."""
    cells = np.zeros(1 << CELL_BITS, dtype=PATTERN)
    cells["step"] = -1
    moves, tally = np.zeros(len(cells), dtype=STATE), np.zeros(3, dtype=np.int64)
    return Memo(cells, moves, tally, np.zeros((2, QUOTAS), dtype=np.int64))


@inlined
def mixed(covered: int, needy: int) -> int:
    """Return a word whose top bits are a hash of both."""
    one = wrapping_product(covered, 0x2545F4914F6CDD1D)
    return one ^ wrapping_product(needy, 0x5851F42D4C957F2D)


@inlined
def find_pattern(memo: Memo, step: int, covered: int, needy: int) -> int:
    """Return the cell that has the pattern, or else the vacant one for it."""
    word = mixed(covered, needy) ^ wrapping_product(step, 0x1E3779B97F4A7C15)
    cell = word >> 64 - CELL_BITS & (1 << CELL_BITS) - 1
    while True:
        known = memo.cells[cell]
        differs = known["covered"] ^ covered | known["needy"] ^ needy | known["step"] ^ step
        if not differs or known["step"] < 0:
            return cell
        cell = cell + 1 & (1 << CELL_BITS) - 1


@lean
def learn_pattern(route: Route, memo: Memo, step: int, covered: int, needy: int) -> int:
    """Work out the moves for a new pattern, and return its cell.

    A vertex that is not covered is matched with a later one, or paid for if it is forced, or
    exposed if it is neither forced nor needy. Paying for other vertices gains nothing.
    """
    tally, graph, own = memo.tally, route.graph, route.bit[step]
    if 4 * tally[PATTERNS] > len(memo.cells) or tally[MOVES] + MOST_MOVES > len(memo.moves):
        tally[PATTERNS] = tally[MOVES] = 0
        for cell in range(len(memo.cells)):
            memo.cells[cell]["step"] = -1
    cell = find_pattern(memo, step, covered, needy)
    pattern = memo.cells[cell]
    pattern["covered"], pattern["needy"], pattern["step"] = covered, needy, step
    pattern["start"] = tally[MOVES]
    _appraise(route, memo, step, step, covered, needy)
    if covered & own:
        _add_move(route, memo, pattern, 0, 0, 0)
    else:
        free_neighbours = 0
        for place in range(graph.first[step], graph.first[step + 1]):
            other = widen(graph.neighbour[place])
            if other > step and not covered & route.bit[other]:
                _add_move(route, memo, pattern, route.bit[other], 0, 1)
                free_neighbours |= 0 if route.forced[other] else route.bit[other]
        if route.forced[step]:
            _add_move(route, memo, pattern, 0, 0, 1)
        elif not needy & own:
            _add_move(route, memo, pattern, 0, free_neighbours, -1)
    pattern["end"] = tally[MOVES]
    tally[PATTERNS] += 1
    return cell


@lean
def _add_move(
    route: Route, memo: Memo, pattern: np.void, covers: int, needs: int, cost: int
) -> None:
    """Store a move unless it overdraws a full quota. The cost -1 stands for exposing the vertex."""
    step, quotas = pattern["step"], 0
    covered = pattern["covered"] & ~route.bit[step] | covers
    needy = pattern["needy"] & ~route.bit[step] | needs
    _appraise(route, memo, step, step + 1, covered, needy)
    for quota in range(QUOTAS):
        waste = max(cost, 0) * route.edge_cost + memo.waste[1, quota] - memo.waste[0, quota]
        if waste // route.quantum[quota] > FULL:
            return
        quotas |= waste // route.quantum[quota] << 8 * quota
    move = memo.moves[memo.tally[MOVES]]
    move["covered"], move["needy"], move["quotas"] = covers, needs, quotas
    move["trail"] = 1 << step % ANCESTOR_SHIFT if cost < 0 else cost << COST_SHIFT
    memo.tally[MOVES] += 1


@lean
def _appraise(route: Route, memo: Memo, step: int, now: int, covered: int, needy: int) -> None:
    """Add up price times demand over the rows that a step affects, in `waste[now - step]`.

    `now` is `step` for the state before the step, and `step + 1` for the state after it.
    """
    rows, sums = route.rows, memo.waste[now - step]
    for quota in range(QUOTAS):
        sums[quota] = 0
    for entry in range(route.affected.first[step], route.affected.first[step + 1]):
        row, left, wanted = route.affected.column[entry], 0, 0
        for member in range(rows.first[row + 1] - rows.first[row]):
            vertex = rows.column[rows.first[row] + member]
            bit = route.bit[vertex] if route.met[vertex] < now else 0
            if vertex >= now and not covered & bit:
                left |= 1 << member
                wanted |= int(needy & bit != 0) << member
        memo.tally[ROWS_READ] += 1
        demand = left if row < len(route.bit) else _demand(route.is_clique[row], left, wanted)
        for quota in range(QUOTAS):
            sums[quota] += demand * route.price[row, quota]


@inlined
def _demand(is_clique: bool, left: int, needy: int) -> int:
    """Return the demand of a clique, a square or an edge, given its vertices `left` and `needy`.

    Bit i stands for vertex i of the row. The vertices of a square are in their order round it.
    """
    if is_clique:
        return popcount(left) - int(left != needy)
    has_edge = int(left & 0b0101 != 0 and left & 0b1010 != 0)
    return max(popcount(needy & 0b0101), popcount(needy & 0b1010), has_edge + int(left == 0b1111))
