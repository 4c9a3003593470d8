"""Carrying out the steps of a plan: eliminating a vertex, and joining two tables."""

from __future__ import annotations

import numpy as np

from mmtool.matching.engines.dp.estimate import ENDLESS, Estimate, prepare
from mmtool.matching.engines.dp.plan import Plan
from mmtool.matching.engines.dp.pool import BATCH, Pool, absorb, empty_pool, select, settle
from mmtool.matching.engines.dp.tables import Tables, retire, store
from mmtool.runtime.compiler.bits import widen
from mmtool.runtime.compiler.jit import inlined, lean

# A join pairs row i with row j only if (i + 1)(j + 1) is at most this many times the beam, which
# keeps its time nearly linear. Rows are sorted by waste, so that takes in the best pairs.
PAIRS_PER_STATE = 100

PAUSED, FINISHED, EXHAUSTED, OUT_OF_MEMORY = 0, 1, 2, 3


@lean
def advance(
    plan: Plan,
    estimate: Estimate,
    tables: Tables,
    pool: Pool,
    allowed_waste: int,
    step_limit: int,
    halt: np.ndarray,
) -> int:
    """Go on with a pass for about `step_limit` elementary steps, and return its status.

    EXHAUSTED means that a table came out empty: no solution within `allowed_waste` is left. If
    `halt[0]` has been set, the status means nothing and the pass cannot go on.
    """
    ledger, now = tables.ledger[0], pool.settings[0]
    now["steps"] = 0
    while ledger["next_step"] < len(plan.steps):
        if now["steps"] > step_limit:
            return PAUSED
        step = plan.steps[ledger["next_step"]]
        first, second = tables.of_step[step["first"]], tables.of_step[step["second"]]
        retire(tables, step["first"])
        retire(tables, step["second"])
        now["limit"], now["least_dropped"] = allowed_waste - ledger["banked"], ENDLESS
        _describe(plan, estimate, step, now)
        row = pair = 0
        degree = plan.graph.first[step["vertex"] + 1] - plan.graph.first[step["vertex"]]
        empty_pool(pool, first["size"] * (second["size"] if step["second"] >= 0 else degree + 1))
        while row < first["size"] and not halt[0]:
            if step["second"] >= 0:
                top, row, pair = _join(tables.states, first, second, pool, estimate, row, pair)
            else:
                top, row = _eliminate(plan, step["vertex"], tables.states, first, pool, row)
            absorb(pool, estimate, top)
            if now["distinct"] + 2 * BATCH >= len(pool.states):
                _make_room(pool, estimate)
        count = select(pool)
        ledger["ceiling"] = min(ledger["ceiling"], ledger["banked"] + now["least_dropped"])
        if not count or halt[0]:
            return EXHAUSTED
        if not store(tables, ledger["next_step"], pool.sorted_states, count):
            return OUT_OF_MEMORY
        ledger["next_step"] += 1
    return FINISHED


@inlined
def _describe(plan: Plan, estimate: Estimate, step: np.void, now: np.void) -> None:
    now["open_rows"], now["groups"] = prepare(plan, estimate, step)
    now["constant"] = estimate.settled[step["low"]] - estimate.settled[step["high"] + 1]
    now["finished"] = now["forced"] = 0
    graph = plan.graph
    for place in range(plan.bag_start[step["vertex"]], plan.bag_start[step["vertex"] + 1]):
        vertex = plan.bags[place]
        earliest = graph.neighbour[graph.first[vertex]]
        latest = graph.neighbour[graph.first[vertex + 1] - 1]
        if vertex > step["high"] and step["low"] <= earliest and latest <= step["high"]:
            now["finished"] |= 1 << plan.slot[vertex]
        if plan.forced[vertex]:
            now["forced"] |= 1 << plan.slot[vertex]
        now["steps"] += 8


@inlined
def _make_room(pool: Pool, estimate: Estimate) -> None:
    count = select(pool)
    for place in range(count):
        pool.states[place] = pool.sorted_states[place]
    empty_pool(pool, len(pool.cells))
    absorb(pool, estimate, count)


@inlined
def _write(state: np.void, covered: int, needy: int, cost: int, first: int, second: int) -> None:
    state["covered"], state["needy"], state["cost"] = covered, needy & ~covered, cost
    state["first"], state["second"] = first, second


@lean
def _eliminate(
    plan: Plan, vertex: int, states: np.ndarray, table: np.void, pool: Pool, row: int
) -> tuple[int, int]:
    """Add a batch of the ways to treat `vertex`; return the pool's top and the next row.

    It stays as it is if covered; otherwise it is matched with a later neighbour, or exposed if it
    is not needy. Without weights a needy vertex that has no such neighbour is paid for.
    """
    graph, now, bit = plan.graph, pool.settings[0], 1 << plan.slot[vertex]
    end = later = graph.first[vertex + 1]
    free_neighbours = 0
    while later > graph.first[vertex] and graph.neighbour[later - 1] > vertex:
        later -= 1
        free_neighbours |= 1 << plan.slot[graph.neighbour[later]]
    free_neighbours &= ~now["forced"]
    top = now["distinct"]
    while row < table["size"] and top < now["distinct"] + BATCH:
        state, before = states[table["start"] + row], top
        covered, needy, cost = state["covered"] & ~bit, state["needy"] & ~bit, state["cost"]
        if state["covered"] & bit:
            _write(pool.states[top], covered, needy, cost, row, -1)
            top += 1
        else:
            for place in range(later, end):
                partner, edge = 1 << plan.slot[graph.neighbour[place]], widen(graph.edge[place])
                _write(
                    pool.states[top], covered | partner, needy, cost + plan.costs[edge], row, edge
                )
                top += covered & partner == 0
            if not (state["needy"] | now["forced"]) & bit:
                _write(pool.states[top], covered, needy | free_neighbours, cost, row, -1)
                top += 1
            elif top == before and not now["strict"]:
                _write(pool.states[top], covered, needy, cost + 1, row, -1)
                top += 1
        row += 1
    return top, row


@lean
def _join(
    states: np.ndarray,
    first: np.void,
    second: np.void,
    pool: Pool,
    estimate: Estimate,
    row: int,
    pair: int,
) -> tuple[int, int, int]:
    """Add a batch of pairs, from (`row`, `pair`) on; return the pool's top and where to go on.

    Without weights both may cover a vertex: an edge dominating set is as good as a matching.
    """
    now = pool.settings[0]
    top, tried = now["distinct"], 0
    while row < first["size"] and tried < 1000 * BATCH:
        one, reach = states[first["start"] + row], PAIRS_PER_STATE * now["beam"] // (row + 1)
        while pair < second["size"]:
            other = states[second["start"] + pair]
            waste = one["waste"] + other["waste"]
            if waste > now["limit"]:
                break
            if pair >= reach:
                now["least_dropped"] = min(now["least_dropped"], waste)
                break
            if top == now["distinct"] + BATCH:
                now["steps"] += tried // 4
                return top, row, pair
            if not one["covered"] & other["covered"] & now["strict"]:
                covered, needy = one["covered"] | other["covered"], one["needy"] | other["needy"]
                _write(pool.states[top], covered, needy, one["cost"] + other["cost"], row, pair)
                top += settle(now, estimate, pool.states[top])[3] <= now["limit"]
            pair, tried = pair + 1, tried + 1
        row, pair = row + 1, 0
    now["steps"] += tried // 4
    return top, row, pair
