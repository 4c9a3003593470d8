import random
import threading

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.approximation import treewidth_min_fill_in

from mmtool.matching.core.component import Component
from mmtool.matching.engines.dp import passes
from mmtool.matching.engines.dp.engine import dynamic_program
from mmtool.matching.engines.dp.plan import make_plan
from mmtool.matching.orders.bags import bag_sizes
from mmtool.matching.orders.decomposition import Decomposition, path_order, tree_order
from mmtool.matching.workbench import Workbench
from tests.mmtool.matching.test_pricing import priced
from tests.oracles import cost_of, least_cost, random_graph, small_components


def solve_by_dp(component, ordering=tree_order):
    decomposition = Decomposition(component, 0, [ordering])
    sum(dynamic_program(Workbench(component), decomposition, 0, threading.Semaphore()))


def whole(G):
    G = nx.convert_node_labels_to_integers(G)
    return Component(np.array(G.edges), np.zeros(len(G), bool))


def one_pass(component, order, beam, lp_rounds):
    """The bound that the prices prove is withheld, so the pass has to prove its own."""
    plan, bound = make_plan(component, order), component.best.bound
    prices = priced(component, lp_rounds, plan.on_one_branch)
    component.best.bound, component.best.halt[0] = bound, 0
    sum(passes.run_pass(component, plan, prices, beam))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("lp_rounds", [0, 3])
@pytest.mark.exhaustive
def test_one_pass_in_any_order_proves_every_small_optimum(weighted, lp_rounds):
    random = np.random.default_rng(1)
    for component, optimum in small_components(weighted):
        if lp_rounds:  # The tightest limit on the waste that still lets the optimum through.
            component.best.value = optimum + 1
        one_pass(component, random.permutation(component.vertex_count), 1 << 14, lp_rounds)
        assert component.best.bound == component.best.value == cost_of(component) == optimum


def test_weights_that_the_prices_round_still_decide_in_their_last_digit():
    random = np.random.default_rng(3)
    for small, _ in small_components(every=9):
        edges, n = small.edges, small.vertex_count
        weights = (random.integers(1, 3, len(edges)) << 50) + random.integers(4, size=len(edges))
        optimum = least_cost(edges.tolist(), weights.tolist())
        component = Component(edges, np.zeros(n, bool), weights)
        component.best.value = optimum + 1
        one_pass(component, random.permutation(n), 1 << 14, 3)
        assert component.best.bound == cost_of(component) == optimum


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.exhaustive
def test_tables_that_are_cut_short_still_give_valid_bounds(weighted):
    random, open_gaps = np.random.default_rng(2), 0
    for component, optimum in small_components(weighted):
        order = random.permutation(component.vertex_count)
        one_pass(component, order, int(random.integers(1, 4)), int(random.choice([0, 1, 3])))
        assert component.best.bound <= optimum <= component.best.value
        open_gaps += not component.best.proven
    assert open_gaps > 30


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.bounds
def test_wastes_add_up_over_many_subtrees(weighted):
    """Larger graphs have many joins, and overflow the pool; an unpriced pass is the reference."""
    rng = random.Random(6)
    for seed in range(60):
        G = random_graph(rng, 16, 18) if seed % 2 else nx.grid_2d_graph(5, rng.randint(4, 7))
        edges, numbers = whole(G).edges, np.random.default_rng(seed)
        forced = numbers.random(len(G)) < (0 if weighted else 0.1)
        weights = numbers.integers(-2, 20, len(edges)) if weighted else None
        reference = Component(edges, forced, weights)
        order = tree_order(reference, numbers, 0)[0]
        one_pass(reference, order, 1 << 18, 0)
        assert reference.best.proven
        for beam in (8, 100, 1 << 18):
            component = Component(edges, forced, weights)
            component.best.value = reference.best.value + 1
            one_pass(component, order, beam, 4)
            assert component.best.bound <= reference.best.value
        assert component.best.bound == cost_of(component) == reference.best.value


@pytest.mark.parametrize("ordering", [tree_order, path_order])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_the_engine_proves_small_optima(ordering, weighted):
    for component, optimum in small_components(weighted, every=7):
        solve_by_dp(component, ordering)
        assert component.best.bound == cost_of(component) == optimum


def test_a_forest_of_components_is_one_plan():
    parts = [nx.cycle_graph(5), nx.complete_graph(4), nx.petersen_graph()] * 40
    component = whole(nx.disjoint_union_all(parts))
    solve_by_dp(component)
    assert component.best.bound == cost_of(component) == sum(least_cost(G.edges) for G in parts)


@pytest.mark.bounds
def test_running_out_of_memory_leaves_a_valid_bound(monkeypatch):
    monkeypatch.setattr(passes, "TABLE_MEMORY", 60_000)
    component = whole(nx.hexagonal_lattice_graph(10, 10))
    solve_by_dp(component)
    assert component.best.bound < 77 <= cost_of(component)


def test_a_halted_pass_claims_nothing():
    component = whole(nx.grid_2d_graph(6, 6))
    plan, before = make_plan(component, np.arange(36)), component.best.bound
    component.best.halt[0] = 1
    sum(passes.run_pass(component, plan, priced(component, 0), 100))
    assert component.best.bound == before


def test_orders_are_narrow_where_they_can_be_and_refused_where_not():
    random = np.random.default_rng(0)
    grid, dense = whole(nx.grid_2d_graph(20, 20)), whole(nx.gnp_random_graph(120, 0.5, seed=1))
    assert bag_sizes(grid, path_order(grid, random, 0)[0]).max() == 21
    G = nx.random_regular_graph(3, 100, seed=1)
    cubic = whole(G)
    assert (
        bag_sizes(cubic, tree_order(cubic, random, 0)[0]).max() <= treewidth_min_fill_in(G)[0] + 3
    )
    assert tree_order(dense, random, 0)[0] is path_order(dense, random, 0)[0] is None


@pytest.mark.bounds
def test_the_widest_bag_that_fits_a_word():
    hubs = 62
    edges = np.array(nx.complete_bipartite_graph(1, hubs).edges)
    component = Component(edges, np.zeros(hubs + 1, bool), np.arange(hubs, 0, -1))
    component.best.value = 99
    one_pass(component, np.arange(hubs + 1), 1000, 0)
    assert component.best.bound == cost_of(component) == 1
