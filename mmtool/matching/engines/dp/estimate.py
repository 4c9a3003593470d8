"""This module computes the *waste* of a state, by which its solutions must exceed the LP bound.

What remains after a table is an instance of its own, with the covered vertices deleted and the
needy ones forced. The prices of `model/prices.py` stay feasible for that instance, and only the
right-hand sides of the rows change. A row with a vertex in the table's subtree demands what its
remaining vertices still need. Any other row demands one less for each covered vertex. The waste is
the state's cost, plus the bound from those demands, less the original bound.

The vertices of each row lie on one branch of the elimination tree. So a row reaches into at most
one of several disjoint subtrees, and the wastes of those subtrees add up.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmtool.matching.core.component import Component
from mmtool.matching.engines.dp.plan import Plan
from mmtool.matching.model.prices import Prices
from mmtool.matching.orders.bags import MAX_WIDTH
from mmtool.runtime.compiler.bits import popcount
from mmtool.runtime.compiler.jit import inlined, lean

# More than any waste. Adding one to it stays within 64 bits.
ENDLESS = 2**62
EDGE, CLIQUE, SQUARE = 0, 1, 2
# `first` is the row's first vertex to be eliminated; in a square `far` is opposite it.
ROW = np.dtype([(name, np.int64) for name in ("price", "kind", "first", "far", "opened")])
# A row that reaches into the subtree. `near` and `far` are the slots of its remaining vertices.
OPEN_ROW = np.dtype([(name, np.int64) for name in ("price", "row", "near", "far")])
# Values of `far` that are no slot: a vertex eliminated or never there, and one not yet in the bag.
NO_VERTEX, UNTOUCHED = 0, -(2**63)
# `by_group[g, kind, bits]` is what the slots `bits << GROUP * g` add to the waste if they are of
# that kind.
IF_COVERED, IF_NEEDY = 0, 1
GROUP = 6


class Estimate(NamedTuple):
    """The prices, arranged for computing wastes along a plan.

    The rows that hold vertex v and have a price are `rows_of[row_start[v]:row_start[v + 1]]`.
    `settled[k]` is the part of the bound that belongs to the first k vertices. `open_rows` and
    `by_group` are set up for one step at a time.
    """

    rows: np.ndarray
    row_start: np.ndarray
    rows_of: np.ndarray
    vertex_price: np.ndarray
    settled: np.ndarray
    open_rows: np.ndarray
    by_group: np.ndarray


def make_estimate(component: Component, plan: Plan, prices: Prices) -> Estimate:
    """Arrange prices for a plan. Each square must lie on one branch, as every clique does."""
    n, cuts = component.vertex_count, prices.cuts
    counts = len(prices.edge), len(prices.clique), len(prices.square)
    sizes = np.concatenate([np.full(counts[0], 2), cuts.clique_sizes, np.full(counts[2], 4)])
    parts = component.edges[component.required], cuts.clique_members, cuts.squares
    members = plan.position[np.concatenate([part.ravel() for part in parts])]
    rows = np.zeros(len(sizes), dtype=ROW)
    rows["price"] = np.concatenate([prices.edge, prices.clique, prices.square])
    rows["kind"] = np.repeat([EDGE, CLIQUE, SQUARE], counts)
    rows["first"] = np.minimum.reduceat(members, sizes.cumsum() - sizes) if len(sizes) else 0
    squares, is_square = plan.position[cuts.squares], rows["kind"] == SQUARE
    rows["far"] = -1
    rows["far"][is_square] = squares[np.arange(counts[2]), squares.argmin(axis=1) ^ 2]

    owners = np.repeat(np.arange(len(rows)), sizes)
    priced = rows["price"][owners] > 0
    members, owners = members[priced], owners[priced]
    row_start = np.append(0, np.bincount(members, minlength=n).cumsum())
    vertex_price, share = np.empty((2, n), dtype=np.int64)
    vertex_price[plan.position], share[plan.position] = prices.vertex, prices.vertex - prices.load
    np.add.at(share, rows["first"], rows["price"] * np.where(is_square, 2, sizes - 1))
    return Estimate(
        rows,
        row_start,
        owners[np.argsort(members, kind="stable")],
        vertex_price,
        np.append(0, share.cumsum()),
        np.zeros(counts[1] + counts[2] + 1, dtype=OPEN_ROW),
        np.zeros((MAX_WIDTH // GROUP + 1, 2, 1 << GROUP), dtype=np.int64),
    )


@lean
def prepare(plan: Plan, estimate: Estimate, step: np.void) -> tuple[int, int]:
    """Set up `open_rows` and `by_group` for a step; return how much of each is used."""
    count = groups = 0
    for place in range(plan.bag_start[step["vertex"]], plan.bag_start[step["vertex"] + 1]):
        vertex = plan.bags[place]
        if vertex == step["high"]:
            continue
        slot = plan.slot[vertex]
        covered, needy = -estimate.vertex_price[vertex], 0
        for entry in range(estimate.row_start[vertex], estimate.row_start[vertex + 1]):
            number = estimate.rows_of[entry]
            row = estimate.rows[number]
            if not step["low"] <= row["first"] <= step["high"]:
                continue
            covered += row["price"]
            if row["kind"] == EDGE:
                needy += row["price"]
                continue
            if row["opened"] >= count or estimate.open_rows[row["opened"]]["row"] != number:
                row["opened"], count = count, count + 1
                fresh = estimate.open_rows[row["opened"]]
                fresh["row"], fresh["price"], fresh["near"] = number, row["price"], 0
                fresh["far"] = UNTOUCHED if row["far"] > step["high"] else NO_VERTEX
            if vertex == row["far"]:
                estimate.open_rows[row["opened"]]["far"] = 1 << slot
            else:
                estimate.open_rows[row["opened"]]["near"] |= 1 << slot
        estimate.by_group[slot // GROUP, IF_COVERED, 1 << slot % GROUP] = covered
        estimate.by_group[slot // GROUP, IF_NEEDY, 1 << slot % GROUP] = needy
        groups = max(groups, slot // GROUP + 1)
    for group in range(groups):
        for kind in range(2):
            sums = estimate.by_group[group, kind]
            for bits in range(3, 1 << GROUP):
                sums[bits] = sums[bits & -bits] + sums[bits & (bits - 1)]
    for place in range(count):
        if estimate.rows[estimate.open_rows[place]["row"]]["kind"] == CLIQUE:
            estimate.open_rows[place]["row"] = -1
    return count, groups


@inlined
def row_waste(estimate: Estimate, open_count: int, covered: int, needy: int) -> int:
    """Return the part of the waste that the open cliques and squares add. It is not negative."""
    total = 0
    for place in range(open_count):
        row = estimate.open_rows[place]
        live = row["near"] & ~covered
        if row["row"] < 0:  # A clique: all but one of the rest, or all if they are needy.
            demand = popcount(live) - (live & ~needy != 0)
        else:  # The path near - far - near: an edge per needy end, and one if anything is left.
            far = row["far"] & ~covered
            demand = max(popcount(live & needy), int((far != 0) & ((live | far & needy) != 0)))
        total += row["price"] * demand
    return total


@inlined
def slot_waste(estimate: Estimate, groups: int, covered: int, needy: int) -> int:
    """Return the part of the waste that each remaining vertex adds on its own."""
    total, mask = 0, (1 << GROUP) - 1
    for group in range(groups):
        total += estimate.by_group[group, IF_COVERED, covered >> GROUP * group & mask]
        total += estimate.by_group[group, IF_NEEDY, needy >> GROUP * group & mask]
    return total
