"""Finding a reason, with a witness, why some amounts are not a maximal flow.

The amounts may be rounded, so a `Leeway` allows each of them an error. A fault is reported only if
no such error could explain it. A path or cycle is *open* if none of its arcs is saturated.
"""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from reductions.errors import InputError
from reductions.exact import Exact, spell
from reductions.problems.amounts.repair import Leeway
from reductions.problems.network import Network
from reductions.problems.verdict import Verdict, rejection
from reductions.problems.walks import directed_cycle, predecessors


def find_fault(network: Network, leeway: Leeway, blocking_only: bool) -> Verdict | None:
    """Return a rejection for the first fault, or None if there is no fault.

    With `blocking_only`, an open cycle or an open path from t to s is not a fault.
    """
    for find in (_outside_capacity, _out_of_balance):
        if (fault := find(network, leeway.amounts, leeway.room, leeway.error)) is not None:
            return fault
    find_walk = _open_path if blocking_only else _open_cycle
    arcs = find_walk(network, np.flatnonzero(leeway.room > leeway.error))
    return None if arcs is None else _room_for_more(network, leeway.amounts, leeway.room, arcs)


def open_walk(network: Network, flow: Exact, blocking_only: bool) -> np.ndarray | None:
    """Return the arcs of a path or cycle that can carry more, if there is one."""
    find_walk = _open_path if blocking_only else _open_cycle
    return find_walk(network, np.flatnonzero(Leeway.of(network, flow, 0).room > 0))


def require_limits(network: Network, paths_only: bool = False) -> None:
    """Refuse a network in which every flow, or with `paths_only` every u-flow, can grow."""
    if network.unlimited is None:
        return
    arcs = (_open_path if paths_only else _open_cycle)(
        network, np.flatnonzero(network.is_unlimited)
    )
    if arcs is not None:
        shape, nodes = _shown(network, arcs)
        raise InputError(
            f"no {'u-flow' if paths_only else 'flow'} is maximal: every arc of the {shape} "
            f"{route_text(nodes)} is unlimited"
        )


def route_text(nodes: list[Hashable]) -> str:
    """Return `a -> b -> c`, with the middle of a long route left out."""
    return " -> ".join(map(str, nodes if len(nodes) <= 12 else [*nodes[:6], "...", *nodes[-5:]]))


def _outside_capacity(
    network: Network, flow: Exact, room: np.ndarray, error: np.ndarray
) -> Verdict | None:
    # Too much on an unlimited arc always comes with a fault elsewhere.
    faulty = np.flatnonzero((flow.units < -error) | ((room < -error) & ~network.is_unlimited))
    if not len(faulty):
        return None
    arc = int(faulty[0])
    tail, head = ends = network.ends(arc)
    amount = flow.number(flow.units[arc])
    capacity = network.capacities.number(network.capacities.units[arc])
    if flow.units[arc] < 0:
        reason = f"arc {tail} -> {head} carries a negative amount, {spell(amount)}"
        return rejection(reason, "negative_amount", arc=ends, amount=amount)
    reason = f"arc {tail} -> {head} carries {spell(amount)}, over its capacity {spell(capacity)}"
    return rejection(reason, "over_capacity", arc=ends, amount=amount, capacity=capacity)


def _out_of_balance(
    network: Network, flow: Exact, room: np.ndarray, error: np.ndarray
) -> Verdict | None:
    def total(ends: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        sums = np.zeros(network.node_count, dtype=numbers.dtype)
        np.add.at(sums, ends, numbers)
        return sums

    tails, heads = network.arcs.T
    entering, leaving = total(heads, flow.units), total(tails, flow.units)
    faulty = np.abs(entering - leaving) > total(heads, error) + total(tails, error)
    faulty[[network.source, network.sink]] = False
    if not faulty.any():
        return None
    node = int(np.argmax(faulty))
    label, inflow, outflow = (
        network.labels[node],
        *map(flow.number, (entering[node], leaving[node])),
    )
    reason = f"node {label} is out of balance: {spell(inflow)} in, {spell(outflow)} out"
    return rejection(reason, "out_of_balance", node=label, inflow=inflow, outflow=outflow)


def _open_path(network: Network, unsaturated: np.ndarray) -> np.ndarray | None:
    ends = network.arcs.take(unsaturated, axis=0)
    before = predecessors(network.node_count, ends, network.source)
    if before[network.sink] < 0:
        return None
    arc_into = np.empty(network.node_count, dtype=np.int64)
    in_tree = before[ends[:, 1]] == ends[:, 0]
    arc_into[ends[in_tree, 1]] = unsaturated[in_tree]
    node, arcs = network.sink, []
    while node != network.source:
        arcs.append(arc_into[node])
        node = before[node]
    return np.array(arcs[::-1])


def _open_cycle(network: Network, unsaturated: np.ndarray) -> np.ndarray | None:
    ends = network.arcs.take(unsaturated, axis=0)
    merged = np.where(ends == network.sink, network.source, ends)
    cycle = directed_cycle(network.node_count, merged)
    if cycle is None:
        return None
    # Start at the terminal, if the cycle has one, so that it reads as a path when it is one.
    start = int(np.argmax(merged[cycle, 0] == network.source))
    return unsaturated[cycle[start:] + cycle[:start]]


def _shown(network: Network, arcs: np.ndarray) -> tuple[str, list[Hashable]]:
    """Return "path" or "cycle", and the labels along these arcs."""
    walk = network.nodes_along(arcs)
    return "cycle" if walk[0] == walk[-1] else "path", [network.labels[node] for node in walk]


def _room_for_more(network: Network, flow: Exact, room: np.ndarray, arcs: np.ndarray) -> Verdict:
    shape, nodes = _shown(network, arcs)
    amount = flow.number(room[arcs].min())
    reason = f"not maximal: the {shape} {route_text(nodes)} can carry {spell(amount)} more"
    return rejection(reason, f"unsaturated_{shape}", nodes=nodes, amount=amount)
