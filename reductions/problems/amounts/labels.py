"""Flows as callers write them (nested dicts, rows) and as one amount per arc."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from reductions.aliases import Solution
from reductions.errors import InputError
from reductions.exact import Exact, Number, common_kind, to_fraction
from reductions.problems.graph import labels_at
from reductions.problems.network import Network
from reductions.problems.verdict import misfit

Row = tuple[Hashable, Hashable, Number]
FlowDict = dict[Hashable, dict[Hashable, Any]]


def rows(network: Network, flow: Exact) -> list[Row]:
    """Return (tail, head, amount) for every arc, in input order."""
    tails, heads = labels_at(network.labels, network.stated_arcs.T)
    return list(zip(tails, heads, flow.numbers(), strict=True))


def decode(network: Network, flow: Exact) -> FlowDict:
    """Return `flow[tail][head]`, as networkx does; `flow[tail][head][key]` for its multigraphs.

    Parallel arcs without keys are added up.
    """
    nested: FlowDict = {label: {} for label in network.labels}
    if network.keys is not None:
        for (tail, head, amount), key in zip(rows(network, flow), network.keys, strict=True):
            nested[tail].setdefault(head, {})[key] = amount
        return nested
    for (tail, head), arcs in _arcs_by_ends(network).items():
        nested[tail][head] = flow.number(sum(flow.units[arc] for arc in arcs))
    return nested


def encode(network: Network, solution: Solution) -> Exact:
    """Return one amount per arc from rows, a nested dict, `{(tail, head): amount}` or a result.

    An arc that is not mentioned carries nothing. If parallel arcs get fewer amounts than there are
    arcs, the total is spread over them: feasibility and maximality depend on the total alone.
    """
    arcs_between = _arcs_by_ends(network)
    amounts: list[Any] = [0] * network.arc_count
    claimed: dict[tuple[Hashable, Hashable], list[Any]] = defaultdict(list)
    for tail, head, amount in _claimed_rows(getattr(solution, "arc_flows", solution)):
        arcs = arcs_between.get((tail, head))
        if arcs is None:
            if isinstance(amount, Mapping) or to_fraction(amount):
                reason = f"the network has no arc {tail} -> {head}"
                raise misfit(reason, "not_an_arc", arc=(tail, head))
        elif isinstance(amount, Mapping):
            claimed[tail, head] += _in_key_order(network, arcs, amount)
        else:
            claimed[tail, head].append(amount)
    kind = common_kind({type(amount) for given in claimed.values() for amount in given})
    for (tail, head), given in claimed.items():
        arcs = arcs_between[tail, head]
        if len(given) > len(arcs):
            reason = (
                f"arc {tail} -> {head} is listed {len(given)} times, the network has {len(arcs)}"
            )
            raise misfit(reason, "repeated_arc", arc=(tail, head))
        if len(given) < len(arcs) and min(map(to_fraction, given)) >= 0:
            given = _spread(network, arcs, given)
        for arc, amount in zip(arcs, given, strict=False):
            amounts[arc] = amount
    return replace(Exact.of(amounts), kind=kind)


def _arcs_by_ends(network: Network) -> dict[tuple[Hashable, Hashable], list[int]]:
    arcs: dict[tuple[Hashable, Hashable], list[int]] = {}
    labels = network.labels
    for arc, (tail, head) in enumerate(zip(*network.stated_arcs.T.tolist(), strict=True)):
        arcs.setdefault((labels[tail], labels[head]), []).append(arc)
    return arcs


def _claimed_rows(solution: Solution) -> Iterator[tuple[Hashable, Hashable, Any]]:
    if hasattr(solution, "todok"):  # scipy gives each amount again, negated, on the reverse arc
        entries = {(int(u), int(v)): x for (u, v), x in solution.todok().items()}
        solution = [
            (u, v, x) for (u, v), x in entries.items() if x > 0 or entries.get((v, u)) != -x
        ]
    elif isinstance(solution, Mapping):
        solution = _flatten(solution)
    if not isinstance(solution, Iterable):
        raise InputError(f"a flow is a dict or an iterable of rows, not {type(solution).__name__}")
    for row in solution:
        try:
            tail, head, amount = row
            hash((tail, head))
        except (TypeError, ValueError):
            raise InputError(f"a row of a flow is (tail, head, amount), not {row!r}") from None
        yield tail, head, amount


def _flatten(solution: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    for key, value in solution.items():
        if isinstance(value, Mapping):
            yield from ((key, head, amount) for head, amount in value.items())
        else:
            yield (*key, value) if isinstance(key, tuple) else (key, value)


def _in_key_order(network: Network, arcs: list[int], amounts: Mapping[Any, Any]) -> list[Any]:
    keys = range(len(arcs)) if network.keys is None else [network.keys[arc] for arc in arcs]
    for key in amounts:
        if key not in keys:
            tail, head = network.ends(arcs[0])
            reason = f"the network has no arc {tail} -> {head} with key {key}"
            raise misfit(reason, "not_an_arc", arc=(tail, head))
    return [amounts.get(key, 0) for key in keys]


def _spread(network: Network, arcs: list[int], given: list[Any]) -> list[Fraction]:
    """Share the total of `given` among parallel arcs, by filling them in order.

    The widest arc is filled last and takes all that remains, so any rounding error lands on it.
    """
    capacities = network.capacities.units[arcs].tolist()
    widest = max(reversed(range(len(arcs))), key=capacities.__getitem__)
    remaining, shares = sum(map(to_fraction, given), Fraction(0)), []
    for units in capacities[:widest] + capacities[widest + 1 :]:
        shares.append(min(remaining, Fraction(units, network.capacities.scale)))
        remaining -= shares[-1]
    return [*shares[:widest], remaining, *shares[widest:]]
