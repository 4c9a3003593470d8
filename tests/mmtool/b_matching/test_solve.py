"""B-matchings against exhaustive search: each engine alone, the whole solve, and its proofs."""

import itertools
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import mmtool
import reductions
from mmtool.b_matching import schedule
from mmtool.b_matching.annealing import Annealer
from mmtool.b_matching.model import Hull, HullProblem
from mmtool.b_matching.part import Part
from mmtool.runtime.run import Run
from mmtool.runtime.scheduler import run_schedule
from reductions.problems import matching
from tests.oracles import atlas, least_b_cost, maximal_b_matchings, random_b_graph
from tests.veripb import checked_bounds, program
from tests.workers import POOR_LP, tune

WEIGHTS = [None, (1, 9), (-4, 6), (10**19, 10**19 + 50)]


def graph_of(edges, capacity, weights=None):
    rows = edges if weights is None else [(*e, w) for e, w in zip(edges, weights, strict=True)]
    return reductions.as_graph(rows, weights is not None, capacity=capacity)


def solved(graph, **options):
    return mmtool.minimum_maximal_matching(graph, graph.weights is not None, threads=1, **options)


def parts(count, weights):
    """No shortcut has touched them: they have no capacity of 0, and no usable solution or bound."""
    rng = random.Random(count)
    for _ in range(count):
        edges, capacity, costs = random_b_graph(rng, 8, 13, weights)
        capacity = {vertex: max(own, 1) for vertex, own in capacity.items()}
        part = Part(graph_of(edges, capacity, costs), np.arange(len(edges)))
        part.best.value, part.best.bound = sum(map(abs, costs or [14])) + 1, -100
        yield part, least_b_cost(edges, capacity, costs)


@pytest.mark.parametrize("vertices", [3, pytest.param(5, marks=pytest.mark.exhaustive)])
def test_every_small_graph_with_every_choice_of_capacities(vertices):
    """The capacity 0 only leaves a smaller graph, so the largest graphs do without it."""
    for G in filter(nx.is_connected, atlas(vertices)):
        for numbers in itertools.product(
            *(range(len(G) > 4, min(degree, 3) + 1) for _, degree in G.degree)
        ):
            edges, capacity = list(G.edges), dict(zip(G, numbers, strict=True))
            result = solved(graph_of(edges, capacity))
            assert (result.status, result.value) == ("optimal", least_b_cost(edges, capacity))


@pytest.mark.parametrize("method", ["auto", "cutting", "mip"])
@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.sampled
def test_the_exact_methods(method, weights):
    rng = random.Random(1)
    for _ in range(40):
        case = random_b_graph(rng, weights=weights)
        result = solved(graph_of(*case), method=method)
        assert (result.status, result.value) == ("optimal", least_b_cost(*case))


@pytest.mark.parametrize("method", ["flow", "level-descent"])
@pytest.mark.sampled
def test_the_methods_that_reduce_to_flow(method):
    rng = random.Random(2)
    for _ in range(10):
        case = random_b_graph(rng, 5, 6)
        result = solved(graph_of(*case), method=method)
        assert (result.status, result.value) == ("optimal", least_b_cost(*case))


@pytest.mark.bounds
@pytest.mark.parametrize("is_poor", [False, True])
@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_branch_and_cut_alone(weights, is_poor, monkeypatch):
    """Without rounding, every solution comes from a leaf."""
    monkeypatch.setattr(HullProblem, "round", lambda *_: ())
    if is_poor:
        tune(monkeypatch, POOR_LP)
    for part, optimum in parts(40, weights):
        run_schedule(schedule.SCHEDULE.only([schedule.CUTTING]), [part], Run(None, 1))
        assert (part.best.value, part.best.bound) == (optimum, optimum)
        assert matching.check(part.graph, part.best.solution)


def test_the_whole_points_of_the_hull_are_the_maximal_b_matchings():
    for part, _ in parts(60, None):
        hull, edges = Hull(part), list(map(tuple, part.graph.edges.tolist()))
        if len(edges) > 8:
            continue
        admitted = []
        for x in map(np.array, itertools.product((0, 1), repeat=len(edges))):
            full = part.is_full(np.flatnonzero(x))
            w = (x.repeat(2) * full[hull.owner])[hull.is_product]
            if hull.program.admits(np.concatenate([full[part.can_block], x, w])):
                admitted.append(x.tolist())
        assert admitted == sorted(maximal_b_matchings(edges, part.capacity).tolist())


@pytest.mark.bounds
@pytest.mark.parametrize("weights", WEIGHTS[:3])
def test_the_annealing_stays_maximal_and_finds_the_optimum(weights):
    for part, optimum in parts(50, weights):
        annealer = Annealer(part, 3)
        for _ in itertools.islice(annealer.coolings(), 100):
            assert matching.check(part.graph, np.flatnonzero(annealer._walk.is_chosen))
        assert part.best.value == optimum == matching.check(part.graph, part.best.solution).value


@pytest.mark.parametrize("count", [3, 25])
@pytest.mark.exhaustive
def test_mid_size_graphs_agree_with_the_other_solvers(count):
    """The cuts and the dives act only here. The flow solver shares no model with the hull."""
    rng = random.Random(count)
    for seed in range(count):
        G = nx.bipartite.gnmk_random_graph(25, 15, 80, seed)
        graph = reductions.as_graph(G, capacity={v: rng.randint(0, 4) for v in G})
        assert solved(graph, method="cutting").value == solved(graph).value
        edges = list(nx.gnm_random_graph(20, 45, seed).edges)
        capacity = {v: rng.randint(1, 3) for v in sum(edges, ())}
        graph = graph_of(edges, capacity, [rng.randint(1, 20) for _ in edges])
        assert solved(graph).value == solved(graph, method="mip").value


def test_the_value_at_a_time_limit_of_zero_is_verified_and_its_bound_holds():
    rng = random.Random(4)
    for weights in WEIGHTS * 5:
        case = random_b_graph(rng, weights=weights)
        result = solved(graph_of(*case), time_limit=0)
        assert result.lower_bound <= least_b_cost(*case) <= result.value


def test_decimal_weights_and_a_huge_capacity():
    star = [("hub", leaf, Decimal("0.1")) for leaf in "abc"] + [("a", "b", Decimal("0.05"))]
    result = mmtool.minimum_maximal_matching(star, True, capacity={"hub": 10**30})
    assert result.value == Decimal("0.15")


@pytest.mark.parametrize("method", ["branch", "dp"])
def test_a_method_for_plain_graphs_refuses_by_name(method):
    with pytest.raises(mmtool.InputError, match=f"method {method} takes no capacities"):
        mmtool.minimum_maximal_matching(nx.cycle_graph(5), method=method, capacity=2)


@pytest.mark.parametrize("count", [12, pytest.param(40, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("is_poor", [False, True])
@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.sampled
def test_veripb_accepts_the_proofs(weights, is_poor, count, tmp_path, monkeypatch):
    program()
    if is_poor:
        tune(monkeypatch, POOR_LP)
    rng, path = random.Random(count), tmp_path / "x.pbp"
    for _ in range(count):
        case = random_b_graph(rng, 8, 14, weights)
        result = solved(graph_of(*case), proof=path)
        assert checked_bounds(path) == (least_b_cost(*case),) * 2 == (result.value,) * 2


def test_a_proof_with_cuts_holds_for_its_own_capacities_only(tmp_path):
    program()
    G, path = nx.random_regular_graph(5, 24, 1), tmp_path / "x.pbp"
    result = mmtool.minimum_maximal_matching(G, capacity=2, proof=path)
    assert " c;" in path.read_text()
    assert mmtool.verify("matching", G, result, proof=path, capacity=2)
    other = mmtool.minimum_maximal_matching(G, capacity=3)
    verdict = mmtool.verify("matching", G, other, proof=path, capacity=3)
    assert verdict.witness["kind"] == "invalid_proof"


@pytest.mark.parametrize("limit", [0, 0.3])
def test_a_solve_that_is_cut_short_proves_its_bound(limit, tmp_path):
    program()
    G, path = nx.random_regular_graph(6, 200, 1), tmp_path / "x.pbp"
    result = mmtool.minimum_maximal_matching(G, time_limit=limit, capacity=2, proof=path)
    assert checked_bounds(path) == (result.lower_bound, result.value)
