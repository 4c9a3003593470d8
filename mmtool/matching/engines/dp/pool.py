"""The *pool* collects the states that a step produces, and selects those that form its table."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.engines.dp.dominance import NODE, drop_dominated
from mmtool.matching.engines.dp.estimate import ENDLESS, Estimate, row_waste, slot_waste
from mmtool.matching.model.prices import Prices
from mmtool.runtime.compiler.bits import popcount, scrambled, wrapping_product
from mmtool.runtime.compiler.jit import inlined, lean

# `first` is the row of the first input table that the state came from. `second` is the row of the
# second table in a join, and otherwise the edge that was chosen, or -1.
STATE = np.dtype(
    [
        *((name, np.int64) for name in ("covered", "needy", "cost", "waste")),
        *((name, np.int32) for name in ("first", "second")),
    ]
)
SETTINGS = np.dtype(
    [
        ("beam", np.int64),  # The most states that a table keeps.
        ("strict", np.int64),  # -1 with weights, otherwise 0.
        ("up", np.int64),  # Wastes are in the units of `cost << up >> down`.
        ("down", np.int64),
        ("distinct", np.int64),  # states[:distinct] are priced, different and in the hash table.
        ("cell_mask", np.int64),
        ("open_rows", np.int64),
        ("groups", np.int64),
        ("finished", np.int64),  # The slots of the vertices with no edge left to decide.
        ("forced", np.int64),  # The slots of the forced vertices.
        ("steps", np.int64),
        ("constant", np.int64),  # The part of the waste that all the states share.
        ("limit", np.int64),  # States with more waste are dropped.
        ("least_dropped", np.int64),  # The least waste dropped for lack of room.
    ]
)
BATCH = 512


class Pool(NamedTuple):
    """`settings[0]` describes the current step; the arrays are working space."""

    settings: np.ndarray
    states: np.ndarray
    sorted_states: np.ndarray
    cells: np.ndarray
    nodes: np.ndarray
    stack: np.ndarray
    buckets: np.ndarray


def new_pool(beam: int, weighted: bool, prices: Prices) -> Pool:
    """Make room for tables of `beam` states."""
    settings = np.zeros(1, dtype=SETTINGS)
    settings["beam"], settings["strict"] = beam, -weighted
    settings["up"], settings["down"] = prices.up, prices.down
    room = 3 * beam + 2 * BATCH + 1
    return Pool(
        settings,
        np.empty(room, dtype=STATE),
        np.empty(room, dtype=STATE),
        np.empty(2 << room.bit_length(), dtype=np.int32),
        np.empty(room // 2, dtype=NODE),
        np.empty(512, dtype=np.int64),
        np.empty(room + 1, dtype=np.int64),
    )


@lean
def empty_pool(pool: Pool, expected: int) -> None:
    """Forget the states, and size the hash table for at most `expected` of them."""
    cells = 4
    while cells < 2 * expected and cells < len(pool.cells):
        cells *= 2
    for cell in range(cells):
        pool.cells[cell] = -1
    pool.settings[0]["cell_mask"], pool.settings[0]["distinct"] = cells - 1, 0


@inlined
def settle(now: np.void, estimate: Estimate, state: np.void) -> tuple[int, int, int, int]:
    """Return the covered slots, needy slots, cost and waste of a state whose debts are paid.

    A vertex is *finished* if it has no edge left to decide. One that is needy or forced, and not
    covered, costs 1. All finished vertices are then marked as covered, which merges states early.
    With weights no vertex can be paid for, so a state that owes one has ENDLESS waste. The waste
    leaves out the part that `row_waste` gives.
    """
    owing = (state["needy"] | now["forced"]) & ~state["covered"] & now["finished"]
    covered, needy = state["covered"] | now["finished"], state["needy"] & ~now["finished"]
    cost = state["cost"] + popcount(owing)
    waste = (cost << now["up"] >> now["down"]) + now["constant"]
    waste += slot_waste(estimate, now["groups"], covered, needy)
    return covered, needy, cost, ENDLESS if owing & now["strict"] else waste


@lean
def absorb(pool: Pool, estimate: Estimate, top: int) -> None:
    """Work out the waste of the new states, which end at `top`, and merge them into the pool.

    A state is dropped if its waste exceeds the limit. Of those with the same covered and needy
    slots, the cheapest is kept.
    """
    now = pool.settings[0]
    distinct = now["distinct"]
    now["steps"] += (top - distinct) * (8 + now["open_rows"]) // 4
    for place in range(now["distinct"], top):
        state = pool.states[place]
        covered, needy, cost, waste = settle(now, estimate, state)
        if waste > now["limit"]:
            continue
        cell = scrambled(wrapping_product(covered, 0x5851F42D4C957F2D) ^ needy) & now["cell_mask"]
        twin = pool.cells[cell]
        while twin >= 0:
            if pool.states[twin]["covered"] == covered and pool.states[twin]["needy"] == needy:
                break
            cell = (cell + 1) & now["cell_mask"]
            twin = pool.cells[cell]
        if twin >= 0 and pool.states[twin]["cost"] <= cost:
            continue
        waste += row_waste(estimate, now["open_rows"], covered, needy)
        if waste > now["limit"]:
            continue
        if twin < 0:
            pool.cells[cell] = twin = distinct
            distinct += 1
        state["covered"], state["needy"], state["cost"], state["waste"] = (
            covered,
            needy,
            cost,
            waste,
        )
        pool.states[twin] = state
    now["distinct"] = distinct


@lean
def select(pool: Pool) -> int:
    """Put the undominated states of least waste first in `sorted_states`; return how many.

    The order is only nearly exact, so each waste is lowered to the least from there on.
    """
    now = pool.settings[0]
    count = now["distinct"]
    if count > 1:
        now["steps"] += drop_dominated(pool.states, count, pool.nodes, pool.stack, now["strict"])
    count = _sort_by_waste(pool.states, count, pool.sorted_states, pool.buckets)
    for place in range(count - 2, -1, -1):
        following = pool.sorted_states[place + 1]["waste"]
        pool.sorted_states[place]["waste"] = min(pool.sorted_states[place]["waste"], following)
    if count > now["beam"]:
        count = now["beam"]
        now["least_dropped"] = min(now["least_dropped"], pool.sorted_states[count]["waste"])
        now["limit"] = min(now["limit"], pool.sorted_states[count]["waste"])
    return count


@lean
def _sort_by_waste(states: np.ndarray, count: int, target: np.ndarray, buckets: np.ndarray) -> int:
    """Copy the states that are not dropped into `count` equal buckets, and count them."""
    least, most = ENDLESS, 0
    for place in range(count):
        buckets[place] = 0
        if states[place]["waste"] < ENDLESS:
            least, most = min(least, states[place]["waste"]), max(most, states[place]["waste"])
    scale = (count - 1) / (max(most - least, 0) + 1)
    for place in range(count):
        if states[place]["waste"] < ENDLESS:
            buckets[int((states[place]["waste"] - least) * scale)] += 1
    total = 0
    for bucket in range(count):
        buckets[bucket], total = total, total + buckets[bucket]
    for place in range(count):
        if states[place]["waste"] < ENDLESS:
            bucket = int((states[place]["waste"] - least) * scale)
            target[buckets[bucket]] = states[place]
            buckets[bucket] += 1
    return total
