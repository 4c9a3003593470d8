import itertools
import random
from decimal import Decimal

import networkx as nx
import pytest

from reductions import InputError, as_network
from reductions.problems.flow import verify
from tests.oracles import flow_value, maximal_flows, random_arcs


def rows(arcs, amounts):
    return [(tail, head, amount) for (tail, head, _), amount in zip(arcs, amounts, strict=True)]


def test_exactly_the_flows_below_no_other_are_accepted():
    rng = random.Random(1)
    for _ in range(120):
        arcs = random_arcs(rng, nodes=4, arcs=6)
        network, maximal = as_network(arcs, 0, 1), set(map(tuple, maximal_flows(arcs).tolist()))
        for amounts in itertools.product(*(range(capacity + 1) for *_, capacity in arcs)):
            verdict = verify(network, rows(arcs, amounts))
            assert bool(verdict) == (amounts in maximal)
            if verdict:
                assert verdict.value == flow_value(arcs, amounts)
            elif verdict.witness["kind"].startswith("unsaturated"):
                open_arcs = {a[:2] for a, x in zip(arcs, amounts, strict=True) if x < a[2]}
                assert set(itertools.pairwise(verdict.witness["nodes"])) <= open_arcs


@pytest.mark.parametrize(
    ("flow", "witness"),
    [
        ({"s": {"a": 3}}, {"kind": "over_capacity", "arc": ("s", "a"), "amount": 3, "capacity": 2}),
        ({"s": {"a": -1}}, {"kind": "negative_amount", "arc": ("s", "a"), "amount": -1}),
        ({"s": {"a": 1}}, {"kind": "out_of_balance", "node": "a", "inflow": 1, "outflow": 0}),
        ({}, {"kind": "unsaturated_path", "nodes": ["s", "a", "t"], "amount": 1}),
        ({("s", "t"): 1}, {"kind": "not_an_arc", "arc": ("s", "t")}),
        ([("s", "a", 1), ("s", "a", 0)], {"kind": "repeated_arc", "arc": ("s", "a")}),
        (
            [("s", "a", 1), ("a", "t", 1)],
            {"kind": "unsaturated_cycle", "nodes": ["a", "b", "a"], "amount": 4},
        ),
    ],
)
def test_a_rejection_has_its_witness(flow, witness):
    network = as_network([("s", "a", 2), ("a", "t", 1), ("a", "b", 4), ("b", "a", 5)], "s", "t")
    assert verify(network, flow).witness == witness


def test_a_blocking_flow_with_an_open_way_back_is_not_maximal():
    network = as_network([("s", "t", 1), ("t", "s", 1)], "s", "t")
    assert verify(network, [("s", "t", 1)]).witness["nodes"] == ["t", "s"]


def test_a_total_is_spread_over_parallel_arcs():
    network = as_network([("s", "t", 1), ("s", "t", Decimal("0.5"))], "s", "t")
    assert verify(network, {"s": {"t": 1.5}}).value == Decimal("1.5")
    assert verify(network, {"s": {"t": 1.25}}).witness["kind"] == "unsaturated_path"
    assert verify(network, {"s": {"t": 2}}).witness["kind"] == "over_capacity"


def test_rounded_amounts_pass_within_the_stated_tolerance_only():
    network = as_network([("s", "a", 0.1), ("s", "a", 0.2), ("a", "t", 0.3)], "s", "t")
    rounded = [("s", "a", 0.1), ("s", "a", 0.2), ("a", "t", 0.1 + 0.2)]
    assert "tolerance" in verify(network, rounded, 0.1 + 0.2).reason
    assert not verify(network, rounded, tolerance=0)
    assert not verify(network, [("s", "a", 0.2999), ("a", "t", 0.2999)])
    assert verify(network, rounded, 0.31).witness["kind"] == "wrong_value"


def test_whole_numbers_get_no_tolerance():
    network = as_network([("s", "t", 10**15)], "s", "t")
    assert not verify(network, [("s", "t", 10**15 - 1)])
    assert not verify(network, [("s", "t", 10**15)], 10**15 - 1)


def test_a_large_arc_does_not_hide_a_small_one():
    network = as_network([("s", "t", 1e12 + 0.5), ("s", "a", 0.001), ("a", "t", 0.001)], "s", "t")
    assert not verify(network, [("s", "t", 1e12 + 0.5)])


@pytest.mark.parametrize(
    ("arcs", "s", "t", "message"),
    [
        ([("s", "t", -1)], "s", "t", "negative capacity"),
        ([("s", "t", float("nan"))], "s", "t", "not a finite number"),
        ([("s", "t", float("nan"))], "s", "t", "not a finite number"),
        (nx.DiGraph(["st"]), "s", "t", "has no capacity"),
        ([("s", "t", 1)], "s", "s", "the same node"),
        ([("s", "t", 1)], "s", "z", "'z' is not a node"),
        ([("s", "t", 1)], None, "t", "name the source"),
    ],
)
def test_a_bad_network_is_refused(arcs, s, t, message):
    with pytest.raises(InputError, match=message):
        as_network(arcs, s, t)
