"""The published algorithms against exhaustive search and the default solver."""

import itertools
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import HalfspaceIntersection

import mmtool
from mmtool.flow.classic.polytope import Polytope
from mmtool.methods import CLASSIC_METHODS
from tests.oracles import atlas_optima, least_flow_value, random_arcs

EXACT = [method for method in CLASSIC_METHODS if method != "dca"]
SLOW_ON_A_TRIANGLE = ("outer-approximation", "simplicial")
DIAMOND = [("s", "a", 1), ("s", "b", 1), ("a", "b", 1), ("a", "t", 1), ("b", "t", 1)]


@pytest.fixture(autouse=True)
def without_the_default_solver(monkeypatch, request):
    if "default" not in request.node.name:
        monkeypatch.setattr("mmtool.flow.solve.shrink", None)


def solved(arcs, method, **options):
    seen = []
    terminals = (0, 1) if isinstance(arcs, list) else ()
    result = mmtool.minimum_maximal_flow(
        arcs, *terminals, method=method, progress=seen.append, **options
    )
    assert result.method == method
    assert (seen[-1].value, seen[-1].lower_bound) == (result.value, result.lower_bound)
    return result, seen[-1].iterations


@pytest.mark.parametrize("method", CLASSIC_METHODS)
@pytest.mark.exhaustive
def test_against_exhaustive_search(method):
    rng, worked = random.Random(11), 0
    for _ in range(200):
        arcs = random_arcs(rng, rng.randint(4, 5), rng.randint(5, 8), (0, 1, 1, 1, 2, 2))
        (result, iterations), optimum = solved(arcs, method), least_flow_value(arcs)
        assert result.lower_bound <= optimum <= result.value
        assert result.status == "optimal" or method == "dca"
        assert all(isinstance(amount, int) for *_, amount in result.arc_flows)
        worked += iterations > 0
    assert worked > 60


@pytest.mark.parametrize("method", CLASSIC_METHODS)
@pytest.mark.exhaustive
def test_against_the_default_solver(method):
    sizes = (5, 7) if method == "simplicial" else (7, 13)
    families = itertools.product(("general", "acyclic"), ("integer", "real"), range(20))
    missed = 0
    for family, numbers, seed in families:
        network = mmtool.generate(family, *sizes, seed=seed, numbers=numbers)
        result, optimum = solved(network, method)[0], mmtool.minimum_maximal_flow(network)
        assert optimum.status == "optimal"
        assert result.lower_bound <= optimum.value <= result.value
        missed += result.value > optimum.value
        assert result.status == "optimal" or method == "dca"
    assert (missed > 0) == (method == "dca")


@pytest.mark.parametrize(
    "method", [pytest.param(m, marks=[pytest.mark.exhaustive] * (m == "simplicial")) for m in EXACT]
)
@pytest.mark.sampled
def test_wide_capacities_against_the_default_solver(method):
    rng = random.Random(5)
    for _ in range(25):
        arcs = random_arcs(rng, 4, 7, (1, 3, 10**9 + 1, 10**9 + 2, 10**30, Decimal("0.001")))
        result, optimum = solved(arcs, method)[0], mmtool.minimum_maximal_flow(arcs, 0, 1)
        assert (result.value, result.status) == (optimum.value, "optimal")


@pytest.mark.parametrize("method", CLASSIC_METHODS)
@pytest.mark.sampled
def test_matchings_through_the_reduction(method):
    for G, optimum in atlas_optima(5):
        if nx.is_bipartite(G) or (len(G) == 3 and method not in SLOW_ON_A_TRIANGLE):
            result = mmtool.minimum_maximal_matching(G, method=method)
            assert result.lower_bound <= optimum <= result.value
            assert (result.method, result.status == "optimal" or method == "dca") == (method, True)


@pytest.mark.parametrize("method", ["cutting-plane", "outer-approximation"])
@pytest.mark.sampled
def test_the_sizes_of_shi_and_yamamoto_against_the_default_solver(method):
    sizes = [("type1", 14, kind) for kind in ("unit", "integer", "real")]
    for family, size, numbers in [*sizes, ("type2", 6, None), ("type2", 10, None)]:
        network = mmtool.generate(family, size, seed=1, numbers=numbers)
        result = solved(network, method)[0]
        assert result.lower_bound == result.value == mmtool.minimum_maximal_flow(network).value
    graph = mmtool.generate("type3", 5, seed=1)
    result = mmtool.minimum_maximal_matching(graph, method=method)
    assert result.lower_bound == result.value == mmtool.minimum_maximal_matching(graph).value


def test_the_vertices_agree_with_qhull():
    rng = np.random.default_rng(2)
    for _ in range(40):
        size = int(rng.integers(2, 6))
        upper, box = rng.integers(1, 4, size), np.eye(size)
        shape = Polytope(upper, np.zeros(1, dtype=np.int64))
        planes = [*np.column_stack([box, -upper]), *np.column_stack([-box, 0 * upper])]
        for normal in [np.ones(size, dtype=np.int64), *rng.integers(-1, 2, (5, size))]:
            if normal.any():
                shape.cut(normal, limit := int(rng.integers(1, 5)))
                planes.append(np.append(normal, -limit))
        corners = HalfspaceIntersection(np.array(planes), np.full(size, 0.01)).intersections
        ours = [
            tuple(np.round(np.divide(*shape.vertex(i)).astype(float), 6))
            for i in range(len(shape.points))
        ]
        assert sorted(ours) == sorted({tuple(corner) for corner in corners.round(6)})


@pytest.mark.parametrize("method", ["cutting-plane", "outer-approximation", "simplicial"])
def test_a_large_network_is_refused_with_the_limit(method):
    with pytest.raises(mmtool.InputError, match=r"its limit is \d+ arcs"):
        mmtool.minimum_maximal_flow(mmtool.generate("acyclic", 50, 200), method=method)


@pytest.mark.parametrize("method", ["cutting-plane", "simplicial"])
def test_a_search_that_outgrows_its_memory_says_so(monkeypatch, method):
    for module in ("polytope", "vertex_search"):
        monkeypatch.setattr(f"mmtool.flow.classic.{module}.MAX_VERTICES", 8)
    monkeypatch.setattr("mmtool.flow.classic.simplicial.MAX_OPEN_SIMPLICES", 8)
    seen, network = [], mmtool.generate("type1", 13, seed=1, numbers="integer")
    result = mmtool.minimum_maximal_flow(network, method=method, progress=seen.append)
    assert result.status == "feasible"
    assert any("stopped at its limit of 8" in (progress.note or "") for progress in seen)


@pytest.mark.parametrize("method", CLASSIC_METHODS)
def test_no_time_still_gives_a_verified_flow(method):
    result = mmtool.minimum_maximal_flow(DIAMOND, "s", "t", method=method, time_limit=0)
    assert mmtool.verify_flow(DIAMOND, "s", "t", result.flow)
    assert result.lower_bound <= 1
