"""The branch and cut on the program of a component."""

import random

import networkx as nx
import numpy as np
import pytest
from scipy import optimize, sparse

from mmtool.cutting.workers import BranchAndCut
from mmtool.matching.core.component import Component
from mmtool.matching.model.pooled import PooledProblem
from mmtool.matching.model.problem import MatchingProblem
from mmtool.matching.model.symmetry import automorphisms
from tests.oracles import cost_of, least_cost, small_components
from tests.workers import POOR_LP, finish, in_turns, tune


def component_of(G, weights=None, forced=()):
    edges = np.array(nx.convert_node_labels_to_integers(G).edges)
    return Component(edges, np.isin(np.arange(len(G)), forced), weights)


def solve(component, optimum, threads=1, symmetry=False):
    """Run the workers in turn. No bound on the way may pass the optimum."""
    problem = MatchingProblem(component)
    if symmetry:
        finish(problem.study(1.0))
    search = BranchAndCut(problem, seed=0)
    for _ in in_turns(search.workers(threads)):
        assert component.best.bound <= optimum
    assert component.best.bound == component.best.value == cost_of(component) == optimum
    return search.tree


@pytest.fixture
def only_branching(monkeypatch):
    """One round at the root, a poor LP and no rounding: solutions come from the leaves alone."""
    tune(monkeypatch, POOR_LP | {"cutting.workers.STUDY_AFTER": np.inf})
    monkeypatch.setattr(MatchingProblem, "round", lambda *_: ())


SWEEPS = [7, pytest.param(1, marks=pytest.mark.exhaustive)]


@pytest.mark.parametrize("every", SWEEPS)
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_the_engine_alone_proves_every_small_optimum(weighted, every):
    for component, optimum in small_components(weighted, every):
        solve(component, optimum)


@pytest.mark.parametrize("every", [23, pytest.param(2, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.sampled
def test_so_does_the_tree_without_help(weighted, every, only_branching):
    nodes = [solve(*case, symmetry=True).nodes for case in small_components(weighted, every)]
    assert np.median(nodes) > 5


@pytest.mark.parametrize("every", [31, pytest.param(3, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("degree, poor", [(1, False), (3, True), (4, False)])
@pytest.mark.sampled
def test_the_pooled_search_never_passes_the_optimum(degree, poor, every, monkeypatch):
    tune(monkeypatch, (POOR_LP if poor else {}) | {"matching.model.pooled.POOLED_DEGREE": degree})
    proven = []
    for component, optimum in small_components(False, every):
        problem = PooledProblem(component)
        for _ in in_turns(BranchAndCut(problem, seed=0).workers(2)):
            assert component.best.bound <= optimum
        assert component.best.proven != problem.is_spent
        proven.append(component.best.proven)
    assert np.mean(proven) > 0.5 and (degree > 1 or not all(proven))


def textbook_optimum(component):
    """Each edge meets a chosen one, and each vertex at most one."""
    m = component.edge_count
    ends = component.edges.ravel(), np.repeat(np.arange(m), 2)
    at = sparse.csr_array((np.ones(2 * m), ends))
    rows = [
        optimize.LinearConstraint(at, ub=1),
        optimize.LinearConstraint((at.T @ at).sign(), lb=1),
    ]
    result = optimize.milp(
        component.costs, constraints=rows, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}
    )
    return round(result.fun)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.exhaustive) for seed in range(1, 5))]
)
@pytest.mark.parametrize("weights", [None, (1, 100), (-3, 12), (20, 23)])
def test_mid_size_graphs_agree_with_the_textbook_model(weights, seed):
    graphs = [
        nx.random_regular_graph(3, 34, seed),
        nx.gnm_random_graph(26, 55, seed),
        nx.bipartite.gnmk_random_graph(15, 18, 60, seed),
        nx.powerlaw_cluster_graph(40, 2, 0.6, seed),
    ]
    for G in graphs:
        G.remove_nodes_from(list(nx.isolates(G)))
        costs = weights and np.random.default_rng(seed).integers(*weights, G.number_of_edges())
        component = component_of(G, costs)
        solve(component, textbook_optimum(component), threads=2)


def test_weights_far_beyond_floating_point():
    rng = np.random.default_rng(0)
    for case, _ in small_components(weighted=True, every=60):
        weights = 2**52 * rng.integers(1, 4, case.edge_count) + case.weights
        solve(Component(case.edges, case.forced, weights), least_cost(case.edges, weights.tolist()))


SYMMETRIC = {
    "Petersen": (nx.petersen_graph(), 120),
    "torus": (nx.grid_2d_graph(3, 5, periodic=True), 60),
    "cycle": (nx.cycle_graph(13), 26),
    "Heawood": (nx.heawood_graph(), 336),
    "K3,4": (nx.complete_bipartite_graph(3, 4), 144),
    "Frucht": (nx.frucht_graph(), 1),
}


def images_of(component):
    return finish(automorphisms(component, 1.0))


@pytest.mark.parametrize("name", SYMMETRIC)
def test_the_whole_group_is_found(name):
    G, order = SYMMETRIC[name]
    component = component_of(G)
    edges, images = set(map(frozenset, component.edges.tolist())), images_of(component).T
    assert len(set(map(tuple, images))) == len(images) == order - 1
    assert all(set(map(frozenset, image[component.edges].tolist())) == edges for image in images)


def test_weights_and_forced_vertices_break_symmetry():
    assert images_of(component_of(nx.cycle_graph(8), forced=[0])).shape[1] == 1
    assert images_of(component_of(nx.cycle_graph(8), np.array([2, *[1] * 7]))).shape[1] == 1
    assert images_of(component_of(nx.cycle_graph(8), forced=[0, 1, 3])).shape[1] == 0


@pytest.mark.bounds
def test_symmetry_saves_nodes_and_loses_no_optimum(only_branching):
    rng, nodes = random.Random(0), {False: 0, True: 0}
    circulants = [nx.circulant_graph(n, rng.sample(range(1, n // 2), 2)) for n in range(8, 15)]
    for G in [G for G, _ in SYMMETRIC.values()] + circulants:
        for symmetry in nodes:
            component = component_of(G)
            component.best.value, component.best.bound = len(G), 0
            nodes[symmetry] += solve(
                component, least_cost(component.edges), symmetry=symmetry
            ).nodes
    assert nodes[True] < 0.95 * nodes[False]


def test_the_bound_rises_while_the_tree_is_searched():
    component = component_of(nx.random_regular_graph(3, 130, seed=1))
    search = BranchAndCut(MatchingProblem(component), seed=0)
    bounds = {component.best.bound for _ in in_turns(search.workers(1)) if search.tree.is_open}
    assert component.best.proven and len(bounds - {component.best.value}) > 1
