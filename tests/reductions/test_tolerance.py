"""An accepted claim stands for an exact maximal flow nearby, however wide the capacities."""

import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import mmtool
import reductions
from reductions.problems import flow
from tests.oracles import random_arcs

B, NANO = 10**12, Fraction(1, 10**9)


def verdict_on(arcs, amounts, value=None, verify=mmtool.verify_flow):
    rows = [(*arc[:2], amount) for arc, amount in zip(arcs, amounts, strict=True)]
    return verify(arcs, "s", "t", rows, value)


@pytest.mark.parametrize("kind", [float, Decimal, Fraction])
def test_a_huge_amount_hides_no_fault(kind):
    half = kind("0.5")
    eddy = [(*"sa", 5), (*"at", 5), (*"ab", B), (*"ba", B)]
    assert verdict_on(eddy, [half, 5, B, B]).witness["kind"] == "out_of_balance"
    beside = [(*"st", B), (*"sa", half), (*"at", half)]
    assert verdict_on(beside, [B + 999, half, half]).witness["kind"] == "over_capacity"
    assert verdict_on(beside, [B - 999, half, half]).witness["kind"] == "unsaturated_path"
    assert verdict_on(beside, [B, half, half])
    apart = [(*"st", half), (*"ab", B), (*"ba", B)]
    assert verdict_on(apart, [half, B, B], -900).witness["kind"] == "wrong_value"


@pytest.mark.parametrize("capacities", [(0.1, 0.2, 0), (0, 0.1, 0.2), (0.2, 0, 0.1)])
@pytest.mark.parametrize("verify", [mmtool.verify_flow, mmtool.verify_uflow])
def test_a_rounded_total_of_parallel_arcs_passes_in_any_order(capacities, verify):
    verdict = verify([(*"st", c) for c in capacities], "s", "t", {"s": {"t": 0.1 + 0.2}})
    assert (verdict.valid, verdict.value) == (True, 0.3)
    assert 0 < verdict.distance < 1e-16


def test_small_errors_cannot_add_up_along_a_path():
    nodes = ["s", *range(50), "t"]
    arcs = [(u, v, 1) for u, v in nx.utils.pairwise(nodes)]
    assert not verdict_on(arcs, [1 - Fraction(place, 10**9) for place in range(len(arcs))])


def is_maximal_flow(arcs, amounts):
    balance, open_arcs = dict.fromkeys(range(9), 0), nx.DiGraph()
    for (tail, head, capacity), amount in zip(arcs, amounts, strict=True):
        if not 0 <= amount <= capacity:
            return False
        balance[tail] -= amount
        balance[head] += amount
        if amount < capacity:
            open_arcs.add_edge(max(tail, 1), max(head, 1))
    return not any(balance[v] for v in range(2, 9)) and nx.is_directed_acyclic_graph(open_arcs)


@pytest.mark.exhaustive
def test_no_false_claim_passes_where_capacities_span_fifteen_digits():
    rng, outcomes = random.Random(11), set()
    for _ in range(400):
        sizes = [Fraction(rng.randint(1, 999) * 10**digits, 1000) for digits in range(13)]
        arcs = random_arcs(rng, 6, 14, sizes)
        true = [row[2] for row in mmtool.minimum_maximal_flow(arcs, 0, 1, time_limit=0).arc_flows]
        allowed = [min(max(x, 1), a[2], 10**6) * NANO for x, a in zip(true, arcs, strict=True)]
        size = rng.choice([Fraction(1, 100), Fraction(9, 10), 3, 1000])
        claim = [
            x + rng.choice([-1, 0, 0, 0, 1]) * size * error * (x > 0)
            for x, error in zip(true, allowed, strict=True)
        ]
        network = reductions.as_network(arcs, 0, 1)
        rows = [(*arc[:2], x) for arc, x in zip(arcs, claim, strict=True)]
        verdict, exact = flow.settle(network, flow.encode(network, rows))
        outcomes.add((size, verdict.valid))
        if verdict:
            assert is_maximal_flow(arcs, exact.numbers())
            assert verdict.value == sum(
                x * ((a[0] == 0) - (a[1] == 0)) for a, x in zip(arcs, exact.numbers(), strict=True)
            )
            for said, meant, error in zip(claim, exact.numbers(), allowed, strict=True):
                assert abs(said - meant) <= min(
                    verdict.distance, error * Fraction(1001, 1000) + Fraction(said) / 2**50
                )
    assert (Fraction(1, 100), False) not in outcomes
    assert {(Fraction(9, 10), True), (3, False)} <= outcomes
