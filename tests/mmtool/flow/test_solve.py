import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import mmtool
import reductions
from mmtool.methods import CLASSIC_METHODS, FLOW_METHODS
from tests.oracles import flow_value, integral_flows, least_flow_value, random_arcs

EXACT = [method for method in FLOW_METHODS if method not in ("descent", "branch", *CLASSIC_METHODS)]
RNG = random.Random(11)
NETWORKS = [random_arcs(RNG, RNG.randint(3, 6), RNG.randint(6, 11)) for _ in range(400)]


@pytest.fixture(scope="module")
def optima():
    return [(arcs, least_flow_value(arcs)) for arcs in NETWORKS]


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.sampled
def test_small_cyclic_networks_agree_with_exhaustive_search(method, compiled, optima, monkeypatch):
    if compiled:
        monkeypatch.setattr("mmtool.flow.core.flows.INTERPRETED_EDGES", 0)
        monkeypatch.setattr("mmtool.flow.engines.learning.solver.INTERPRETED_EDGES", 0)
    for arcs, optimum in optima:
        result = mmtool.minimum_maximal_flow(arcs, 0, 1, method=method)
        assert (result.status, result.value) == ("optimal", optimum)
        assert all(type(amount) is int for *_, amount in result.arc_flows)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("unit", [Decimal("0.1"), Fraction(1, 3), 10**9 + 7, 10**25 + 1])
@pytest.mark.sampled
def test_the_optimum_scales_with_the_capacities(method, unit, optima):
    for arcs, optimum in optima[:60]:
        result = mmtool.minimum_maximal_flow(
            [(*a[:2], a[2] * unit) for a in arcs], 0, 1, method=method
        )
        assert (result.status, result.value) == ("optimal", optimum * unit)


@pytest.mark.exhaustive
def test_capacities_of_very_different_sizes_get_no_false_proof():
    rng = random.Random(2)
    for _ in range(60):
        arcs = random_arcs(rng, 7, 18, [1, 2, 3, 10**9, 10**9 + 1, 10**9 + 3, 2 * 10**9])
        results = [mmtool.minimum_maximal_flow(arcs, 0, 1, method=m) for m in EXACT]
        assert len({(result.status, result.value) for result in results}) == 1


def test_no_return_closes_the_way_back_and_keeps_the_rows():
    arcs = [("s", "t", 1), ("t", "s", 3)]
    assert mmtool.minimum_maximal_flow(arcs, "s", "t").value == -2
    result = mmtool.minimum_maximal_flow(arcs, "s", "t", no_return=True)
    assert result.arc_flows == [("s", "t", 1), ("t", "s", 0)]
    assert mmtool.verify_flow(arcs, "s", "t", result.flow, no_return=True)
    assert not mmtool.verify_flow(arcs, "s", "t", result.flow)


def test_the_flow_is_shaped_like_that_of_networkx():
    G = nx.DiGraph([("s", "a", {"capacity": 0.1}), ("a", "t", {"capacity": 0.3})])
    assert mmtool.minimum_maximal_flow(G, "s", "t").flow == nx.maximum_flow(G, "s", "t")[1]
    multi = nx.MultiDiGraph([(0, 1, "x", {"c": 2}), (0, 1, "y", {"c": 3})])
    result = mmtool.minimum_maximal_flow(multi, 0, 1, capacity="c")
    assert result.flow == {0: {1: {"x": 2, "y": 3}}, 1: {}}
    assert mmtool.verify_flow(multi, 0, 1, result.flow, 5, capacity="c")


def test_a_network_without_arcs_carries_nothing():
    result = mmtool.minimum_maximal_flow(nx.empty_graph(2, nx.DiGraph), 0, 1)
    assert (result.status, result.value, result.arc_flows) == ("optimal", 0, [])


def test_the_descent_claims_no_more_than_its_bounds(optima):
    for arcs, optimum in optima[:100]:
        result = mmtool.minimum_maximal_flow(arcs, 0, 1, method="descent", time_limit=0.05)
        assert result.lower_bound <= optimum <= result.value


def test_the_maximum_flow_and_the_cut(optima):
    for arcs, _ in optima[:100]:
        result = mmtool.minimum_maximal_flow(arcs, 0, 1)
        assert result.maximum_flow == max(flow_value(arcs, flow) for flow in integral_flows(arcs))
        rest = nx.DiGraph(arc[:2] for arc in arcs if arc[2] and arc[:2] not in result.cut)
        assert not (0 in rest and 1 in rest and nx.has_path(rest, 0, 1))
        rows = zip(arcs, result.arc_flows, strict=True)
        assert all(row[2] == arc[2] for arc, row in rows if arc[:2] in result.cut)


def test_a_network_of_matching_shape_goes_to_the_matching_solver():
    network = reductions.reduce(nx.grid_2d_graph(8, 8), to="flow").target
    result = mmtool.minimum_maximal_flow(network)
    assert (result.status, result.value, result.method) == ("optimal", 22, "matching")


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("family", "sizes"), [("general", (60, 600)), ("layered", (3, 9, 6))])
@pytest.mark.exhaustive
def test_the_portfolio_agrees_with_the_cut_model(family, sizes, threads):
    for seed in range(3):
        network = mmtool.generate(family, *sizes, seed=seed)
        result = mmtool.minimum_maximal_flow(network, threads=threads)
        assert result.lower_bound == mmtool.minimum_maximal_flow(network, method="cut").value
        if threads == 1:
            assert result.flow == mmtool.minimum_maximal_flow(network, threads=1).flow


def test_computed_floats_at_some_size():
    rng = random.Random(3)
    arcs = [(*rng.sample(range(80), 2), rng.random()) for _ in range(500)]
    result = mmtool.minimum_maximal_flow(arcs, 0, 1)
    assert result.network.capacities.units.dtype == object
    assert result.status == "optimal"
    assert mmtool.verify_flow(arcs, 0, 1, result.flow, result.value)


def test_one_thread_closes_the_gap_that_rounding_leaves():
    c = 1_000_003
    arcs = [("s", "a", c), ("s", "b", c), ("a", "b", 2 * c), ("a", "t", c), ("b", "t", c)]
    result = mmtool.minimum_maximal_flow(arcs, "s", "t", threads=1, time_limit=30)
    assert (result.status, result.value) == ("optimal", c)
