"""The building blocks of the papers, on a caller's network and numbers."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from mmtool.flow.classic.circulations import Circulations
from mmtool.flow.core.flows import Flows
from reductions.errors import InputError
from reductions.exact import Exact, Number
from reductions.problems import flow as flow_problem
from reductions.problems.catalogue import PROBLEMS
from reductions.problems.network import Network


@dataclass(frozen=True)
class Cut:
    """A set of `nodes` whose lower bounds bring in `inflow`, although only `capacity` can leave."""

    nodes: list[Hashable]
    inflow: Number
    capacity: Number


@dataclass(frozen=True)
class Certificate:
    """Whole numbers with z_tail - z_head + u - v = 1 on each arc, where u, v >= 0.

    `u` is 0 on every arc that is not saturated, and `z` is 0 at both terminals.
    """

    z: dict[Hashable, int]
    u: list[int]
    v: list[int]


def gamma(network: Network, lower: Any) -> Number:
    """Return the greatest value of a flow that is at least `lower`, or -inf if there is none.

    It is concave, and its least finite value is the minimum maximal flow (Shi and Yamamoto 1997).

    >>> from reductions import as_network
    >>> arcs = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]
    >>> diamond = as_network(arcs, "s", "t")
    >>> gamma(diamond, [0, 0, 0, 0, 0]), gamma(diamond, {("a", "b"): 1})
    (2, 1)
    """
    flows, bounds = _within_capacity(network, lower)
    flow = flows.most_flow(bounds.units)[0]
    return -math.inf if flow is None else bounds.number(flows.value(flow))


def maximum_flow_above(network: Network, lower: Any) -> list[Number] | None:
    """Return the amounts of a flow that attains `gamma`, or None if there is none."""
    flows, bounds = _within_capacity(network, lower)
    flow = flows.most_flow(bounds.units)[0]
    return None if flow is None else bounds.like(flow).numbers()


def violated_cut(network: Network, lower: Any) -> Cut | None:
    """Return None if `lower` is in L, the lower bounds that some flow meets; otherwise the proof.

    The cut violates Hoffman's condition, and holds both terminals or neither.
    """
    flows, bounds = _within_capacity(network, lower)
    flow, inside = flows.most_flow(bounds.units)
    if flow is not None:
        return None
    sums = bounds.units[flows.leaving(~inside)].sum(), flows.capacity[flows.leaving(inside)].sum()
    nodes = [network.labels[node] for node in np.flatnonzero(inside).tolist()]
    return Cut(nodes, *map(bounds.number, sums))


def gap(network: Network, x: Any) -> Number:
    """Return r(x), the most that a flow above x adds on all arcs together; -inf if there is none.

    It is concave, and on feasible flows it is 0 exactly at the maximal ones (Hue and Vu).
    """
    flows, point = on_common_scale(network, x)
    above = _fullest_above(flows, point.units)
    return -math.inf if above is None else point.number(int(above.sum()) - int(point.units.sum()))


def gap_subgradient(network: Network, x: Any) -> list[int]:
    """Return a subgradient g of the convex function -r: r(y) <= r(x) - g (y - x) for every y."""
    flows, point = on_common_scale(network, x)
    above = _fullest_above(flows, point.units)
    if above is None:
        raise InputError("no flow lies above x, so r has no subgradient there")
    can_lose = above > np.maximum(point.units, 0)
    weights = Circulations(flows).weights(above < flows.capacity, can_lose)
    return np.where(point.units < 0, 1, weights).tolist()


def penalty(network: Network) -> int:
    """Return a t* such that, for every t > t*, the least of value + t r(x) is at a maximal flow.

    It is the range of the value over the feasible flows, times the capacities' denominator.
    """
    least, greatest = _flows(network).value_range()
    return greatest - least


def certificate(network: Network, flow: Any) -> Certificate:
    """Prove that a flow is maximal, as in Theorem 2.1 of Lu, Mizuno and Shi (2018).

    Raises `InvalidSolutionError`, with a witness, if it is not.
    """
    flows, amounts = _flows(network), arc_vector(network, flow)
    flow_problem.accept(network, amounts).require()
    is_open = ~flow_problem.saturated(network, amounts)
    z = Circulations(flows).potentials(is_open, np.zeros_like(is_open))
    excess = z[flows.tails] - z[flows.heads] - 1
    u, v = (np.maximum(side, 0).tolist() for side in (-excess, excess))
    return Certificate(dict(zip(network.labels, z.tolist(), strict=True)), u, v)


def weight_vector(network: Network, flow: Any) -> list[Fraction]:
    """Return weights under which a maximal flow is the heaviest of all flows.

    They lie in the simplex of section 2.2 of Hue and Vu: each is at least 1, and for n arcs they
    add up to n^2. Raises `InvalidSolutionError` if the flow is not maximal.
    """
    weights = [1 + v for v in certificate(network, flow).v]
    total = sum(weights)
    return [Fraction(weight * len(weights) ** 2, total) for weight in weights]


def arc_vector(network: Network, vector: Any) -> Exact:
    """Read one number for each arc, from a sequence in input order or from a labelled flow."""
    if isinstance(vector, Iterable) and not isinstance(vector, Mapping):
        vector = list(vector)
        if not any(isinstance(item, Iterable) for item in vector):
            if len(vector) != network.arc_count:
                raise InputError(f"there are {len(vector)} numbers for {network.arc_count} arcs")
            return Exact.of(vector)
    return flow_problem.encode(network, vector)


def _flows(network: Network) -> Flows:
    return Flows(PROBLEMS["flow"].adapt(network), np.zeros(1, dtype=np.int64))


def on_common_scale(network: Network, vector: Any) -> tuple[Flows, Exact]:
    """Return the network and a vector on its arcs in one unit, and the same type of array."""
    flows, given = _flows(network), arc_vector(network, vector)
    scale = math.lcm(given.scale, network.capacities.scale)
    flows = flows.refined(scale // network.capacities.scale)
    kind = network.capacities.kind if given.kind is int else given.kind
    return flows, Exact(given.on_scale(scale), scale, kind)


def _within_capacity(network: Network, lower: Any) -> tuple[Flows, Exact]:
    flows, bounds = on_common_scale(network, lower)
    astray = np.flatnonzero((bounds.units < 0) | (bounds.units > flows.capacity))
    if len(astray):
        tail, head = network.ends(astray[0])
        raise InputError(f"the lower bound of arc {tail} -> {head} is not from 0 to its capacity")
    return flows, Exact(bounds.units.astype(flows.capacity.dtype), bounds.scale, bounds.kind)


def _fullest_above(flows: Flows, point: np.ndarray) -> np.ndarray | None:
    if (point > flows.capacity).any():
        return None
    lower = np.maximum(point, 0).astype(flows.capacity.dtype)
    start = flows.most_flow(lower)[0]
    return None if start is None else Circulations(flows).fullest(start, lower)
