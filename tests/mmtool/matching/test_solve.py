import random
from dataclasses import replace
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.matching import schedule
from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.core.by_degree import large_matching, small_matching
from mmtool.matching.core.splitting import split
from mmtool.matching.solve import MatchingSearch
from mmtool.matching.workbench import Workbench
from mmtool.methods import CLASSIC_METHODS, MATCHING_METHODS
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from mmtool.runtime.shares import Schedule
from reductions import as_graph
from tests.oracles import atlas_optima, cost_of, least_cost, random_graph, small_components
from tests.workers import tune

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
@pytest.mark.sampled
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


@pytest.mark.exhaustive
def test_local_search_finds_them_too_and_claims_no_more_than_its_bound():
    for G, optimum in atlas_optima():
        result = mmtool.minimum_maximal_matching(G, method="local")
        assert result.lower_bound <= optimum == result.value


@pytest.mark.bounds
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_whole_line_up_on_small_graphs(threads, weighted, monkeypatch):
    """No kernel, first search or greedy answer stands before the engines, and each gets turns."""
    # The bitset search would close each of these graphs within one whole slice.
    monkeypatch.setattr("mmtool.runtime.scheduler.next_slice", lambda done: 0.0)
    tune(monkeypatch, {f"matching.model.pooled.{name}": 0 for name in ("DROPPED", "LEAST_DROPPED")})
    rng, worked, closers = random.Random(threads + 2), set(), set()
    for component, optimum in small_components(weighted, every=11):
        assert not component.best.proven
        table = {
            replace(engine, set_up=lambda bench: 0.0): [10 ** rng.uniform(-1.5, 1.5)]
            for engine in rng.sample(schedule.METHODS["auto"], len(schedule.METHODS["auto"]))
        }
        run = Run(threads=threads)
        run_schedule(Schedule(table), [Workbench(component)], run, persist=True)
        assert component.best.bound == component.best.value == cost_of(component) == optimum
        worked |= {engine.name for engine in run.statistics.engines()}
        closers.add(component.best.method)
    assert worked == {e.name for e in schedule.METHODS["auto"]} - (
        {"quota", "bitset", "balance", "swaps", "guided", "pooled"}
        if weighted
        else {"annealing", "count"}
    )
    if threads == 1:  # On two threads it depends on the clock which engine ends first.
        assert closers >= {"dp", "cutting"} | (set() if weighted else {"branch"})


def no_room(*arguments):
    raise MemoryError


@pytest.mark.parametrize("mishap", ["full tables", "no memory"])
def test_on_a_huge_component_branch_and_cut_follows_the_dynamic_program(mishap, monkeypatch):
    limits = {"core.component.HUGE_EDGES": 0, "engines.dp.passes.TABLE_MEMORY": 1000}
    tune(monkeypatch, {f"matching.{name}": value for name, value in limits.items()})
    monkeypatch.setattr("mmtool.runtime.scheduler.LEFT_OUT", {"bitset", "sweeps"})
    if mishap == "no memory":
        monkeypatch.setattr("mmtool.matching.engines.dp.passes.new_pool", no_room)
    assert_optimal(
        nx.random_regular_graph(3, 60, seed=1), 20, time_limit=60, progress=lambda news: None
    )


WEIGHTS = {
    "signed": lambda rng: rng.randint(-5, 9),
    "zeros": lambda rng: rng.choice([0, 0, 1]),
    "decimal": lambda rng: Decimal(rng.randint(-20, 300)) / 100,
    "large": lambda rng: rng.randint(1, 10**13),
    "wide": lambda rng: rng.randint(-(10**24), 10**25),
}


@pytest.mark.parametrize("method", [method for method in EXACT if method != "flow"])
@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.sampled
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
    monkeypatch.setattr("mmtool.matching.engines.dp.engine.Decomposition", no_room)
    with pytest.warns(RuntimeWarning, match="the engine dp was lost"):
        assert_optimal(nx.grid_2d_graph(11, 11, periodic=True), 42, threads=1)


def test_a_halt_while_splitting_keeps_all_that_is_left_together():
    graph = as_graph(nx.disjoint_union_all([nx.petersen_graph()] * 3))
    pieces = split(graph, large=False, lump=False, halt=np.ones(1, np.int64))
    assert [component.vertex_count for component in pieces.components] == [30]
    assert mmtool.verify_matching(graph, graph.pairs(pieces.matching()))


def test_progress_follows_the_search_on_computed_floats(monkeypatch):
    G = nx.random_regular_graph(3, 60, seed=1)
    weights = dict(zip(G.edges, np.random.default_rng(0).random(90).tolist(), strict=True))
    nx.set_edge_attributes(G, weights, "weight")
    search, seen = MatchingSearch(as_graph(G, "weight"), "cutting", Run(threads=1)), []
    run_engines = schedule.run_engines

    def watched(*arguments):
        seen.append(search.bounds())
        run_engines(*arguments)
        seen.append(search.bounds())  # The rounded copy is solved, and has not been handed back.

    monkeypatch.setattr(schedule, "run_engines", watched)
    search.work()
    (greedy, first_bound), (value, bound) = seen[:2]
    assert first_bound < bound <= value < greedy
    assert value - bound < value * 1e-12


@pytest.mark.bounds
def test_the_greedy_matchings_by_degree_are_maximal():
    for G, _ in atlas_optima()[::3]:
        graph = as_graph(G)
        for find in (small_matching, large_matching):
            edges = find(adjacency(graph.node_count, graph.edges))
            assert nx.is_maximal_matching(G, set(graph.pairs(edges)))


def test_the_greedy_matchings_by_degree_lie_far_apart_on_a_grid():
    graph = as_graph(nx.grid_2d_graph(36, 36))
    arrays = adjacency(graph.node_count, graph.edges)
    assert len(small_matching(arrays)) < 0.9 * 648
    assert len(large_matching(arrays)) > 0.95 * 648


@pytest.mark.parametrize("weights", [None, (-3, 9), (1, 9)])
def test_the_first_answer_is_valid_and_its_bound_is_often_tight(weights, monkeypatch):
    monkeypatch.setattr("mmtool.matching.core.component.HUGE_EDGES", 0)
    rng, tight = random.Random(0), 0
    for G, _ in atlas_optima(6):
        costs = weights and [rng.randint(*weights) for _ in G.edges]
        edges = [(*e, c) for e, c in zip(G.edges, costs, strict=True)] if costs else G
        graph, run = as_graph(edges, bool(costs)), Run()
        run.stop()
        search = MatchingSearch(graph, "auto", run)
        search.work()
        matching, bound, method = search.answer()
        assert method == "greedy" and mmtool.verify_matching(graph, graph.pairs(matching))
        optimum = least_cost(G.edges, costs)
        assert bound <= optimum
        tight += bound == optimum
    assert tight > 10


def test_a_huge_graph_is_solved_from_its_first_answer(monkeypatch):
    monkeypatch.setattr("mmtool.matching.core.component.HUGE_EDGES", 0)
    for G, optimum in atlas_optima()[::9]:
        assert_optimal(G, optimum)
