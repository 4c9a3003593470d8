"""The search as a whole. `test_cuts.py` has its parts."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from scipy import optimize, sparse

from mmtool.matching import tuning
from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting import search, tree
from mmtool.matching.engines.cutting.engine import BranchAndCut
from mmtool.matching.engines.cutting.frontier import Frontier, Node
from mmtool.matching.engines.cutting.symmetry import automorphisms
from mmtool.matching.engines.cutting.thinning import thinned
from tests.oracles import cost_of, least_cost, random_graph, small_components


def component_of(G, weights=None, forced=()):
    edges = np.array(nx.convert_node_labels_to_integers(G).edges)
    return Component(edges, np.isin(np.arange(len(G)), forced), weights)


def solve(component, optimum, helpers=0, **options):
    """Run the engines in turn. No bound on the way may pass the optimum."""
    engine = BranchAndCut(component, seed=0, **options)
    for _ in itertools.zip_longest(engine.lead(), *map(engine.follow, range(1, helpers + 1))):
        assert component.best.bound <= optimum
    assert component.best.bound == component.best.value == cost_of(component) == optimum
    return engine.tree


@pytest.fixture
def only_branching(monkeypatch):
    """One round at the root, a poor LP and no rounding: solutions come from the leaves alone."""
    for name, value in {"STALL_GAIN": np.inf, "FIRST_ROOT_STEPS": 2, "NODE_STEPS": 6}.items():
        monkeypatch.setattr(tuning, name, value)
    monkeypatch.setattr(tuning, "SYMMETRY_AFTER", 0)
    for module in (search, tree):
        monkeypatch.setattr(module, "offer_rounded", lambda *_: None)


SWEEPS = [7, pytest.param(1, marks=pytest.mark.exhaustive)]


@pytest.mark.parametrize("every", SWEEPS)
@pytest.mark.parametrize("weighted", [False, True])
def test_the_engine_alone_proves_every_small_optimum(weighted, every):
    for component, optimum in small_components(weighted, every):
        solve(component, optimum)


@pytest.mark.parametrize("every", [23, pytest.param(2, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("weighted", [False, True])
def test_so_does_the_tree_without_help(weighted, every, only_branching):
    nodes = [solve(*case).nodes for case in small_components(weighted, every)]
    assert np.median(nodes) > 5


@pytest.mark.parametrize("limit", ["memory", "nodes", "lanes", "threads"])
@pytest.mark.bounds
def test_the_tree_under_its_limits(limit, only_branching, monkeypatch):
    if limit in ("nodes", "lanes"):
        monkeypatch.setattr(tuning, "MAX_NODES" if limit == "nodes" else "MAX_LANE_COLUMNS", 0)
    options = {"memory": {"memory": 0}, "threads": {"helpers": 2}}.get(limit, {})
    for component, optimum in small_components(every=97):
        solve(component, optimum, **options)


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
        solve(component, textbook_optimum(component), helpers=1)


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
    finding = automorphisms(component)
    try:
        while True:
            next(finding)
    except StopIteration as end:
        return end.value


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
    engine = BranchAndCut(component, seed=0)
    bounds = {component.best.bound for _ in engine.lead() if engine.tree.is_open}
    assert component.best.proven and len(bounds - {component.best.value}) > 1


def test_a_worker_leaves_nodes_to_one_that_waits():
    root = Node((), 0, np.zeros(1, np.int8), None, 0.0)
    frontier = Frontier(root, memory=0)
    assert len(frontier.lend(0, 16)) == 1
    assert frontier.lend(1, 16) == []
    frontier.give_back(0, [Node((), bound, root.state, None, 0.0) for bound in range(5)])
    assert [node.bound for node in frontier.lend(1, 16)] == [0, 1, 2]
    assert [node.bound for node in frontier.lend(0, 16)] == [3, 4]


@pytest.mark.bounds
def test_a_thinned_relaxation_loses_no_optimum(monkeypatch):
    monkeypatch.setattr(tuning, "MIN_THIN_EDGES", 0)
    monkeypatch.setattr(tuning, "CORE_DEGREE", 3)
    monkeypatch.setattr(tuning, "PLAIN_ROUNDS", 0)
    parts = []
    monkeypatch.setattr(tree, "thinned", lambda *given: parts.append(thinned(*given)) or parts[-1])
    rng = random.Random(3)
    for _ in range(40):
        component = component_of(random_graph(rng, 12, 16))
        solve(component, least_cost(component.edges))
    assert sum(len(part.core) > 0 for part in parts) > 10
