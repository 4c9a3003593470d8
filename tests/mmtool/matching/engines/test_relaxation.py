import networkx as nx
import numpy as np
import pytest

from mmtool.matching.core.component import Component
from mmtool.matching.engines.cutting.cuts.separation import Cuts, Separator
from mmtool.matching.engines.cutting.prices import feasible_prices
from mmtool.matching.engines.cutting.relaxation import Relaxation
from tests.oracles import small_components


@pytest.mark.parametrize("weighted", [False, True])
def test_the_easy_bound_is_valid(weighted):
    for component, optimum in small_components(weighted):
        assert Component(component.edges, component.forced, component.weights).best.bound <= optimum


@pytest.mark.parametrize("weighted", [False, True])
def test_the_bound_is_valid_and_mostly_tight(weighted):
    gaps = []
    for component, optimum in small_components(weighted):
        relaxation = Relaxation(component, seed=0)
        for _ in range(4):
            sum(relaxation.improve())
        assert relaxation.prices.value <= optimum
        gaps.append(optimum - component.best.bound)
    assert min(gaps) == 0
    assert gaps.count(0) > 0.7 * len(gaps)


@pytest.mark.parametrize("weighted", [False, True])
def test_any_multipliers_are_repaired_to_feasible_prices(weighted):
    random = np.random.default_rng(0)
    for component, optimum in small_components(weighted, every=2):
        n, m = component.vertex_count, component.edge_count
        cuts = Separator(component, 0).violated(np.full(m, 0.4), np.full(n, 0.4), Cuts())
        rows = random.uniform(-0.2, 0.5, len(component.required) + len(cuts))
        prices = feasible_prices(component, cuts, rows, random.uniform(-1, 3, n))
        reduced = (component.costs << prices.up) - prices.vertex[component.edges].sum(axis=1)
        reduced[component.required] += prices.edge
        np.add.at(reduced, cuts.square_edges, prices.square[:, None])
        assert reduced.min() >= 0
        assert weighted or 0 <= prices.vertex.min() <= prices.vertex.max() <= 1 << prices.up
        assert prices.bound() <= optimum


def test_the_cuts_found_are_cliques_and_squares_of_free_vertices():
    G = nx.gnp_random_graph(40, 0.3, seed=1)
    component = Component(np.array(G.edges), np.arange(40) < 5)
    x, y = np.full(component.edge_count, 0.2), np.full(40, 0.5)
    cuts = Separator(component, 0).violated(x, y, Cuts())
    assert len(cuts.clique_sizes) > 10 < len(cuts.squares)
    assert min(cuts.clique_members.min(), cuts.squares.min()) >= 5
    for clique in np.split(cuts.clique_members, cuts.clique_sizes.cumsum()[:-1]):
        assert G.subgraph(clique).number_of_edges() == len(clique) * (len(clique) - 1) // 2
    for square, edges in zip(cuts.squares, cuts.square_edges, strict=True):
        assert len(set(square)) == 4
        assert {frozenset(square[[i - 1, i]]) for i in range(4)} == set(
            map(frozenset, component.edges[edges])
        )


def test_squares_lift_the_bound_of_a_grid_to_a_third_of_its_vertices():
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    component = Component(np.array(G.edges), np.zeros(144, bool))
    relaxation = Relaxation(component, seed=0)
    for _ in range(8):
        sum(relaxation.improve())
    assert component.best.bound == 48
