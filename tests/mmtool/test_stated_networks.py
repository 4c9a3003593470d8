"""Unlimited arcs and several terminals, against the definitions."""

import itertools
import math
import random

import networkx as nx
import pytest

import mmtool
from reductions import InputError, as_network

SOURCES, SINKS = [0, 1], [4, 5]


def random_arcs(rng, count):
    return [(*rng.sample(range(6), 2), rng.choice([1, 1, 2, math.inf])) for _ in range(count)]


def network_of(arcs):
    G = nx.MultiDiGraph()
    G.add_nodes_from(range(6))
    G.add_weighted_edges_from(arcs, "capacity")
    return as_network(G, SOURCES, SINKS)


def flows(arcs, ranges):
    """Yield each flow in the ranges, with its value."""
    for flow in itertools.product(*ranges):
        net = [0] * 6
        for (tail, head, _), amount in zip(arcs, flow, strict=True):
            net[tail] += amount
            net[head] -= amount
        if net[2] == net[3] == 0:
            yield flow, net[0] + net[1]


def can_grow(arcs, has_room):
    return any(any(more) for more, _ in flows(arcs, [range(1 + room) for room in has_room]))


@pytest.mark.parametrize("seed", range(60))
def test_flows_agree_with_the_definition(seed):
    arcs = random_arcs(random.Random(seed), 6)
    network = network_of(arcs)
    if can_grow(arcs, [capacity == math.inf for *_, capacity in arcs]):
        with pytest.raises(InputError, match=r"no flow is maximal: .* -> .* is unlimited"):
            mmtool.minimum_maximal_flow(network)
        return
    most = sum(capacity for *_, capacity in arcs if capacity < math.inf)
    least = min(
        value
        for flow, value in flows(arcs, [range(min(arc[2], most) + 1) for arc in arcs])
        if not can_grow(arcs, [x < arc[2] for x, arc in zip(flow, arcs, strict=True)])
    )
    result = mmtool.minimum_maximal_flow(network, threads=1)
    assert (result.status, result.value) == ("optimal", least)
    assert sorted(row[:2] for row in result.arc_flows) == sorted(arc[:2] for arc in arcs)
    assert mmtool.verify("flow", network, result.arc_flows, value=least)


@pytest.mark.parametrize("seed", range(40))
def test_uflows_agree_with_one_source_before_all_and_one_sink_behind(seed):
    arcs = random_arcs(random.Random(seed), 12)
    network = network_of(arcs)
    inner = [(u, v, min(c, 99)) for u, v, c in arcs if v not in SOURCES and u not in SINKS]
    outer = [*(("s", v, 999) for v in SOURCES), *((v, "t", 999) for v in SINKS)]
    expected = mmtool.minimum_maximal_uflow(inner + outer, "s", "t", threads=1).value
    if expected >= 99:
        with pytest.raises(InputError, match="no u-flow is maximal"):
            mmtool.minimum_maximal_uflow(network)
        return
    result = mmtool.minimum_maximal_uflow(network, threads=1)
    assert (result.status, result.value) == ("optimal", expected)
    assert mmtool.verify("uflow", network, result.paths, value=expected)
    assert mmtool.verify("uflow", network, result.arc_flows, value=expected)


def test_an_arc_of_networkx_without_a_capacity_is_unlimited():
    G = nx.DiGraph([("s", "a"), ("a", "t", {"capacity": 0.5})])
    network = as_network(G, "s", "t")
    assert network.to_networkx().edges["s", "a"] == {"capacity": math.inf}
    assert mmtool.minimum_maximal_flow(network).value == 0.5
    assert "balance" in mmtool.verify_flow(G, "s", "t", [("s", "a", 99)]).reason
    with pytest.raises(InputError, match="no capacity"):
        as_network(nx.DiGraph([("s", "t")]), "s", "t")


def test_a_tuple_is_a_node_if_there_is_one():
    arcs = [((0, 1), "t", 1), (0, "t", 2), (1, "t", 4)]
    assert mmtool.minimum_maximal_flow(arcs, (0, 1), "t").value == 1
    assert mmtool.minimum_maximal_flow(arcs, [0, 1], "t").value == 6
    assert mmtool.minimum_maximal_flow(arcs[1:], (0, 1), "t").value == 6
    with pytest.raises(InputError, match="same node"):
        as_network(arcs, [0, "t"], "t")


def test_closing_the_way_back_leaves_a_maximal_flow():
    arcs = [("s", "t", 2), ("t", "s", math.inf)]
    result = mmtool.minimum_maximal_flow(arcs, "s", "t", no_return=True)
    assert result.value == 2
    assert mmtool.verify("flow", arcs, result, source="s", sink="t", no_return=True)
