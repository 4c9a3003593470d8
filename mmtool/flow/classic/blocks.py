"""The building blocks of the papers, on a caller's network and numbers."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mmtool.flow.classic.circulations import Circulations
from mmtool.flow.classic.vectors import arc_vector, flows_of, on_common_scale
from mmtool.flow.core.flows import Flows
from reductions.aliases import Solution
from reductions.errors import InputError
from reductions.exact import Exact, Number
from reductions.problems import flow as flow_problem
from reductions.problems.network import Network


@dataclass(frozen=True)
class Cut:
    """A set of nodes that shows that no flow meets some lower bounds.

    Attributes
    ----------
    nodes : list
        The set.
    inflow, capacity : number
        What the lower bounds bring in, and the less that can leave.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> violated_cut(path, [2, 0]).nodes
    ['a']
    """

    nodes: list[Hashable]
    inflow: Number
    capacity: Number


@dataclass(frozen=True)
class Certificate:
    """Whole numbers with z_tail - z_head + u - v = 1 on each arc, where u, v >= 0.

    Attributes
    ----------
    z : dict
        By node; 0 at both terminals.
    u, v : list
        By arc; `u` is 0 on every arc that is not saturated.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> certificate(path, [1, 1]).z
    {'s': 0, 'a': -1, 't': 0}
    """

    z: dict[Hashable, int]
    u: list[int]
    v: list[int]


def gamma(network: Network, lower: Solution) -> Number:
    """Return the greatest value of a flow that is at least `lower`, or -inf if there is none.

    It is concave, and its least finite value is the minimum maximal flow (Shi and Yamamoto 1997).

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    lower : vector on the arcs
        A sequence in input order, or a flow in any form that `verify_flow` takes.

    Returns
    -------
    number

    Raises
    ------
    InputError
        If a lower bound is not from 0 to its arc's capacity.

    Examples
    --------
    >>> from reductions import as_network
    >>> arcs = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]
    >>> diamond = as_network(arcs, "s", "t")
    >>> gamma(diamond, [0, 0, 0, 0, 0]), gamma(diamond, {("a", "b"): 1})
    (2, 1)
    """
    flows, bounds = _within_capacity(network, lower)
    flow = flows.most_flow(bounds.units)[0]
    return -math.inf if flow is None else bounds.number(flows.value(flow))


def maximum_flow_above(network: Network, lower: Solution) -> list[Number] | None:
    """Find a flow that attains `gamma`.

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    lower : vector on the arcs
        A sequence in input order, or a flow in any form that `verify_flow` takes.

    Returns
    -------
    list or None
        The amounts in input order, or None if no flow is at least `lower`.

    Raises
    ------
    InputError
        If a lower bound is not from 0 to its arc's capacity.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> maximum_flow_above(path, [0, 0]), maximum_flow_above(path, [2, 0])
    ([1, 1], None)
    """
    flows, bounds = _within_capacity(network, lower)
    flow = flows.most_flow(bounds.units)[0]
    return None if flow is None else bounds.like(flow).numbers()


def violated_cut(network: Network, lower: Solution) -> Cut | None:
    """Decide whether `lower` is in L, the lower bounds that some flow meets.

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    lower : vector on the arcs
        A sequence in input order, or a flow in any form that `verify_flow` takes.

    Returns
    -------
    Cut or None
        None if it is. The cut violates Hoffman's condition, and holds both terminals or neither.

    Raises
    ------
    InputError
        If a lower bound is not from 0 to its arc's capacity.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> violated_cut(path, [2, 0])
    Cut(nodes=['a'], inflow=2, capacity=1)
    """
    flows, bounds = _within_capacity(network, lower)
    flow, inside = flows.most_flow(bounds.units)
    if flow is not None:
        return None
    sums = bounds.units[flows.leaving(~inside)].sum(), flows.capacity[flows.leaving(inside)].sum()
    nodes = [network.labels[node] for node in np.flatnonzero(inside).tolist()]
    return Cut(nodes, *map(bounds.number, sums))


def gap(network: Network, x: Solution) -> Number:
    """Return r(x), the most that a flow above x adds on all arcs together; -inf if there is none.

    It is concave, and on feasible flows it is 0 exactly at the maximal ones (Hue and Vu).

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    x : vector on the arcs
        As `lower` for `gamma`; it need not be a flow.

    Returns
    -------
    number

    Raises
    ------
    InputError
        If the vector does not fit the arcs.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> gap(path, [0, 0]), gap(path, [1, 1])
    (2, 0)
    """
    flows, point = on_common_scale(network, x)
    above = _fullest_above(flows, point.units)
    return -math.inf if above is None else point.number(int(above.sum()) - int(point.units.sum()))


def gap_subgradient(network: Network, x: Solution) -> list[int]:
    """Return a subgradient g of the convex function -r: r(y) <= r(x) - g (y - x) for every y.

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    x : vector on the arcs
        As `lower` for `gamma`; it need not be a flow.

    Returns
    -------
    list of int
        One entry for each arc.

    Raises
    ------
    InputError
        If no flow lies above x.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> gap_subgradient(path, [0, 0])
    [1, 1]
    """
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

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.

    Returns
    -------
    int

    Raises
    ------
    InputError
        If this is no network.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> penalty(path)
    1
    """
    least, greatest = flows_of(network).value_range()
    return greatest - least


def certificate(network: Network, flow: Solution) -> Certificate:
    """Prove that a flow is maximal, as in Theorem 2.1 of Lu, Mizuno and Shi (2018).

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    flow : vector on the arcs
        As `lower` for `gamma`.

    Returns
    -------
    Certificate

    Raises
    ------
    InvalidSolutionError
        With a witness, if the flow is not maximal.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> certificate(path, [1, 1]).u
    [0, 2]
    """
    flows, amounts = flows_of(network), arc_vector(network, flow)
    flow_problem.accept(network, amounts).require()
    is_open = ~flow_problem.saturated(network, amounts)
    z = Circulations(flows).potentials(is_open, np.zeros_like(is_open))
    excess = z[flows.tails] - z[flows.heads] - 1
    u, v = (np.maximum(side, 0).tolist() for side in (-excess, excess))
    return Certificate(dict(zip(network.labels, z.tolist(), strict=True)), u, v)


def weight_vector(network: Network, flow: Solution) -> list[Fraction]:
    """Return weights under which a maximal flow is the heaviest of all flows.

    Parameters
    ----------
    network : Network
        From `mmtool.read` or `reductions.as_network`.
    flow : vector on the arcs
        As `lower` for `gamma`.

    Returns
    -------
    list of Fraction
        They lie in the simplex of section 2.2 of Hue and Vu: each is at least 1, and for n arcs
        they add up to n^2.

    Raises
    ------
    InvalidSolutionError
        With a witness, if the flow is not maximal.

    Examples
    --------
    >>> from reductions import as_network
    >>> path = as_network([("s", "a", 2), ("a", "t", 1)], "s", "t")
    >>> sum(weight_vector(path, [1, 1]))
    Fraction(4, 1)
    """
    weights = [1 + v for v in certificate(network, flow).v]
    total = sum(weights)
    return [Fraction(weight * len(weights) ** 2, total) for weight in weights]


def _within_capacity(network: Network, lower: Solution) -> tuple[Flows, Exact]:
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
