"""Paths that carry amounts: by labels, by indices, and as loads on the arcs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from reductions.aliases import Solution
from reductions.errors import InputError
from reductions.exact import Exact, Number, integer_array
from reductions.problems.amounts import labels as flow_labels
from reductions.problems.network import Network
from reductions.problems.verdict import misfit
from reductions.problems.walks import directed_cycle

_PATHS_AT_ONCE = 256
Route = tuple[list[Hashable], Number]


class TooLongError(Exception):
    """The paths of a flow have more steps than the caller has time for."""


@dataclass(frozen=True, eq=False)
class Paths:
    """Sequences of node indices, and what each carries."""

    nodes: list[tuple[int, ...]]
    amounts: Exact


def loads(network: Network, paths: Paths) -> Exact:
    """Return the amount on each arc. A total is spread over parallel arcs."""
    exact, labels = replace(paths.amounts, kind=int), network.labels
    totals = _step_totals(paths, network.node_count)
    rows = [(labels[u], labels[v], exact.number(total)) for (u, v), total in totals.items()]
    # Looking arcs up by their labels is slow, so only those between the paths' steps take part.
    keys = network.stated_arcs[:, 0] * network.node_count + network.stated_arcs[:, 1]
    steps = np.sort(np.array([*(u * network.node_count + v for u, v in totals), -1]))
    near = np.flatnonzero(steps[np.searchsorted(steps, keys, side="right") - 1] == keys)
    capacities = network.capacities.like(network.capacities.units[near])
    part = Network(labels, network.stated_arcs[near], capacities, network.source, network.sink)
    amounts = flow_labels.encode(part, rows)
    units = np.zeros(network.arc_count, dtype=amounts.units.dtype)
    units[near] = amounts.units
    return Exact(units, amounts.scale, paths.amounts.kind)


def encode(network: Network, solution: Solution) -> Paths:
    """Convert pairs of (nodes, amount), dicts with those keys, or a result into `Paths`."""
    index = {label: node for node, label in enumerate(network.labels)}
    routes, amounts = [], []
    for path in solution.paths if hasattr(solution, "paths") else solution:
        try:
            labels, amount = (path["nodes"], path["amount"]) if isinstance(path, Mapping) else path
            unknown = [label for label in labels if label not in index]
        except (TypeError, ValueError, KeyError):
            raise InputError(f"a path is a pair of (nodes, amount), not {path!r}") from None
        if unknown:
            raise misfit(f"the network has no node {unknown[0]}", "unknown_node", node=unknown[0])
        routes.append(tuple(index[label] for label in labels))
        amounts.append(amount)
    return Paths(routes, Exact.of(amounts))


def decode(network: Network, paths: Paths) -> list[Route]:
    """Return (nodes, amount) for each path."""
    labels = {node: network.labels[node] for node in set().union(*paths.nodes)}
    labelled = ([labels[node] for node in nodes] for nodes in paths.nodes)
    return list(zip(labelled, paths.amounts.numbers(), strict=True))


def with_own_terminals(network: Network, paths: Paths, least: Exact | None = None) -> Paths:
    """Give each path one of the stated sources and sinks in place of the merged terminals.

    A path is split where that is needed to keep to the capacities. The arcs at the terminals first
    get their amounts in `least`, and are then filled in order.
    """
    if network.merger is None:
        return paths
    scale = math.lcm(paths.amounts.scale, network.capacities.scale, least.scale if least else 1)
    capacities = network.capacities.on_scale(scale)
    floor = np.minimum(least.on_scale(scale), capacities) if least else 0 * capacities
    shares: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)  # [arc, room], last first
    for rooms in (capacities - floor, floor):
        for arc in np.flatnonzero(rooms > 0)[::-1].tolist():
            shares[tuple(network.arcs[arc].tolist())].append([arc, int(rooms[arc])])
    found: dict[tuple[int, ...], int] = defaultdict(int)
    for nodes, amount in zip(paths.nodes, paths.amounts.on_scale(scale).tolist(), strict=True):
        steps = [shares[step] for step in dict.fromkeys([nodes[:2], nodes[-2:]])]
        while amount:
            part = min(amount, *(step[-1][1] for step in steps))
            first, last = network.stated_arcs[[steps[0][-1][0], steps[-1][-1][0]]].tolist()
            found[first[0], *nodes[1:-1], last[1]] += part
            amount -= part
            for step in steps:
                step[-1][1] -= part
                if not step[-1][1]:
                    step.pop()
    return Paths(list(found), Exact(integer_array(found.values()), scale, paths.amounts.kind))


def decompose(network: Network, flow: Exact, most_steps: float = math.inf) -> Paths:
    """Split a flow with no return into s-t paths. What runs round cycles is left out.

    The paths can be far longer than the network is large; beyond `most_steps` in all, this raises
    `TooLongError`.

    Invariant: `walk` is a simple path of arcs that still carry something, and `place` holds its
    nodes in order, each with the number of arcs before it.
    """
    used = np.flatnonzero(flow.units > 0)
    if len(used) > most_steps:
        raise TooLongError
    remaining, heads = flow.units.tolist(), network.arcs[:, 1].tolist()
    leaving: dict[int, list[int]] = defaultdict(list)
    for arc, tail in zip(used.tolist(), network.arcs[used, 0].tolist(), strict=True):
        leaving[tail].append(arc)
    found: dict[tuple[int, ...], int] = {}
    walk: list[int] = []
    place = {network.source: 0}
    while True:
        arcs = leaving[heads[walk[-1]] if walk else network.source]
        while arcs and not remaining[arcs[-1]]:
            arcs.pop()
        if not arcs and not walk:
            return Paths(list(found), flow.like(np.array(list(found.values()), dtype=object)))
        if not arcs:  # A rounded flow may end short of the sink.
            remaining[walk[-1]] = 0
            del place[heads[walk.pop()]]
            continue
        walk.append(arcs[-1])
        head = heads[arcs[-1]]
        if head != network.sink and head not in place:
            place[head] = len(walk)
            continue
        start = place.get(head, 0)
        closed = walk[start:]
        if (most_steps := most_steps - len(closed)) < 0:
            raise TooLongError
        carried = [remaining[arc] for arc in closed]
        amount = min(carried)
        if head == network.sink:
            nodes = network.nodes_along(walk) if network.merger else (*place, head)
            found[nodes] = found.get(nodes, 0) + amount
        for arc in closed:
            remaining[arc] -= amount
        del walk[start + carried.index(amount) :]
        while len(place) > len(walk) + 1:
            place.popitem()


def cycle_in_use(network: Network, flow: Exact) -> list[int] | None:
    """Return the arcs of a cycle that carries flow all the way round, if there is one."""
    used = np.flatnonzero(flow.units > 0)
    cycle = directed_cycle(network.node_count, network.arcs.take(used, axis=0))
    return None if cycle is None else used[cycle].tolist()


def _step_totals(paths: Paths, node_count: int) -> dict[tuple[int, int], int]:
    """Add up the amounts by (tail, head). The paths may be far longer than the network is large."""
    totals: dict[tuple[int, int], int] = defaultdict(int)
    amounts = paths.amounts.units.tolist()
    kind = np.int64 if sum(map(abs, amounts)) < 2**63 else object
    for start in range(0, len(amounts), _PATHS_AT_ONCE):
        batch = slice(start, start + _PATHS_AT_ONCE)
        routes = [np.fromiter(nodes, np.int64, len(nodes)) for nodes in paths.nodes[batch]]
        steps = [route[:-1] * node_count + route[1:] for route in routes]
        carried = np.repeat(np.array(amounts[batch], kind), list(map(len, steps)))
        every_step = np.concatenate(steps)
        codes = np.unique(every_step)
        sums = np.zeros(len(codes), kind)
        np.add.at(sums, np.searchsorted(codes, every_step), carried)
        for code, total in zip(codes.tolist(), sums.tolist(), strict=True):
            totals[divmod(code, node_count)] += total
    return totals
