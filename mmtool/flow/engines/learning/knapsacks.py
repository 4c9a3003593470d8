"""Hoffman's condition for a set of nodes, as a row that propagates.

What the cut arcs must bring into the set is at most what the arcs out of it can carry. The arcs
are numbered by falling capacity, so those of a knapsack are in that order too.
"""

from typing import NamedTuple

import numpy as np

from mmtool.flow.engines.learning.circulation import Circulation, is_overloaded
from mmtool.flow.engines.learning.lists import Lists, append, clear, new_lists
from mmtool.flow.engines.learning.trail import (
    CONFLICTS,
    FALSE,
    KNAPSACK,
    KNAPSACKS_SEEN,
    NONE,
    OPEN,
    STEPS,
    TRUE,
    Trail,
    assign,
)
from mmtool.runtime.compiler.jit import inlined, lean


class Knapsacks(NamedTuple):
    """The pool of knapsacks. An arc weighs what it must carry when it is cut.

    The cut arcs among `arcs[starts[k]:starts[k + 1]]` weigh at most `limit[k]`. `spare[k]` is that
    limit, less the cut arcs seen so far, less the heaviest arc. Knapsack k implies nothing until
    `spare[k]` is negative. `of_arc` lists the knapsacks that hold each arc.
    """

    arcs: np.ndarray
    starts: np.ndarray
    limit: np.ndarray
    spare: np.ndarray
    last_used: np.ndarray
    of_arc: Lists
    size: np.ndarray


def new_knapsacks(arc_count: int, most: int, room: int) -> Knapsacks:
    """Return an empty pool for `most` knapsacks with `room` arcs in all."""
    starts, limit, spare, last_used = np.zeros((4, most + 1), dtype=np.int64)
    lists, size = new_lists(arc_count, room), np.zeros(1, np.int64)
    return Knapsacks(np.empty(room, np.int32), starts, limit, spare, last_used, lists, size)


def keep_recent(pool: Knapsacks, most: int) -> np.ndarray:
    """Keep only the `most` recently used knapsacks, as far as they fit into half of the room.

    Return the mask of those kept. The lists of the arcs stay empty until `index_all`.
    """
    size = pool.size[0]
    lengths = np.diff(pool.starts[: size + 1])
    recent = np.argsort(-pool.last_used[:size], kind="stable")[:most]
    kept = np.zeros(size, dtype=bool)
    kept[recent[lengths[recent].cumsum() <= len(pool.arcs) // 2]] = True
    arcs = pool.arcs[: pool.starts[size]][np.repeat(kept, lengths)]
    pool.size[0] = count = np.count_nonzero(kept)
    pool.arcs[: len(arcs)], pool.starts[1 : count + 1] = arcs, lengths[kept].cumsum()
    for numbers in (pool.limit, pool.spare, pool.last_used):
        numbers[:count] = numbers[:size][kept]
    clear(pool.of_arc)
    return kept


@lean
def index_all(pool: Knapsacks) -> None:
    """Enter each knapsack in the lists of its arcs."""
    for knapsack in range(pool.size[0]):
        for place in range(pool.starts[knapsack], pool.starts[knapsack + 1]):
            append(pool.of_arc, pool.arcs[place], knapsack)


@lean
def add_violated(pool: Knapsacks, flow: Circulation, trail: Trail) -> int:
    """Add the knapsack of the set at which `mend` failed, and return its number.

    The pool must have seen the whole trail. Arcs that can never be cut are left out.
    """
    knapsack, head = pool.size[0], flow.graph.head
    end, limit, load, heaviest = pool.starts[knapsack], 0, 0, 0
    for arc in range(len(flow.most)):
        enters = is_overloaded(flow, head[2 * arc])
        if enters == is_overloaded(flow, head[2 * arc + 1]):
            continue
        if not enters:
            limit += flow.most[arc]
        elif flow.least[arc] and (trail.truth[2 * arc] != FALSE or trail.level[arc]):
            pool.arcs[end], end = arc, end + 1
            append(pool.of_arc, arc, knapsack)
            load += flow.least[arc] if trail.truth[2 * arc] == TRUE else 0
            heaviest = max(heaviest, flow.least[arc])
    pool.limit[knapsack], pool.spare[knapsack] = limit, limit - load - heaviest
    pool.starts[knapsack + 1], pool.size[0] = end, knapsack + 1
    trail.tally[STEPS] += len(flow.most)
    return knapsack


@inlined
def weigh(pool: Knapsacks, arc: int, weight: int) -> None:
    """Subtract a weight from the `spare` of every knapsack that holds an arc."""
    first = pool.of_arc.start[arc]
    for place in range(first, first + pool.of_arc.size[arc]):
        pool.spare[pool.of_arc.items[place]] -= weight


@inlined
def propagate_knapsacks(pool: Knapsacks, weights: np.ndarray, trail: Trail) -> int:
    """Take in the next literal, and forbid the arcs that no longer fit.

    Return an overfull knapsack as a reason, or `NONE`.
    """
    literal = trail.literals[trail.tally[KNAPSACKS_SEEN]]
    trail.tally[KNAPSACKS_SEEN] += 1
    arc, conflict = literal >> 1, NONE
    if literal & 1 or arc >= len(weights):
        return NONE
    first = pool.of_arc.start[arc]
    trail.tally[STEPS] += pool.of_arc.size[arc]
    for place in range(first, first + pool.of_arc.size[arc]):
        knapsack = pool.of_arc.items[place]
        pool.spare[knapsack] -= weights[arc]
        if pool.spare[knapsack] < 0 and conflict == NONE:
            conflict = _forbid_heavy_arcs(pool, weights, trail, knapsack)
    return conflict


@inlined
def _forbid_heavy_arcs(pool: Knapsacks, weights: np.ndarray, trail: Trail, knapsack: int) -> int:
    slack = pool.spare[knapsack] + weights[pool.arcs[pool.starts[knapsack]]]
    if slack < 0:
        return KNAPSACK - knapsack
    for place in range(pool.starts[knapsack], pool.starts[knapsack + 1]):
        arc = pool.arcs[place]
        if weights[arc] <= slack:
            break
        trail.tally[STEPS] += 1
        if trail.truth[2 * arc] == OPEN:
            assign(trail, 2 * arc + 1, KNAPSACK - knapsack)
    return NONE


@inlined
def explain_knapsack(
    pool: Knapsacks, weights: np.ndarray, trail: Trail, knapsack: int, arc: int, out: np.ndarray
) -> int:
    """Find few cut arcs that left no room for `arc` or, if that is `NONE`, overfill the knapsack.

    Write their negations to `out`, and return their number. Arcs cut at level 0 come free.
    """
    pool.last_used[knapsack] = trail.tally[CONFLICTS]
    room, before, candidates = pool.limit[knapsack], len(trail.position), 0
    if arc != NONE:
        room, before = room - weights[arc], trail.position[arc]
    for place in range(pool.starts[knapsack], pool.starts[knapsack + 1]):
        other = pool.arcs[place]
        if trail.truth[2 * other] == TRUE and trail.position[other] < before:
            if trail.level[other]:
                out[candidates], candidates = other, candidates + 1
            else:
                room -= weights[other]
    trail.tally[STEPS] += pool.starts[knapsack + 1] - pool.starts[knapsack]
    length = 0
    while room >= 0:
        room -= weights[out[length]]
        out[length], length = 2 * out[length] + 1, length + 1
    return length
