import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.matching import tuning
from mmtool.matching.core.pieces import split
from mmtool.methods import CLASSIC_METHODS, MATCHING_METHODS
from reductions import as_graph
from tests.oracles import atlas_optima, least_cost, random_graph

EXACT = [
    method for method in MATCHING_METHODS if method not in ("local", "cover", *CLASSIC_METHODS)
]


def assert_optimal(G, optimum, **options):
    result = mmtool.minimum_maximal_matching(G, **options)
    assert (result.status, result.value, result.lower_bound) == ("optimal", optimum, optimum)
    assert nx.is_maximal_matching(G, set(result.matching))


@pytest.mark.parametrize("method", [method for method in EXACT if method != "flow"])
@pytest.mark.parametrize(
    "share", [0, *(pytest.param(share, marks=pytest.mark.exhaustive) for share in (1, 2, 3))]
)
def test_every_graph_on_up_to_seven_vertices(method, share):
    for G, optimum in atlas_optima()[share::4]:
        assert_optimal(G, optimum, method=method)


@pytest.mark.parametrize("size", [5, pytest.param(6, marks=pytest.mark.exhaustive)])
def test_every_smaller_graph_through_flow(size):
    """Its network is several times the graph's size, so seven vertices would take minutes."""
    for G, optimum in atlas_optima(size):
        assert_optimal(G, optimum, method="flow")


def test_cover_runs_its_successor():
    result = mmtool.minimum_maximal_matching(nx.random_regular_graph(3, 60, seed=1), method="cover")
    assert (result.status, result.value) == ("optimal", 20)


def test_the_first_bound_is_at_least_half_a_greedy_matching():
    G = nx.barabasi_albert_graph(400, 6, seed=1)
    seen = []
    for limit in (0, 0.05):
        result = mmtool.minimum_maximal_matching(G, time_limit=limit, progress=seen.append)
        assert 2 * result.lower_bound >= result.value
    assert all(2 * news.lower_bound >= news.value for news in seen if news.value is not None)


def test_local_search_finds_them_too_and_claims_no_more_than_its_bound():
    for G, optimum in atlas_optima():
        result = mmtool.minimum_maximal_matching(G, method="local")
        assert result.lower_bound <= optimum == result.value


@pytest.mark.parametrize("threads", [1, 2])
def test_the_whole_portfolio_on_small_graphs(threads, monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_VERTICES", 0)
    monkeypatch.setattr(tuning, "DENSE_VERTICES", 0)
    rng = random.Random(threads)
    for _ in range(100):
        G = random_graph(rng, 8, 14)
        assert_optimal(G, least_cost(G.edges), threads=threads)


def no_room(*arguments):
    raise MemoryError


@pytest.mark.parametrize("mishap", ["full tables", "no memory"])
def test_on_a_huge_component_branch_and_cut_follows_the_dynamic_program(mishap, monkeypatch):
    limits = {"HUGE_EDGES": 0, "MAX_BITSET_VERTICES": 0, "DENSE_VERTICES": 0, "TABLE_MEMORY": 1000}
    for name, value in limits.items():
        monkeypatch.setattr(tuning, name, value)
    if mishap == "no memory":
        monkeypatch.setattr("mmtool.matching.engines.dp.passes.new_pool", no_room)
    assert_optimal(nx.random_regular_graph(3, 60, seed=1), 20, time_limit=60)


WEIGHTS = {
    "signed": lambda rng: rng.randint(-5, 9),
    "zeros": lambda rng: rng.choice([0, 0, 1]),
    "decimal": lambda rng: Decimal(rng.randint(-20, 300)) / 100,
    "large": lambda rng: rng.randint(1, 10**13),
    "wide": lambda rng: rng.randint(-(10**24), 10**25),
}


@pytest.mark.parametrize("method", [method for method in EXACT if method != "flow"])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_weights(method, kind):
    rng = random.Random(kind)
    for _ in range(20):
        G = nx.disjoint_union(random_graph(rng, 4, 11), random_graph(rng, 2, 5))
        weights = [WEIGHTS[kind](rng) for _ in G.edges]
        nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "cost")
        assert_optimal(G, least_cost(G.edges, weights), weight="cost", method=method)


def test_a_dominating_set_does_not_stand_in_for_a_weighted_matching():
    path = [(0, 1, 10), (1, 2, 1), (2, 3, 1), (3, 4, 10)]
    assert mmtool.minimum_maximal_matching(path, weight=True).value == 11


def test_computed_floats_are_proven_optimal():
    G = nx.random_regular_graph(3, 60, seed=1)
    lengths = np.random.default_rng(0).random(90).tolist()
    nx.set_edge_attributes(G, dict(zip(G.edges, lengths, strict=True)), "weight")
    result = mmtool.minimum_maximal_matching(G, weight="weight")
    assert result.graph.weights.units.dtype == object
    assert result.status == "optimal"
    assert result.value == pytest.approx(sum(G.edges[e]["weight"] for e in result.matching))
    assert result.value == mmtool.minimum_maximal_matching(G, "weight", "mip").value


def test_ties_hidden_by_rounding_get_no_false_proof():
    rng = random.Random(1)
    for _ in range(30):
        edges = list(random_graph(rng, 6, 10).edges)
        weights = [10**30 + rng.randint(0, 9) for _ in edges]
        triples = [(*edge, weight) for edge, weight in zip(edges, weights, strict=True)]
        result = mmtool.minimum_maximal_matching(triples, weight=True, method="dp")
        assert result.lower_bound <= least_cost(edges, weights) <= result.value


@pytest.mark.parametrize(
    ("G", "optimum"),
    [
        (nx.grid_2d_graph(10, 10), 34),  # OEIS A280984
        (nx.grid_2d_graph(13, 13), 57),
        (nx.grid_2d_graph(7, 7, periodic=True), 17),  # OEIS A378763
        (nx.strong_product(nx.path_graph(10), nx.path_graph(10)), 38),  # OEIS A378790
        (nx.cycle_graph(2000), 667),
        (nx.path_graph(3001), 1000),
        (nx.complete_bipartite_graph(40, 55), 40),
        (nx.disjoint_union_all([nx.cycle_graph(7)] * 300 + [nx.grid_2d_graph(8, 8)]), 922),
    ],
)
def test_known_optima(G, optimum):
    assert_optimal(G, optimum)


@pytest.mark.parametrize("weight", [None, "weight"])
def test_one_thread_repeats_from_its_seed(weight):
    G = nx.random_regular_graph(3, 70, seed=2)
    nx.set_edge_attributes(G, {edge: 1 + sum(edge) % 2 for edge in G.edges}, "weight")
    runs = [mmtool.minimum_maximal_matching(G, weight, threads=1, seed=5) for _ in range(3)]
    assert runs[0].matching == runs[1].matching == runs[2].matching


@pytest.mark.parametrize("method", ["auto", "branch", "dp"])
def test_many_tiny_components(method):
    assert_optimal(nx.disjoint_union_all([nx.petersen_graph()] * 120), 360, method=method)


def test_an_engine_that_runs_out_of_memory_does_not_end_the_run(monkeypatch):
    monkeypatch.setattr("mmtool.matching.engines.dp.passes.new_pool", no_room)
    assert_optimal(nx.random_regular_graph(3, 60, seed=1), 20, threads=1)


def test_a_halt_while_splitting_keeps_all_that_is_left_together():
    graph = as_graph(nx.disjoint_union_all([nx.petersen_graph()] * 3))
    pieces = split(graph, large=False, lump=False, halt=np.ones(1, np.int64))
    assert [component.vertex_count for component in pieces.components] == [30]
    assert mmtool.verify_matching(graph, graph.pairs(pieces.matching()))
