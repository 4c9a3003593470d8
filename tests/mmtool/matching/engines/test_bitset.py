import itertools

import networkx as nx
import numpy as np
import pytest

from mmtool.matching.core.component import Component
from mmtool.matching.engines.bitset.edge_count import count_edges
from mmtool.matching.engines.bitset.engine import branch_and_bound
from mmtool.matching.engines.bitset.weighted import weighted_search
from mmtool.matching.workbench import PROMISE, Workbench
from tests.mmtool.matching.engines.test_dp import solve_by_dp
from tests.oracles import cost_of, small_components
from tests.workers import run_for


@pytest.mark.parametrize(("large", "parts"), [(True, 1), (False, 1), (True, 3)])
@pytest.mark.sampled
def test_the_search_alone_proves_every_small_optimum(large, parts):
    for component, optimum in small_components():
        list(itertools.zip_longest(*branch_and_bound(Workbench(component), large, parts)))
        assert component.best.bound == component.best.value == cost_of(component) == optimum


def test_the_colouring_search_also_solves_bipartite_graphs():
    for component, optimum in small_components():
        if component.left is not None:
            component.left = None
            sum(branch_and_bound(Workbench(component))[0])
            assert component.best.bound == cost_of(component) == optimum


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.sampled
def test_the_weighted_search_alone_proves_every_small_optimum(large):
    for component, optimum in small_components(weighted=True):
        sum(weighted_search(component, large))
        assert component.best.bound == component.best.value == cost_of(component) == optimum


@pytest.mark.parametrize("size", [31, 32, 33, 45, 65])
@pytest.mark.bounds
def test_weighted_sets_that_span_words(size):
    edges = np.array(nx.connected_watts_strogatz_graph(size, 2, 0.3, seed=size).edges)
    weights = np.random.default_rng(size).integers(-2, 30, len(edges))
    one, other = (Component(edges, np.zeros(size, bool), weights) for _ in range(2))
    sum(weighted_search(one))
    solve_by_dp(other)
    assert one.best.bound == cost_of(one) == other.best.bound == cost_of(other)


def test_one_part_of_a_search_proves_nothing():
    component = Component(np.array(nx.petersen_graph().edges), np.zeros(10, bool))
    component.best.bound = 0
    sum(branch_and_bound(Workbench(component), parts=2)[0])
    assert component.best.bound == 0


@pytest.mark.parametrize("size", [63, 64, 65, 128, 129, 200])
@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("large", [False, True])
@pytest.mark.bounds
def test_sets_that_span_words(size, bipartite, large):
    """A complete graph less a hidden part: the optimum exposes exactly that part."""
    hidden = {0, 31, size - 2, size - 1}
    if bipartite:
        G = nx.complete_bipartite_graph(size, size)
        G.remove_edges_from(itertools.product(hidden, [size + v for v in hidden]))
    else:
        G = nx.complete_graph(size)
        hidden |= {7} if size % 2 else set()
        G.remove_edges_from(itertools.combinations(hidden, 2))
    component = Component(np.array(G.edges), np.zeros(len(G), bool))
    component.best.value = len(G)
    sum(branch_and_bound(Workbench(component), large)[0])
    exposed = len(hidden) * (1 + bipartite)
    assert component.best.bound == cost_of(component) == (len(G) - exposed) // 2


@pytest.mark.parametrize("seed", range(12))
def test_the_search_agrees_with_dynamic_programming_on_larger_graphs(seed):
    G = [nx.random_regular_graph(3, 44, seed), nx.bipartite.gnmk_random_graph(20, 24, 90, seed)]
    edges = np.unique(np.array(G[seed % 2].edges), return_inverse=True)[1].reshape(-1, 2)
    forced = np.random.default_rng(seed).random(edges.max() + 1) < seed % 3 / 10
    one, other = Component(edges, forced), Component(edges, forced)
    list(itertools.zip_longest(*branch_and_bound(Workbench(one), parts=2)))
    solve_by_dp(other)
    assert one.best.bound == cost_of(one) == other.best.bound == cost_of(other)


def test_the_share_that_is_done_tells_an_easy_search_from_a_hopeless_one():
    shares = []
    for G in (nx.gnp_random_graph(150, 0.1, seed=1), nx.random_regular_graph(3, 150, seed=1)):
        bench = Workbench(Component(np.array(G.edges), np.zeros(150, bool)))
        run_for(branch_and_bound(bench)[0], 0.02)
        shares.append(bench.searched_share)
    assert 1 > shares[0] > PROMISE > shares[1]


@pytest.mark.sampled
def test_the_number_of_edges_bounds_their_weight():
    for component, optimum in small_components(weighted=True, every=7):
        list(count_edges(component))
        assert component.best.bound <= optimum
    for case, optimum in small_components(every=14):
        if not case.forced.any():
            component = Component(case.edges, case.forced, np.full(case.edge_count, 5))
            component.best.bound = 0
            list(count_edges(component))
            assert component.best.bound == 5 * optimum == cost_of(component)
